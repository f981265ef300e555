"""Ranks the factors of a sweep by how much each moves an export at the last step."""

import math
import warnings
from typing import NamedTuple

import numpy as np

from ecorun.josh.ports import Floats
from ecorun.josh.study.designs import MORRIS_LEVELS, Design

_RESAMPLES = 200
_Z = 1.959964
"""Intervals hold 95%."""
_SWAMPED = 0.3
"""The share of the differences between points above which chance gets a warning."""

RANKED_BY = {"grid": "total", "lhs": "correlation", "sobol": "total", "morris": "mu_star"}


class Sensitivity(NamedTuple):
    indices: dict[str, dict[str, float]]
    """By factor, the strongest first. Intervals are under `NAME_low` and `NAME_high`."""
    remarks: list[str]


def sensitivity(design: Design, name: str, values: Floats, has_chance: bool) -> Sensitivity:
    """`values` are those of one export, by point and replicate."""
    is_whole = np.isfinite(values).all(axis=1)
    holes, remarks = int((~is_whole).sum()), []
    if holes:
        lacking = f"`{name}` has no value at {holes:,} of the {len(values):,} points"
        if design.kind != "lhs" or is_whole.sum() < 5:
            return Sensitivity({}, [f"{lacking}, so nothing is ranked for it"])
        remarks.append(f"{lacking}; its ranking leaves those out")
    values = values[is_whole]
    means = values.mean(axis=1)
    if np.ptp(means) <= 1e-12 * np.abs(means).max():
        return Sensitivity({}, [*remarks, f"`{name}` is the same at every point"])
    with warnings.catch_warnings(action="ignore"):
        if design.kind == "grid":
            found = _on_grid(design, values)
        elif design.kind == "lhs":
            found = _correlations(np.array(list(design.points()))[is_whole], means)
        else:
            found = _sobol(design, means) if design.kind == "sobol" else _morris(design, means)
    indices = dict(zip((factor.name for factor in design.factors), found, strict=True))
    ranked = sorted(indices, key=lambda each: -abs(indices[each][RANKED_BY[design.kind]]))
    if has_chance and values.shape[1] > 1 and (share := _share_of_chance(values)) > _SWAMPED:
        remarks.append(
            f"chance accounts for about {min(share, 1):.0%} of the differences in `{name}`, which "
            "swamps its ranking; use more `--replicates`"
        )
    return Sensitivity({each: indices[each] for each in ranked}, remarks)


def _share_of_chance(values: Floats) -> float:
    """Points share their seeds, so luck that lifts all of them alike is no noise."""
    points, replicates = values.shape
    means = values.mean(axis=1, keepdims=True)
    residuals = values - means - values.mean(axis=0) + values.mean()
    noise = np.square(residuals).sum() / ((points - 1) * (replicates - 1)) / replicates
    return float(noise / means.var(ddof=1))


def _interval(name: str, value: float, low: float, high: float) -> dict[str, float]:
    return {name: float(value), f"{name}_low": float(low), f"{name}_high": float(high)}


def _about(name: str, value: float, margin: float) -> dict[str, float]:
    return _interval(name, value, value - margin, value + margin)


def _on_grid(design: Design, values: Floats) -> list[dict[str, float]]:
    """Exact shares of the variance over the grid. Only the replicates make them uncertain."""
    shape, replicates = [len(factor.levels) for factor in design.factors], values.shape[1]

    def shares(means: Floats) -> Floats:
        cube, axes = means.reshape(shape), set(range(len(shape)))
        first = [cube.mean(axis=tuple(axes - {axis})).var() for axis in sorted(axes)]
        total = [cube.var(axis=axis).mean() for axis in sorted(axes)]
        return np.array([first, total], np.float64) / float(cube.var() or math.inf)

    exact = shares(values.mean(axis=1))
    if replicates == 1:
        return [{"first": float(first), "total": float(total)} for first, total in exact.T]
    picks = np.random.default_rng(0).integers(replicates, size=(_RESAMPLES, replicates))
    low, high = np.quantile(
        [shares(values[:, each].mean(axis=1)) for each in picks], [0.025, 0.975], axis=0
    )
    ends = np.stack([exact, np.minimum(low, exact), np.maximum(high, exact)], axis=-1)
    return [_interval("first", *a) | _interval("total", *b) for a, b in zip(*ends, strict=True)]


def _correlations(points: Floats, means: Floats) -> list[dict[str, float]]:
    """Spearman's, with Fisher's interval."""
    from scipy.stats import spearmanr

    margin = _Z * math.sqrt(1.06 / max(len(means) - 3, 1))
    found = []
    for column in points.T:
        value = float(spearmanr(column, means).statistic)
        middle = math.atanh(max(-0.999999, min(value, 0.999999)))
        ends = math.tanh(middle - margin), math.tanh(middle + margin)
        found.append(_interval("correlation", value, *ends))
    return found


def _sobol(design: Design, means: Floats) -> list[dict[str, float]]:
    from SALib.analyze import sobol

    found = sobol.analyze(
        design.problem, means, calc_second_order=False, num_resamples=_RESAMPLES, seed=1
    )
    rows = zip(*(found[key] for key in ("S1", "S1_conf", "ST", "ST_conf")), strict=True)
    return [_about("first", a, b) | _about("total", c, d) for a, b, c, d in rows]


def _morris(design: Design, means: Floats) -> list[dict[str, float]]:
    from SALib.analyze import morris

    points = np.array(list(design.points()))
    found = morris.analyze(
        design.problem, points, means, _RESAMPLES, num_levels=MORRIS_LEVELS, seed=1
    )
    rows = zip(*(found[key] for key in ("mu_star", "mu_star_conf", "mu", "sigma")), strict=True)
    return [_about("mu_star", a, b) | {"mu": float(c), "sigma": float(d)} for a, b, c, d in rows]
