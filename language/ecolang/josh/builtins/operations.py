"""The one definition of each elementwise operation, shared by constant folding and the engine.

No operation changes its operands. A missing number, which is NaN, gives a missing result, compares
false and fails no check.
"""

import math
from collections.abc import Callable, Sequence
from enum import Enum
from functools import reduce
from typing import NamedTuple

from ecolang.josh.builtins.primitives import FLOATS, Operand, Primitives

TOLERANCE = 1e-12
"""How far apart two numbers may be, relatively or absolutely, and still count as equal."""
_MOST_ROUNDING_SLACK = 1e-3


class DomainCheck(NamedTuple):
    """A kind of operand for which an operation has no result, and which stops the run."""

    invalid: Callable[..., Operand]
    """Takes the primitives and then the operands, and is true where they are at fault."""
    complaint: str
    """The message, with `{0}`, `{1}` and so on for the operands."""


class Operation(NamedTuple):
    compute: Callable[..., Operand]
    """Takes the primitives and then the operands."""
    checks: tuple[DomainCheck, ...] = ()


def first_complaint(checks: Sequence[DomainCheck], operands: Sequence[float]) -> str | None:
    """The message of the first check that these known numbers fail."""
    failed = next((check for check in checks if check.invalid(FLOATS, *operands)), None)
    return failed and failed.complaint.format(*(f"{operand:.12g}" for operand in operands))


def slack(xp: Primitives, number: Operand, most: float = 1e300) -> Operand:
    """The tolerance round `number`. It is finite, so that infinity still compares as it should."""
    return xp.clip(xp.abs(number) * TOLERANCE, TOLERANCE, most)


def floor(xp: Primitives, number: Operand) -> Operand:
    return xp.floor(number + slack(xp, number, _MOST_ROUNDING_SLACK))


def ceil(xp: Primitives, number: Operand) -> Operand:
    # Adding zero turns -0 into 0.
    return xp.ceil(number - slack(xp, number, _MOST_ROUNDING_SLACK)) + 0.0


def nearest_whole(xp: Primitives, number: Operand) -> Operand:
    """Rounds halves away from zero."""
    whole = xp.trunc(number)
    is_far = xp.abs(number - whole) >= 0.5 - slack(xp, number, _MOST_ROUNDING_SLACK)
    return whole + xp.copysign(is_far * 1.0, number) + 0.0


def remainder(xp: Primitives, number: Operand, divisor: Operand) -> Operand:
    """Takes the divisor's sign. A near multiple leaves nothing, so `mod(0.3, 0.1)` is 0."""
    left = xp.mod(number, divisor)
    gap = xp.minimum(xp.abs(left), xp.abs(divisor - left)) / xp.abs(divisor)
    return xp.where(gap <= slack(xp, number / divisor, _MOST_ROUNDING_SLACK), 0.0, left)


def least(xp: Primitives, *numbers: Operand) -> Operand:
    return reduce(xp.minimum, numbers)


def greatest(xp: Primitives, *numbers: Operand) -> Operand:
    return reduce(xp.maximum, numbers)


def _power(xp: Primitives, base: Operand, exponent: Operand) -> Operand:
    # C gives 1 for a missing number to the power of 0, and for 1 to a missing power.
    return xp.where(xp.isnan(base) | xp.isnan(exponent), math.nan, xp.power(base, exponent))


def _equal(xp: Primitives, left: Operand, right: Operand) -> Operand:
    allowed = slack(xp, right)
    return (left >= right - allowed) & (left <= right + allowed)


def _unequal(xp: Primitives, left: Operand, right: Operand) -> Operand:
    allowed = slack(xp, right)
    return (left < right - allowed) | (left > right + allowed)


UNARY = {
    "-": Operation(lambda xp, number: 0.0 - number),
    "not": Operation(lambda xp, truth: xp.logical_not(truth)),
    "truth": Operation(lambda xp, number: xp.abs(number) > 0),
    "number": Operation(lambda xp, truth: truth * 1.0),
}

_DIVISION = DomainCheck(lambda xp, _, divisor: divisor == 0, "division by zero: {0} / {1}")
_POWER = (
    DomainCheck(lambda xp, base, power: (power < 0) & (base == 0), "division by zero: {0} ^ {1}"),
    DomainCheck(
        lambda xp, base, power: (xp.floor(power) < power) & (base < 0),
        "a negative number has no fractional power: {0} ^ {1}",
    ),
)

BINARY = {
    "+": Operation(lambda xp, left, right: left + right),
    "-": Operation(lambda xp, left, right: left - right),
    "*": Operation(lambda xp, left, right: left * right),
    "/": Operation(lambda xp, left, right: left / right, (_DIVISION,)),
    "^": Operation(_power, _POWER),
    "<": Operation(lambda xp, left, right: left < right - slack(xp, right)),
    "<=": Operation(lambda xp, left, right: left <= right + slack(xp, right)),
    ">": Operation(lambda xp, left, right: left > right + slack(xp, right)),
    ">=": Operation(lambda xp, left, right: left >= right - slack(xp, right)),
    "==": Operation(_equal),
    "!=": Operation(_unequal),
    "and": Operation(lambda xp, left, right: left & right),
    "or": Operation(lambda xp, left, right: left | right),
    "xor": Operation(lambda xp, left, right: left ^ right),
}
"""The comparisons here are those of numbers. Truths and texts compare exactly."""

LIMITS = {
    (False, False): Operation(lambda xp, value: value),
    (True, False): Operation(lambda xp, value, low: xp.clip(value, low, math.inf)),
    (False, True): Operation(lambda xp, value, high: xp.clip(value, -math.inf, high)),
    (True, True): Operation(lambda xp, value, low, high: xp.clip(value, low, high)),
}
"""The forms of `limit`, by whether there is a lower bound and whether there is an upper one."""


class Curve(Enum):
    """The methods of `map`."""

    LINEAR = "linear"
    PEAK = "quadratic(true)"
    TROUGH = "quadratic(false)"
    RISING = "sigmoid(true)"
    FALLING = "sigmoid(false)"
    LOGARITHMIC = "logarithmically"
    EXPONENTIAL = "exponentially"


_NO_WIDTH = DomainCheck(
    lambda xp, _, low, high, *__: low == high,
    "division by zero: cannot map {0} from [{1}, {2}], whose ends are the same",
)
_BELOW_CURVE = DomainCheck(
    lambda xp, value, low, high, *_: 1 + 9 * ((value - low) / (high - low)) <= 0,
    "cannot map {0} logarithmically, as it lies too far outside [{1}, {2}]",
)


def _mapping(shape: Callable[[Primitives, Operand], Operand], *checks: DomainCheck) -> Operation:
    return Operation(
        lambda xp, value, a, b, c, d: c + shape(xp, (value - a) / (b - a)) * (d - c),
        (_NO_WIDTH, *checks),
    )


MAPPINGS = {
    Curve.LINEAR: _mapping(lambda xp, t: t),
    Curve.PEAK: _mapping(lambda xp, t: 1 - (2 * t - 1) ** 2),
    Curve.TROUGH: _mapping(lambda xp, t: (2 * t - 1) ** 2),
    Curve.RISING: _mapping(lambda xp, t: 1 / (1 + xp.exp(6 - 12 * t))),
    Curve.FALLING: _mapping(lambda xp, t: 1 / (1 + xp.exp(12 * t - 6))),
    Curve.LOGARITHMIC: _mapping(lambda xp, t: xp.log10(1 + 9 * t), _BELOW_CURVE),
    Curve.EXPONENTIAL: _mapping(lambda xp, t: (xp.power(10.0, t) - 1) / 9),
}
"""`map value from [a, b] to [c, d]`, by its curve. The operands come in that order."""
