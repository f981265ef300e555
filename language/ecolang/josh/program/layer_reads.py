"""The checked expressions that read data layers.

A read names an entry of `Program.layers`. There is one entry for each variable, column or field
that the model reads, so `external Weather.rain` names the entry `Weather.rain`.
"""

from dataclasses import dataclass
from enum import Enum

from ecolang.josh.program.expressions import Create, Expr


class When(Enum):
    NOW = "now"
    PRIOR = "prior"  # The step before.
    STEP = "step"  # `at` is numbered as `steps.low` is.
    INDEX = "index"  # `at` counts the layer's slices from 0.
    YEAR = "year"  # `at` is a calendar year.
    TIME = "time"  # `at` is a date, as ISO text.


@dataclass(slots=True, eq=False, repr=False)
class LayerRead(Expr):
    """Numbers or texts. ONE: the value at the cell's centre. MANY: every value in the cell."""

    layer: str
    when: When
    at: Expr | None
    location: Expr | None
    """Text that is the same in every cell, where the layer's location has `{{ }}`."""
    band: Expr | None = None
    """A number that is the same in every cell, where `source.band` is worked out in the run."""
    present: "LayerRead | None" = None
    """With PRIOR, the read that stands in if the file has nothing before the first step."""


@dataclass(slots=True, eq=False, repr=False)
class TableLookup(Expr):
    """The number or text in the row of a table that `key` names. Elementwise in `key`, a text."""

    layer: str
    key: Expr
    location: Expr | None


@dataclass(slots=True, eq=False, repr=False)
class CreateFrom(Create):
    """One new agent for each of the `count` rows of an inventory. `sampling` does not apply."""

    values: dict[str, Expr]
    """By attribute, MANY with one member for each new agent, in the attribute's own unit. A member
    takes the place of that agent's `init` handlers, unless it is missing or the empty text."""
