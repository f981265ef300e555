"""Elementwise kernels: the language's definitions run on NumPy, and those of texts and places."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ecolang.josh.builtins import operations
from ecolang.josh.builtins.operations import DomainCheck, Operation
from ecolang.josh.globe import EARTH_RADIUS
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.texts import Texts, number_text, truth_text


class Check(NamedTuple):
    invalid: Callable[..., Array]
    """Takes the operands as arrays, and says where they are at fault."""
    complaint: str
    """The message, with `{0}`, `{1}` and so on for the operands."""

    def message(self, operands: list[Array], index: int) -> str:
        values = (operand[index if len(operand) > 1 else 0] for operand in operands)
        return self.complaint.format(*(number_text(float(value)) for value in values))


class Kernel(NamedTuple):
    compute: Callable[..., Array]
    checks: tuple[Check, ...] = ()
    makes_text: bool = False
    """Whether `compute` takes the run's dictionary of texts before its operands."""

    def apply(self, operands: Sequence[Array], texts: Texts) -> Array:
        return self.compute(texts, *operands) if self.makes_text else self.compute(*operands)


def on_arrays(checks: Iterable[DomainCheck]) -> tuple[Check, ...]:
    return tuple(Check(partial(check.invalid, np), check.complaint) for check in checks)


@cache
def kernel_for(operation: Operation) -> Kernel:
    compute = _REARRANGED.get(operation) or partial(operation.compute, np)
    return Kernel(compute, on_arrays(operation.checks))


class Ordering:
    """`<` or one of its kin, in two parts, since the bound is often shared by many rows."""

    def __init__(self, compare: np.ufunc, shift: np.ufunc) -> None:
        self.compare = compare
        self._shift = shift

    def bound(self, right: Array) -> Array:
        slack = operations.slack(np, right)
        result: Array = self._shift(right, slack, out=slack)
        return result

    def __call__(self, left: Array, right: Array) -> Array:
        result: Array = self.compare(left, self.bound(right))
        return result


def _power(base: Array, exponent: Array) -> Array:
    if len(exponent) == 1 and abs(exponent[0]) > 0:
        return np.power(base, exponent[0])  # type: ignore[no-any-return]
    if len(base) == 1 and base[0] != 1 and not np.isnan(base[0]):
        powers: Array = np.power(base, exponent)  # With such a base, missing gives missing.
    else:
        powers = operations.BINARY["^"].compute(np, base, exponent)
    # NumPy has exact short cuts for these as single numbers. A row must get the same either way.
    for special in (2.0, 0.5, -1.0, 1.0):
        if (is_special := exponent == special).any():
            powers = np.where(is_special, np.power(base, special), powers)
    return powers


_REARRANGED: dict[Operation, Callable[..., Array]] = {
    operations.BINARY["^"]: _power,
    operations.BINARY["<"]: Ordering(np.less, np.subtract),
    operations.BINARY["<="]: Ordering(np.less_equal, np.add),
    operations.BINARY[">"]: Ordering(np.greater, np.add),
    operations.BINARY[">="]: Ordering(np.greater_equal, np.subtract),
}
"""Faster forms of some definitions. A test holds each to the results of its original."""

BINARY = {sign: kernel_for(operation) for sign, operation in operations.BINARY.items()}


def _distance(first: Array, second: Array) -> Array:
    lat1, lon1, lat2, lon2 = map(np.radians, (first.real, first.imag, second.real, second.imag))
    across = np.cos(lat1) * np.cos(lat2) * np.sin((lon2 - lon1) / 2) ** 2
    half_chord = np.sin((lat2 - lat1) / 2) ** 2 + across
    metres: Array = 2 * EARTH_RADIUS * np.arcsin(np.minimum(1.0, np.sqrt(half_chord)))
    return metres


def _compare_texts(left: Array, right: Array, compare: np.ufunc) -> Array:
    result: Array = compare(left, right)
    for side in (left, right):
        if side.min(initial=0) < 0:
            result &= side >= 0
    return result


def _choose(*operands: Array) -> Array:
    """Takes conditions and their values in turn, then the value for when none holds."""
    result = operands[-1]
    for index in range(len(operands) - 3, -1, -2):
        result = np.where(operands[index], operands[index + 1], result)
    return result


ON_TEXTS = {
    "==": Kernel(partial(_compare_texts, compare=np.equal)),
    "!=": Kernel(partial(_compare_texts, compare=np.not_equal)),
    "join": Kernel(Texts.join, makes_text=True),
}
ON_OTHERS = {"==": Kernel(np.equal), "!=": Kernel(np.not_equal), "distance": Kernel(_distance)}
"""The binary operators of truths and positions."""
NUMBER_AS_TEXT = Kernel(partial(Texts.spell, spell=number_text), makes_text=True)
TRUTH_AS_TEXT = Kernel(partial(Texts.spell, spell=truth_text), makes_text=True)
POINT = Kernel(lambda latitude, longitude: latitude + 1j * longitude)
CHOOSE = Kernel(_choose)
