"""The checked expressions that read data layers."""

from dataclasses import dataclass
from enum import Enum

from ecolang.josh.program.expressions import Expr


class When(Enum):
    NOW = "now"
    PRIOR = "prior"  # The step before; on the first step, that step.
    STEP = "step"  # `at` is numbered as `steps.low` is.
    INDEX = "index"  # `at` counts the layer's slices from 0.
    YEAR = "year"  # `at` is one of the layer's time values.


@dataclass(slots=True, eq=False, repr=False)
class LayerRead(Expr):
    """ONE: the pixel under the cell's centre. MANY: every pixel whose centre is in the cell."""

    layer: str
    when: When
    at: Expr | None
    location: Expr | None
    """Text that is the same in every cell, where the layer's location has `{{ }}`."""
