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
    """Rounds a number, after taking it to be any half or whole number that it equals."""

    def rounded(number):
        if not math.isfinite(number):
            return number
        near = round(number * 2) / 2
        return float(function(near if equal(number, near) else number))

    return rounded


def root(number):
    if number < 0:
        raise FaultError("no root")
    return math.sqrt(number)


def modulo(a, b):
    return a - b * whole(math.floor)(divide(a, b))


def extreme(pick):
    return lambda *numbers: NAN if any(map(math.isnan, numbers)) else pick(numbers)


def quantile(members, share):
    ordered, place = sorted(members), (len(members) - 1) * share
    low, high = ordered[math.floor(place)], ordered[math.ceil(place)]
    return low + (place - math.floor(place)) * (high - low)


def equal(a, b):
    return math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-12) if isinstance(a, float) else a == b


def logistic(x):
    return 1 / (1 + math.exp(min(x, 700)))


def certain(value, spread):
    assert not abs(spread) > 0, "this draw is left to chance"
    return value + spread


CERTAIN_DRAWS = {"normal": certain, "uniform": lambda low, high: certain(low, high - low)}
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
    "not": operator.not_,
    "exp": math.exp,
    "sqrt": root,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
}
FUNCTIONS = UNARY | {"mod": modulo, "min": extreme(min), "max": extreme(max)}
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
