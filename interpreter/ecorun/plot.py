"""A picture of a run in any language: each quantity over time, beside its last map."""

import math
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ecorun.extras import require
from ecorun.job import GridMap, RunResult, Series
from ecorun.staging import OutputError, Staging, writing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

EXTENSIONS = (".png", ".svg", ".pdf")
MOST_SERIES = 36

_PANEL_INCHES = (4.6, 2.7)
_PANELS_DOWN = 6
_COLOUR = "#2a7f62"


def check_plot(path: str) -> None:
    """Raises OutputError or MissingExtraError if `write_plot` would."""
    if os.path.splitext(path)[1].lower() not in EXTENSIONS:
        raise OutputError(path, "the name of a plot must end in .png, .svg or .pdf")
    require("drawing a plot", "matplotlib")
    with Staging() as staging:
        staging.check(path)


def write_plot(result: RunResult, path: str, inputs: Iterable[str] = ()) -> None:
    """Raises OutputError."""
    import warnings

    import matplotlib

    if not result.series:
        raise OutputError(path, "the run gave no numbers to draw")
    # A `$` in a model's text is not the start of a formula, and a missing glyph is no fault.
    plain = matplotlib.rc_context({"text.parse_math": False, "text.usetex": False})
    with plain, warnings.catch_warnings(action="ignore"), Staging(inputs) as staging:
        temporary = staging.reserve(path)
        with writing(path):
            draw(result).savefig(temporary, format=os.path.splitext(path)[1][1:].lower(), dpi=120)
        staging.publish()


def draw(result: RunResult) -> "Figure":
    from matplotlib.figure import Figure

    shown = result.series[:MOST_SERIES]
    maps = {each.name: each for each in result.maps}
    across = 2 if maps else 1
    stacks = math.ceil(len(shown) / _PANELS_DOWN)
    down = math.ceil(len(shown) / stacks)
    width, height = _PANEL_INCHES
    figure = Figure((max(width * across * stacks, 6.4), height * down + 0.6), layout="constrained")
    figure.suptitle(_title(result), fontsize=11)
    panels = figure.add_gridspec(down, across * stacks)
    for index, series in enumerate(shown):
        stack, row = divmod(index, down)
        _draw_series(figure.add_subplot(panels[row, stack * across]), series)
        if series.name in maps:
            axes = figure.add_subplot(panels[row, stack * across + 1])
            _draw_map(figure, axes, maps[series.name])
    return figure


def _title(result: RunResult) -> str:
    parts = [result.simulation or os.path.basename(next(iter(result.sources), ""))]
    if result.seed is not None:
        parts.append(f"seed {result.seed}")
    if result.replicates > 1:
        parts.append(f"mean and range of {result.replicates} replicates")
    if len(result.series) > MOST_SERIES:
        parts.append(f"the first {MOST_SERIES} of {len(result.series)} quantities")
    return _printable(", ".join(parts))


def _draw_series(axes: "Axes", series: Series) -> None:
    from matplotlib.ticker import MaxNLocator

    if series.low != series.high:
        low, high = _gapped(series.low), _gapped(series.high)
        axes.fill_between(series.steps, low, high, color=_COLOUR, alpha=0.22, linewidth=0)
    marker = "o" if len(series.steps) <= 20 else None
    axes.plot(series.steps, _gapped(series.mean), color=_COLOUR, marker=marker, markersize=3.5)
    axes.set_title(_printable(series.name), loc="left", fontsize=10, fontweight="bold")
    axes.set(xlabel="step", ylabel=_printable(series.unit))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, min_n_ticks=1))
    axes.ticklabel_format(useOffset=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)


def _draw_map(figure: "Figure", axes: "Axes", grid: GridMap) -> None:
    import numpy as np

    values = np.reshape(_gapped(grid.frames[-1]), (grid.rows, grid.columns))
    is_strip = max(values.shape) > 8 * min(values.shape)
    image = axes.imshow(values, interpolation="nearest", aspect="auto" if is_strip else "equal")
    axes.set_title(f"step {grid.steps[-1]}", fontsize=10)
    axes.set(xticks=[], yticks=[], facecolor="0.88")
    figure.colorbar(image, ax=axes, label=_printable(grid.unit))


def _gapped(values: Iterable[float | None]) -> list[float]:
    return [math.nan if value is None else value for value in values]


def _printable(text: str) -> str:
    """Control characters would make an SVG file invalid."""
    return "".join(each if each.isprintable() else "?" for each in text[:100])
