"""Elementwise arithmetic, and the values for which it cannot be done."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.expressions import Curve
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.texts import number_text

TOLERANCE = 1e-12


class Check(NamedTuple):
    invalid: Callable[..., Array]
    """Takes the operands as arrays, and says where they are at fault."""
    complaint: str
    """With `{0}`, `{1}` and so on for the operands."""

    def message(self, operands: list[Array], index: int) -> str:
        values = (operand[index if len(operand) > 1 else 0] for operand in operands)
        return self.complaint.format(*(number_text(float(value)) for value in values))


class Operation(NamedTuple):
    compute: Callable[..., Array]
    checks: tuple[Check, ...] = ()


def _slack(number: Array) -> Array:
    slack: Array = np.abs(number)
    slack *= TOLERANCE
    # Finite, so that infinity still compares as it should.
    return np.minimum(np.maximum(slack, TOLERANCE, out=slack), 1e300, out=slack)


class Ordering:
    """`<` and its kin, in two parts, since the bound is often shared by many askers."""

    def __init__(self, compare: np.ufunc, shift: np.ufunc) -> None:
        self.compare = compare
        self._shift = shift

    def bound(self, right: Array) -> Array:
        slack = _slack(right)
        result: Array = self._shift(right, slack, out=slack)
        return result

    def __call__(self, left: Array, right: Array) -> Array:
        result: Array = self.compare(left, self.bound(right))
        return result


def _equal(left: Array, right: Array) -> Array:
    slack = _slack(right)
    result: Array = (left >= right - slack) & (left <= right + slack)
    return result


def _unequal(left: Array, right: Array) -> Array:
    slack = _slack(right)
    result: Array = (left < right - slack) | (left > right + slack)
    return result


def _round(number: Array) -> Array:
    whole: Array = np.trunc(number)
    whole += np.copysign(np.abs(number - whole) >= 0.5, number)
    return whole + 0.0  # Never -0.


def _power(base: Array, exponent: Array) -> Array:
    # C gives 1 for a missing number to the power of 0, and for 1 to a missing power.
    if len(exponent) == 1 and abs(exponent[0]) > 0:
        return np.power(base, exponent[0])  # type: ignore[no-any-return]
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))


def _distance(first: Array, second: Array) -> Array:
    lat1, lon1, lat2, lon2 = map(np.radians, (first.real, first.imag, second.real, second.imag))
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    half_chord = np.sin((lat2 - lat1) / 2) ** 2 + across
    metres: Array = 2 * EARTH_RADIUS * np.arcsin(np.minimum(1.0, np.sqrt(half_chord)))
    return metres


def _logarithm(function: np.ufunc) -> Operation:
    complaint = "cannot take the logarithm of {0}, which is not above zero"
    return Operation(function, (Check(lambda number: number <= 0, complaint),))


UNARY = {
    "-": Operation(lambda number: 0.0 - number),
    "abs": Operation(np.abs),
    "ln": _logarithm(np.log),
    "log10": _logarithm(np.log10),
    "round": Operation(_round),
    "ceil": Operation(lambda number: np.ceil(number) + 0.0),
    "floor": Operation(np.floor),
    "truth": Operation(lambda number: np.abs(number) > 0),
    "number": Operation(lambda truth: truth.astype(np.float64)),
}

_DIVISION = Check(lambda _, divisor: divisor == 0, "division by zero: {0} / {1}")
_POWER = (
    Check(lambda base, power: (power < 0) & (base == 0), "division by zero: {0} ^ {1}"),
    Check(
        lambda base, power: (np.floor(power) < power) & (base < 0),
        "a negative number has no fractional power: {0} ^ {1}",
    ),
)

BINARY = {
    "+": Operation(np.add),
    "-": Operation(np.subtract),
    "*": Operation(np.multiply),
    "/": Operation(np.divide, (_DIVISION,)),
    "^": Operation(_power, _POWER),
    "<": Operation(Ordering(np.less, np.subtract)),
    "<=": Operation(Ordering(np.less_equal, np.add)),
    ">": Operation(Ordering(np.greater, np.add)),
    ">=": Operation(Ordering(np.greater_equal, np.subtract)),
    "==": Operation(_equal),
    "!=": Operation(_unequal),
    "and": Operation(np.logical_and),
    "or": Operation(np.logical_or),
    "xor": Operation(np.logical_xor),
    "distance": Operation(_distance),
}
"""Comparisons here are those of numbers."""


def _compare_texts(left: Array, right: Array, compare: np.ufunc) -> Array:
    result: Array = compare(left, right)
    for side in (left, right):
        if side.min(initial=0) < 0:
            result &= side >= 0
    return result


EXACT = {"==": Operation(np.equal), "!=": Operation(np.not_equal)}
TEXT = {
    "==": Operation(partial(_compare_texts, compare=np.equal)),
    "!=": Operation(partial(_compare_texts, compare=np.not_equal)),
}

LIMITS = {
    (False, False): Operation(lambda value: value),
    (True, False): Operation(np.maximum),
    (False, True): Operation(np.minimum),
    (True, True): Operation(lambda value, low, high: np.minimum(np.maximum(value, low), high)),
}
"""By whether there is a lower bound, and an upper."""
POINT = Operation(lambda latitude, longitude: latitude + 1j * longitude)


def _choose(*operands: Array) -> Array:
    """Conditions and their values in turn, then the value for when none holds."""
    result = operands[-1]
    for index in range(len(operands) - 3, -1, -2):
        result = np.where(operands[index], operands[index + 1], result)
    return result


CHOOSE = Operation(_choose)

_CURVES: dict[Curve, Callable[[Array], Array]] = {
    Curve.LINEAR: lambda t: t,
    Curve.PEAK: lambda t: 1 - np.square(2 * t - 1),
    Curve.TROUGH: lambda t: np.square(2 * t - 1),
    Curve.RISING: lambda t: 1 / (1 + np.exp(6 - 12 * t)),
    Curve.FALLING: lambda t: 1 / (1 + np.exp(12 * t - 6)),
    Curve.LOGARITHMIC: lambda t: np.log10(1 + 9 * t),
    Curve.EXPONENTIAL: lambda t: (np.power(10.0, t) - 1) / 9,
}
_NO_WIDTH = Check(
    lambda _, low, high, *__: low == high,
    "division by zero: cannot map {0} from [{1}, {2}], whose ends are the same",
)
_BELOW_CURVE = Check(
    lambda value, low, high, *_: 1 + 9 * ((value - low) / (high - low)) <= 0,
    "cannot map {0} logarithmically, as it lies too far outside [{1}, {2}]",
)


def mapping(curve: Curve) -> Operation:
    shape = _CURVES[curve]

    def compute(value: Array, a: Array, b: Array, c: Array, d: Array) -> Array:
        result: Array = c + shape((value - a) / (b - a)) * (d - c)
        return result

    logarithmic = curve is Curve.LOGARITHMIC
    return Operation(compute, (_NO_WIDTH, _BELOW_CURVE) if logarithmic else (_NO_WIDTH,))
