"""Operators and curves, on single values."""

import math
import operator

from ecolang.josh.program.expressions import Curve

NAN = math.nan


class FaultError(Exception):
    pass


def divide(a, b):
    if b == 0:
        raise FaultError("division by zero")
    return a / b


def logarithm(function):
    def checked(number):
        if number <= 0:
            raise FaultError("no logarithm")
        return function(number)

    return checked


def whole(function):
    return lambda number: number if math.isnan(number) else float(function(number))


def equal(a, b):
    return math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-12) if isinstance(a, float) else a == b


def logistic(x):
    return 1 / (1 + math.exp(min(x, 700)))


UNARY = {
    "-": operator.neg,
    "abs": abs,
    "ln": logarithm(math.log),
    "log10": logarithm(math.log10),
    "floor": whole(math.floor),
    "ceil": whole(math.ceil),
    "round": whole(lambda x: math.copysign(math.floor(abs(x) + 0.5), x)),
    "truth": lambda number: abs(number) > 0,
    "number": float,
}
BINARY = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
    "^": math.pow,
    "==": equal,
    "!=": lambda a, b: a == a and b == b and not equal(a, b),
    "<": lambda a, b: a < b and not equal(a, b),
    ">": lambda a, b: a > b and not equal(a, b),
    "<=": lambda a, b: a < b or equal(a, b),
    ">=": lambda a, b: a > b or equal(a, b),
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "join": operator.add,
}
CURVES = {
    Curve.LINEAR: lambda t: t,
    Curve.PEAK: lambda t: 1 - (2 * t - 1) ** 2,
    Curve.TROUGH: lambda t: (2 * t - 1) ** 2,
    Curve.RISING: lambda t: logistic(6 - 12 * t),
    Curve.FALLING: lambda t: logistic(12 * t - 6),
}
