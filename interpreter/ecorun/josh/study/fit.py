"""Finds the values at which the means of the replicates come nearest to observations.

Differential evolution searches the whole box, a generation at a time, so that the points of a
generation run together. Least squares then refines the best. Every point has the same seeds, so a
random model gives one fixed surface.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ecolang.core.diagnostics import Diagnostic
from ecorun.checking import CheckedModel
from ecorun.extras import require
from ecorun.job import Observer, RunOptions, UsageError, fault
from ecorun.josh.ports import Floats
from ecorun.josh.study.experiment import Experiment
from ecorun.josh.study.factors import Factor
from ecorun.josh.study.observations import Observed, read_observations
from ecorun.josh.study.responses import Result

_GENERATIONS = 30
_POPULATION = 12
"""For each factor."""
_FAILED = 1e12
_NEAR_A_BOUND = 0.005
_WORTH_A_POOL = 3.0
"""Workers take time to start, so a generation that takes fewer seconds than this runs here."""


class Match(NamedTuple):
    """How one export compares with its observations, at the best values."""

    name: str
    unit: str
    percent: bool
    observed: Observed
    steps: list[int]
    fitted: Floats
    """At each of `steps`."""
    error: float
    """The root of the mean square."""


@dataclass
class Fit:
    factors: Sequence[Factor]
    best: list[float]
    matches: list[Match]
    remarks: list[str]
    seed: int
    runs: int
    inputs: list[str]

    def as_json(self) -> dict[str, Any]:
        names = [factor.name for factor in self.factors]
        return {
            "best": dict(zip(names, self.best, strict=True)),
            "units": {each.name: "" if each.is_percent else each.unit for each in self.factors},
            "errors": {match.name: match.error for match in self.matches},
            "seed": self.seed,
            "runs": self.runs,
            "remarks": self.remarks,
        }


def fit(
    model: CheckedModel,
    options: RunOptions,
    factors: Sequence[Factor],
    observed: str,
    observer: Observer,
) -> Fit:
    """Raises UsageError, MissingExtraError and RunError."""
    require("fitting", "scipy")
    for factor in factors:
        if not factor.is_range:
            raise UsageError(f"a fit needs a range for `{factor.name}`, such as `0 m..2 m`")
    options = replace(options, exports=False)
    with closing(Experiment(model, options, factors, _WarningsOnly(observer))) as experiment:
        observations, remarks = read_observations(observed, experiment.first, experiment.responses)
        observer.seeded(experiment.first.seed)
        search = _Search(experiment, observations, observer)
        position = search.best()
        remarks += search.doubts(position)
        (result,) = search.results(position[np.newaxis])
        return Fit(
            factors,
            search.point(position),
            [_match(experiment, each, result) for each in observations],
            remarks,
            experiment.first.seed,
            search.tried * options.replicates,
            [observed, *experiment.record().inputs],
        )


class _WarningsOnly(Observer):
    """The progress of one generation would mean little."""

    def __init__(self, observer: Observer) -> None:
        self._observer = observer

    def warned(self, diagnostics: Sequence[Diagnostic]) -> None:
        self._observer.warned(diagnostics)


def _match(experiment: Experiment, observed: Observed, result: Result) -> Match:
    name, unit, percent, _ = experiment.responses[observed.response]
    error = float(np.sqrt(np.mean(np.square(_misses(observed, result)))))
    fitted = result.values[:, :, observed.response].mean(axis=0)
    return Match(name, unit, percent, observed, result.steps, fitted, error)


def _misses(observed: Observed, result: Result) -> Floats:
    """NaN where the model has no value."""
    rows = observed.steps - result.steps[0]
    is_run = (rows >= 0) & (rows < len(result.steps))
    means = result.values[:, np.where(is_run, rows, 0), observed.response].mean(axis=0)
    misses: Floats = np.where(is_run, means - observed.values, np.nan)
    return misses


class _Search:
    """A position has a coordinate from 0 to 1 for each factor."""

    def __init__(
        self, experiment: Experiment, observed: list[Observed], observer: Observer
    ) -> None:
        self._experiment = experiment
        self._observed = observed
        self._observer = observer
        self._names = [f"`{factor.name}`" for factor in experiment.factors]
        self._low, self._high = np.transpose([factor.bounds for factor in experiment.factors])
        # Each export counts in proportion to its own spread, so that its unit does not matter.
        self._scales = [each.values.std() or abs(each.values[0]) or 1 for each in observed]
        self._nudge = 0.05 if experiment.has_chance else 1e-4
        self._jobs, self._is_slow = experiment.options.jobs, False
        self._failure = ""
        self._failed = self.tried = 0
        self._is_converged = True

    def point(self, position: Floats) -> list[float]:
        numbers = self._low + position * (self._high - self._low)
        return list(map(Factor.level_at, self._experiment.factors, numbers.tolist()))

    def results(self, positions: Floats) -> Iterator[Result]:
        experiment, started = self._experiment, time.monotonic()
        experiment.options = replace(experiment.options, jobs=self._jobs if self._is_slow else 1)
        yield from experiment.run(enumerate(map(self.point, positions)), len(positions))
        self._is_slow |= time.monotonic() - started > _WORTH_A_POOL
        self.tried += len(positions)

    def _residuals(self, positions: Floats) -> Floats:
        rows = []
        for result in self.results(positions):
            parts = zip(self._observed, self._scales, strict=True)
            rows.append(np.concatenate([_misses(each, result) / scale for each, scale in parts]))
            if not np.isfinite(rows[-1]).all():
                self._failed += 1
                cause = result.failures[0].message if result.failures else None
                self._failure = cause or "an export has no value at a step that was observed"
        bounded: Floats = np.clip(np.nan_to_num(rows, nan=_FAILED), -_FAILED, _FAILED)
        return bounded

    def _costs(self, positions: Floats) -> Floats:
        costs: Floats = np.square(self._residuals(positions)).sum(axis=1)
        return costs

    def _slopes(self, position: Floats) -> Floats:
        """By observation and factor."""
        nudges = self._nudge * np.eye(len(position))
        up, down = (np.clip(position + sign * nudges, 0, 1) for sign in (1, -1))
        above, below = np.split(self._residuals(np.concatenate([up, down])), 2)
        slopes: Floats = ((above - below) / np.diag(up - down)[:, np.newaxis]).T
        return slopes

    def best(self) -> Floats:
        from scipy.optimize import differential_evolution, least_squares

        size, steps = len(self._names), len(self._experiment.first.steps)
        work = _POPULATION * size * steps * self._experiment.options.replicates
        generations = iter(range(1, _GENERATIONS + 2))

        def costs(columns: Floats) -> Floats:
            found = self._costs(columns.T)
            if self._failed == self.tried:
                message = f"none of the values that were tried can be fitted: {self._failure}"
                raise fault(self._experiment.first.span, message)
            self._observer.progress(next(generations) * work, (_GENERATIONS + 2) * work)
            return found

        found = differential_evolution(
            costs,
            [(0, 1)] * size,
            maxiter=_GENERATIONS,
            popsize=_POPULATION,
            atol=1e-4,
            seed=1,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        refined = least_squares(
            lambda position: self._residuals(position[np.newaxis])[0],
            found.x,
            self._slopes,
            bounds=(0, 1),
            max_nfev=8 if self._experiment.has_chance else 40,
        )
        self._is_converged = found.success or refined.success or self._experiment.has_chance
        position: Floats = refined.x if 2 * refined.cost < found.fun else found.x
        return position

    def doubts(self, position: Floats) -> Iterator[str]:
        if self._failed:
            yield f"{self._failed:,} of {self.tried:,} tries were passed over: {self._failure}"
        if not self._is_converged:
            yield "the search ended before it came to rest; narrow the ranges and fit again"
        if self._experiment.has_chance and self._experiment.options.replicates < 5:
            yield "the model draws at random, so the values fit its luck too; raise `--replicates`"
        slopes = self._slopes(position)
        sizes = np.linalg.norm(slopes, axis=0)
        matters = sizes > 1e-6
        for name, place, does_matter in zip(self._names, position, matters, strict=True):
            if not does_matter:
                yield f"the observations do not depend on {name} here, so its value means nothing"
            elif min(place, 1 - place) < _NEAR_A_BOUND:
                end = "lower" if place < 0.5 else "upper"
                yield f"{name} lies on its {end} bound, and the best may lie beyond it"
        yield from self._trade_offs(slopes[:, matters] / sizes[matters], np.flatnonzero(matters))

    def _trade_offs(self, directions: Floats, factors: Any) -> Iterator[str]:
        """Finds a joint change of several factors that leaves the fit nearly as it is."""
        if len(factors) < 2:
            return
        strengths, changes = np.linalg.eigh(directions.T @ directions)
        if strengths[0] < (0.005 if self._experiment.has_chance else 1e-4):
            names = [self._names[each] for each in factors[np.abs(changes[:, 0]) > 0.2]]
            yield (
                f"the observations cannot tell {' and '.join(names)} apart, so other values fit "
                "about as well; fix one of them, or observe something else"
            )
