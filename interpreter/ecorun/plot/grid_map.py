"""Draws a map with north up, its coordinates, a scale bar and a legend."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar  # type: ignore[import-untyped]

from ecorun.palette import colours_of
from ecorun.plot.style import number, ticks, wrapped
from ecorun.series import Extent, GridMap

_LONGEST_RATIO = 8
"""A grid that is narrower than this is stretched, or its cells could not be seen."""


class MapView:
    """Opens at the last frame. A colour means the same in every frame."""

    def __init__(self, axes: Axes, grid: GridMap) -> None:
        self._axes, self._grid = axes, grid
        frames = np.array(list(grid.frames), float).reshape(-1, grid.rows, grid.columns)
        self._frames = np.ma.masked_invalid(frames)
        extent = grid.extent or Extent(0, grid.columns, 0, grid.rows, "", None, on_globe=False)
        across, down = extent.east - extent.west, extent.north - extent.south
        is_strip = max(grid.rows, grid.columns) > _LONGEST_RATIO * min(grid.rows, grid.columns)
        self._image = axes.imshow(
            self._frames[-1],
            interpolation="nearest",
            origin="upper" if extent.on_globe else "lower",
            extent=(extent.west, extent.east, extent.south, extent.north),
            aspect="auto" if is_strip else (across / grid.columns) / (down / grid.rows),
        )
        _draw_coordinates(axes, extent)
        if extent.metres:
            _draw_scale_bar(axes, extent.metres * grid.columns, across)
        if grid.labels:
            self._draw_legend()
        else:
            self._draw_colour_bar()
        self.turn_to(len(grid.steps) - 1)

    def turn_to(self, frame: int) -> None:
        self._image.set_data(self._frames[frame])
        grid = self._grid
        moment = grid.dates[frame] if grid.dates else f"step {grid.steps[frame]}"
        title = f"{wrapped(grid.name, 34)}, {moment}"
        self._axes.set_title(title, loc="left", fontsize=10, fontweight="bold")

    def _draw_legend(self) -> None:
        labels = self._grid.labels
        colours = colours_of(labels)
        self._image.set(cmap=ListedColormap(colours), clim=(-0.5, len(labels) - 0.5))
        swatches = [Patch(color=each) for each in colours]
        names = [wrapped(label, 18) for label in labels]
        self._axes.legend(
            swatches, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9
        )

    def _draw_colour_bar(self) -> None:
        self._image.set_cmap(colormaps["viridis"])
        if self._frames.count():
            least, greatest = self._frames.min(), self._frames.max()
            # Matplotlib would put negative values on the scale of a map that is 0 everywhere.
            self._image.set_clim(least, 1 if least == greatest == 0 else greatest)
        beside = self._axes.inset_axes((1.04, 0, 0.05, 1))
        format = ticks(percent=self._grid.percent)
        self._axes.figure.colorbar(
            self._image, beside, label=wrapped(self._grid.unit), format=format
        )


def _draw_coordinates(axes: Axes, extent: Extent) -> None:
    in_degrees = extent.unit.startswith("degree")
    unit = f" ({wrapped(extent.unit)})" if extent.unit else ""
    names = ("longitude", "latitude") if in_degrees else (f"x{unit}", f"y{unit}")
    for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=True):
        axis.set_label_text(name, fontsize=9)
        axis.set_major_locator(MaxNLocator(3 if in_degrees else 4, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(ticks())
    axes.tick_params(labelsize=8)


def _draw_scale_bar(axes: Axes, metres_across: float, across: float) -> None:
    power = 10 ** math.floor(math.log10(metres_across / 3))
    metres = max(
        each * power for each in (1, 2, 5) if each == 1 or each * power <= metres_across / 3
    )
    label = f"{number(metres / 1000)} km" if metres >= 1000 else f"{number(metres)} m"
    length = across * metres / metres_across
    bar = AnchoredSizeBar(axes.transData, length, label, "lower left", 0.25, 0.4, sep=3)
    bar.txt_label.get_children()[0].set_fontsize(8)
    bar.patch.set(alpha=0.8, linewidth=0)
    axes.add_artist(bar)
