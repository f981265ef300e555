"""Tells whether two programs differ in nothing but their numbers."""

from collections.abc import Mapping
from dataclasses import fields

from ecolang.core.source import Span
from ecolang.josh.program.expressions import Expr, Literal
from ecolang.josh.program.model import Program, Simulation

_PLACES = ("start", "end")
_CONVERSIONS = ("formula", "conversions")
"""A conversion is compiled into one kernel, so its numbers cannot differ from world to world."""

Numbers = dict[Literal, float]


def corresponding_numbers(
    first: tuple[Program, Simulation], second: tuple[Program, Simulation]
) -> Numbers | None:
    """Returns the second program's value for numbers of the first, or None if more differs."""
    if first[0] is second[0] and first[1] is second[1]:
        return {}
    numbers: Numbers = {}
    ours, theirs = (
        (program.entities, simulation._replace(seed=None, exports={}, debug={}, settings={}))
        for program, simulation in (first, second)
    )
    return numbers if _match(ours, theirs, numbers) else None


def _match(ours: object, theirs: object, numbers: Numbers | None) -> bool:
    """Compares two parts of programs. Numbers may differ if there is a place to note them."""
    if type(ours) is not type(theirs):
        return False
    if isinstance(ours, Literal) and isinstance(theirs, Literal):
        if numbers is None or type(ours.value) is not float or type(theirs.value) is not float:
            return ours.value == theirs.value and ours.type == theirs.type
        # One node may stand in several places, and must then get the same value from each.
        return numbers.setdefault(ours, theirs.value) == theirs.value
    if isinstance(ours, Expr):
        return all(
            _match(
                getattr(ours, name),
                getattr(theirs, name),
                None if name in _CONVERSIONS else numbers,
            )
            for name in (field.name for field in fields(ours))
            if name not in _PLACES
        )
    if isinstance(ours, Mapping) and isinstance(theirs, Mapping):
        return _match(tuple(ours.items()), tuple(theirs.items()), numbers)
    if isinstance(ours, tuple) and isinstance(theirs, tuple) and not isinstance(ours, Span):
        pairs = zip(ours, theirs, strict=False)
        return len(ours) == len(theirs) and all(_match(*pair, numbers) for pair in pairs)
    return isinstance(ours, Span) or ours == theirs
