"""Draws quantities over time: lines with their bands, or the parts of a whole, stacked."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ecorun.palette import COLOURS, colours_of
from ecorun.plot.style import ticks, wrapped
from ecorun.series import Series, Values

_FEW_STEPS = 20


def draw_chart(axes: Axes, group: Sequence[Series]) -> None:
    first = group[0]
    (_stack if first.whole else _lines)(axes, group)
    title = first.whole or ", ".join(each.name for each in group)
    axes.set_title(wrapped(title), loc="left", fontsize=10, fontweight="bold")
    if first.whole or len(group) > 1:
        # Handles are given outright, since matplotlib would hide a name that starts with `_`.
        handles = axes.collections if first.whole else axes.lines
        names = [wrapped(each.label if first.whole else each.name, 30) for each in group]
        across = max(1, 44 // (5 + max(map(len, names))))
        axes.legend(
            handles,
            names,
            ncols=across,
            frameon=False,
            fontsize=9,
            loc="upper center",
            bbox_to_anchor=(0.5, -0.2),
        )
    axes.set(xlabel=first.clock, ylabel=wrapped(first.unit))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(ticks())
    if first.dates:
        dates: dict[float, str] = dict(zip(first.steps, first.dates, strict=True))
        axes.set_xlabel("date")
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
        axes.xaxis.set_major_formatter(lambda step, _: dates.get(step, ""))
    axes.yaxis.set_major_formatter(ticks(percent=first.percent))
    axes.spines[["top", "right"]].set_visible(False)


def _lines(axes: Axes, group: Sequence[Series]) -> None:
    for series, ink in zip(group, COLOURS, strict=False):
        if series.low != series.high:
            low, high = _gapped(series.low), _gapped(series.high)
            axes.fill_between(series.steps, low, high, color=ink, alpha=0.22, linewidth=0)
        marker = "o" if len(series.steps) <= _FEW_STEPS else None
        axes.plot(series.steps, _gapped(series.mean), color=ink, marker=marker, markersize=3.5)
    axes.grid(alpha=0.25)


def _stack(axes: Axes, parts: Sequence[Series]) -> None:
    steps = np.array(parts[0].steps, float)
    heights = np.array([_gapped(each.mean) for each in parts])
    if len(steps) == 1:  # One step has no width of its own.
        steps, heights = steps + np.array([-0.5, 0.5]), heights.repeat(2, axis=1)
    axes.stackplot(steps, heights, colors=colours_of([each.label for each in parts]), linewidth=0)
    axes.margins(0)


def _gapped(values: Values) -> NDArray[np.float64]:
    return np.array(values, float)
