"""The points that a sweep runs."""

import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from ecolang.core.limits import STUDY_RUNS
from ecorun.extras import require
from ecorun.job import UsageError
from ecorun.josh.study.factors import Factor, Point

DESIGNS = ("grid", "lhs", "sobol", "morris")
MORRIS_LEVELS = 4

_DEFAULT_SAMPLES = {"lhs": 100, "sobol": 256, "morris": 20}
_GRID_LEVELS = 5
_SAMPLING_SEED = 1
"""A design is the same for every seed of the model, so that only the model's luck differs."""


class Design:
    """Its size is known, and refused if need be, before any point is made. Raises UsageError."""

    def __init__(
        self, kind: str, factors: Sequence[Factor], samples: int | None, replicates: int
    ) -> None:
        if kind not in DESIGNS:
            raise UsageError(f"there is no design `{kind}`; choose one of {', '.join(DESIGNS)}")
        self.kind = kind
        self.samples = samples or _DEFAULT_SAMPLES.get(kind, _GRID_LEVELS)
        self.factors = list(factors)
        self.remarks: list[str] = []
        if samples and not any(each.is_range for each in factors):
            self.remarks.append("`--samples` has no effect, since no `--vary` gives a bare range")
        if kind == "grid":
            sizes = (self.samples if each.is_range else len(each.levels) for each in factors)
            self.size = math.prod(sizes)
        else:
            self._require_ranges()
            self.size = self.samples * {"lhs": 1, "sobol": len(factors) + 2}.get(
                kind, len(factors) + 1
            )
        if self.size * replicates > STUDY_RUNS:
            raise UsageError(
                f"this design has {self.size:,} points, and so {self.size * replicates:,} runs; "
                f"the limit is {STUDY_RUNS:,}"
            )
        if self.samples < 2:
            raise UsageError("`--samples` must be at least 2")
        if kind == "grid":
            self.factors = [self._on_grid(each) if each.is_range else each for each in factors]

    def _require_ranges(self) -> None:
        require(f"the `{self.kind}` design", "SALib")
        for factor in self.factors:
            if not factor.is_range:
                raise UsageError(
                    f"the `{self.kind}` design picks its own values, so `{factor.name}` needs a "
                    "range such as `0 m..2 m`"
                )
        if self.kind == "sobol" and self.samples & (self.samples - 1):
            nearest = 2 ** round(math.log2(self.samples))
            raise UsageError(f"`--samples` must be a power of two for `sobol`, such as {nearest}")

    def _on_grid(self, factor: Factor) -> Factor:
        levels = np.linspace(*factor.bounds, self.samples).tolist()
        return factor._replace(levels=tuple(map(factor.level_at, levels)), is_range=False)

    @property
    def problem(self) -> dict[str, Any]:
        """The factors as SALib describes them."""
        return {
            "num_vars": len(self.factors),
            "names": [factor.name for factor in self.factors],
            "bounds": [list(factor.bounds) for factor in self.factors],
        }

    def points(self) -> Iterator[Point]:
        if self.kind == "grid":
            yield from product(*(factor.levels for factor in self.factors))
            return
        for row in self._sampled():
            yield [each.level_at(number) for each, number in zip(self.factors, row, strict=True)]

    def _sampled(self) -> Any:
        from SALib.sample import latin, morris, sobol

        with warnings.catch_warnings(action="ignore"):
            if self.kind == "lhs":
                return latin.sample(self.problem, self.samples, seed=_SAMPLING_SEED)
            if self.kind == "sobol":
                return sobol.sample(
                    self.problem, self.samples, calc_second_order=False, seed=_SAMPLING_SEED
                )
            return morris.sample(self.problem, self.samples, MORRIS_LEVELS, seed=_SAMPLING_SEED)
