"""Lays a run's maps and charts out on one figure."""

import io
import math
import os
from collections.abc import Iterable, Iterator

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ecorun.job import RunResult
from ecorun.plot.chart import draw_chart
from ecorun.plot.grid_map import MapView
from ecorun.plot.style import wrapped
from ecorun.series import charts

MOST_CHARTS = 24
MOST_MAPS = 24

_PANEL_INCHES = (4.8, 3.5)


class Sheet:
    """The maps come first, and open at their last step."""

    def __init__(self, result: RunResult) -> None:
        groups = charts(result.series)
        shown, maps = groups[:MOST_CHARTS], result.maps[:MOST_MAPS]
        count = len(maps) + len(shown)
        across = count if count <= 3 else math.ceil(math.sqrt(count))
        down = math.ceil(count / across)
        width, height = _PANEL_INCHES
        self.figure = Figure((max(width * across, 7), height * down + 0.5), layout="constrained")
        self.steps = maps[0].steps if maps else []
        left_out = len(groups) + len(result.maps) - count
        self.figure.suptitle(wrapped(_title(result, left_out), 40 + 30 * across), fontsize=11)
        panels = [self.figure.add_subplot(down, across, 1 + index) for index in range(count)]
        self._maps = list(map(MapView, panels, maps))
        self._charts = panels[len(maps) :]
        for axes, group in zip(self._charts, shown, strict=True):
            draw_chart(axes, group)
        self._cursors = [
            axes.axvline(self.steps[-1], color="0.2", linewidth=1, visible=False)
            for axes in (self._charts if len(self.steps) > 1 else ())
        ]

    def turn_to(self, frame: int) -> None:
        """Shows the maps of one of `steps`, and marks it on the charts."""
        if self.figure.get_layout_engine():
            # The layout is fixed once, or the panels would shift from frame to frame.
            self.figure.draw_without_rendering()
            self.figure.set_layout_engine(None)
        for view in self._maps:
            view.turn_to(frame)
        for cursor in self._cursors:
            cursor.set(xdata=[self.steps[frame]] * 2, visible=True)

    def rendered(self, frames: Iterable[int], dots_per_inch: int) -> Iterator[NDArray[np.uint8]]:
        """The pixels of each frame."""
        self.figure.set_dpi(dots_per_inch)
        width, _ = self.figure.canvas.get_width_height()
        for frame in frames:
            self.turn_to(frame)
            pixels = io.BytesIO()
            self.figure.savefig(pixels, format="rgba", dpi=dots_per_inch)
            yield np.frombuffer(pixels.getvalue(), np.uint8).reshape(-1, width, 4)


def _title(result: RunResult, left_out: int) -> str:
    parts = [result.simulation or os.path.basename(next(iter(result.sources), ""))]
    if result.seed is not None:
        parts.append(f"seed {result.seed}")
    if result.replicates > 1:
        parts.append(f"mean and range of {result.replicates} replicates")
        if any(each.labels for each in result.maps):
            parts.append("with each cell's commonest text")
    if left_out:
        parts.append(f"{left_out} more panels are left out")
    return ", ".join(parts)
