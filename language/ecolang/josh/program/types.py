"""The types of values, as far as running needs them: no units."""

from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    NUMBER = "number"  # A 64-bit float; NaN is *missing*.
    TRUTH = "truth"
    TEXT = "text"
    POSITION = "position"  # A latitude and a longitude.
    ENTITY = "entity"
    UNKNOWN = "unknown"  # After an error, or for a name that another file supplies. Never run.


class Shape(StrEnum):
    ONE = "one"
    MANY = "many"  # A collection: a realized distribution, in order, with repeats.
    VIRTUAL = "virtual"  # A distribution that has not been drawn from.


class Type(NamedTuple):
    kind: Kind
    shape: Shape = Shape.ONE
    species: frozenset[str] = frozenset()
    """For entities, every one that a member may be."""
    seen_afar: bool = False
    """For entities, that they come from `within` alone. Storing them does not hold them."""
