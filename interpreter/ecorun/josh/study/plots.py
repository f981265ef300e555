"""Pictures of a sweep and of a fit."""

import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from ecorun.josh.ports import Floats
from ecorun.josh.study.factors import Factor
from ecorun.josh.study.fit import Fit
from ecorun.josh.study.sensitivity import RANKED_BY
from ecorun.josh.study.sweep import Sweep
from ecorun.palette import COLOURS
from ecorun.plot.style import ticks, wrapped
from ecorun.staging import Staging, writing

_MOST_ROWS = 8
_MOST_CURVES = 4
_INDEX_LABELS = {
    "total": "share of the variance, with interactions",
    "correlation": "rank correlation",
    "mu_star": "mean size of its effect (μ*)",
}


def plot_sweep(done: Sweep, path: str) -> list[str]:
    """A row for each export: response curves, a heat map for a grid of two, and the ranking."""
    design, responses = done.design, done.responses[:_MOST_ROWS]
    factors, points = design.factors[:_MOST_CURVES], list(design.points())
    has_map, has_bars = design.kind == "grid" and len(factors) == 2, len(factors) > 1

    def draw(figure: Figure) -> None:
        rows = _panels(figure, len(responses), len(factors) + has_map + has_bars)
        for index, (row, (name, unit, percent, _)) in enumerate(zip(rows, responses, strict=True)):
            values, label = done.last[:, :, index], _label(name, unit)
            for column, factor in enumerate(factors):
                _curve(row[column], factor, [point[column] for point in points], values)
                row[column].set_ylabel(label)
                _as_percentages(percent, row[column].yaxis)
            if has_map:
                _heat_map(row[2], factors, values.mean(axis=1), label, percent)
            if has_bars:
                _bars(row[-1], done.sensitivity.get(name, {}), RANKED_BY[design.kind])
                _as_percentages(percent and design.kind == "morris", row[-1].xaxis)
        title = "At the last step" if done.early_step is None else f"At step {done.early_step}"
        title += _left_out(len(done.responses) - len(responses), "exports")
        title += _left_out(len(design.factors) - len(factors), "curves in each row")
        figure.suptitle(title, x=0.01, ha="left", fontweight="bold")

    return _saved(draw, path, [*done.inputs, *done.files])


def plot_fit(done: Fit, path: str) -> list[str]:
    """A row for each export: its course beside the observations, and each against the other."""

    def draw(figure: Figure) -> None:
        matches = done.matches[:_MOST_ROWS]
        for (course, pairs), match in zip(_panels(figure, len(matches), 2), matches, strict=True):
            _, steps, observed = match.observed
            course.plot(match.steps, match.fitted, color=COLOURS[0], label="fitted")
            course.plot(steps, observed, "o", color=COLOURS[1], markersize=4, label="observed")
            course.set(xlabel="step", ylabel=_label(match.name, match.unit))
            course.legend(frameon=False)
            pairs.axline((observed[0], observed[0]), slope=1, color="0.6", linewidth=1)
            pairs.plot(
                observed, match.fitted[steps - match.steps[0]], "o", color=COLOURS[0], markersize=4
            )
            pairs.set(xlabel="observed", ylabel="fitted")
            _as_percentages(match.percent, course.yaxis, pairs.xaxis, pairs.yaxis)
        if rest := len(done.matches) - len(matches):
            figure.suptitle(f"The fit{_left_out(rest, 'exports')}", x=0.01, ha="left")

    return _saved(draw, path, done.inputs)


def _left_out(count: int, what: str) -> str:
    return f"; {what} left out: {count}" if count else ""


def _saved(draw: Callable[[Figure], None], path: str, inputs: Iterable[str]) -> list[str]:
    plain = matplotlib.rc_context({"text.parse_math": False, "text.usetex": False})
    with plain, warnings.catch_warnings(action="ignore"), Staging(inputs) as staging, writing(path):
        figure = Figure(layout="constrained")
        draw(figure)
        figure.savefig(staging.reserve(path), format=os.path.splitext(path)[1][1:].lower(), dpi=120)
        return staging.publish()


def _panels(figure: Figure, rows: int, columns: int) -> Any:
    figure.set_size_inches(4 * columns, 3 * rows)
    panels = figure.subplots(rows, columns, squeeze=False)
    for axes in panels.flat:
        axes.spines[["top", "right"]].set_visible(False)
    return panels


def _as_percentages(percent: bool, *axes: Axis) -> None:
    for axis in axes if percent else ():
        axis.set_major_formatter(ticks(percent=True))


def _label(name: str, unit: str) -> str:
    return wrapped(f"{name} ({unit})" if unit and unit != "%" else name, 30)


def _curve(axes: Axes, factor: Factor, levels: list[Any], values: Floats) -> None:
    """On a grid, the band covers all the runs that had each level."""
    axes.set_xlabel(_label(factor.name, factor.unit))
    if not factor.is_file:
        axes.xaxis.set_major_formatter(ticks(percent=factor.is_percent))
    if factor.is_range:
        axes.plot(levels, values.mean(axis=1), ".", color=COLOURS[0], alpha=0.5, markersize=4)
        return
    order: list[Any] = list(factor.levels) if factor.is_file else sorted(factor.levels)
    groups = [values[np.array(levels) == level] for level in order]
    mean, low, high = (np.array(list(map(f, groups))) for f in (np.nanmean, np.nanmin, np.nanmax))
    if factor.is_file:
        names = list(map(factor.written, order))
        axes.vlines(names, low, high, color=COLOURS[0], alpha=0.4, linewidth=5)
        axes.plot(names, mean, "o", color=COLOURS[0])
    else:
        axes.fill_between(order, low, high, color=COLOURS[0], alpha=0.2, linewidth=0)
        axes.plot(order, mean, color=COLOURS[0], marker="o", markersize=3.5)


def _heat_map(axes: Axes, factors: list[Factor], means: Floats, label: str, percent: bool) -> None:
    across, up = factors
    image = axes.imshow(means.reshape(len(across.levels), -1).T, origin="lower", aspect="auto")
    _as_percentages(percent, axes.figure.colorbar(image, ax=axes, label=label).ax.yaxis)
    for axis, factor in ((axes.xaxis, across), (axes.yaxis, up)):
        shown = range(0, len(factor.levels), -(-len(factor.levels) // 5))
        axis.set_ticks(shown, [factor.written(factor.levels[each], 3) for each in shown])
        axis.set_label_text(wrapped(factor.name, 30))


def _bars(axes: Axes, indices: dict[str, dict[str, float]], key: str) -> None:
    for place, found in enumerate(indices.values()):
        axes.barh(place, found[key], color=COLOURS[0], height=0.6)
        if f"{key}_low" in found:
            axes.hlines(place, found[f"{key}_low"], found[f"{key}_high"], color="0.1")
    axes.set_yticks(range(len(indices)), [wrapped(name, 20) for name in indices])
    axes.invert_yaxis()
    axes.set_xlabel(_INDEX_LABELS[key] if indices else "nothing is ranked")
