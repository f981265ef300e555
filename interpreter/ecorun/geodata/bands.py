"""What the bands of a raster stand for: levels, named variables, or the steps of our own maps."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ecolang.core.data.header import Form, Header, Levels, Variable, select
from ecolang.core.data.time_axis import TimeAxis
from ecolang.josh.data.time_units import axis_of_steps
from ecolang.josh.data.written_dates import DateError, dates_of, parse_dates


class Band(NamedTuple):
    description: str | None
    unit: str | None
    tags: Mapping[str, str]

    @property
    def step(self) -> int | None:
        """The step that it shows, in a map that a run wrote."""
        step = self.tags.get("step", "")
        is_ours = step.removeprefix("-").isdecimal() and {"name", "replicate"} <= self.tags.keys()
        return int(step) if is_ours else None

    @property
    def name(self) -> str | None:
        return self.description if self.step is None else self.tags["name"]


def arrange(format: str, bands: Sequence[Band], name: str | None) -> tuple[Header, list[list[int]]]:
    """Gives the header without its place, and the band of each level in each time slice."""
    named = {band.name: Variable(band.name, band.unit) for band in bands if band.name}
    listed = tuple(named.values())
    units = {band.unit for band in bands}
    selected: Variable | None = Variable("", units.pop() if len(units) == 1 else None)
    chosen = list(range(len(bands)))
    if name is not None:
        selected = select(listed, name)
        chosen = [index for index in chosen if selected and bands[index].name == selected.name]
    header = Header(format, Form.RASTER, listed, selected)

    by_step: dict[int | None, list[int]] = {}
    for index in chosen:
        by_step.setdefault(bands[index].step, []).append(index)
    slices = list(by_step.values())
    depths = set(map(len, slices))
    # With no name, `source.band` counts all bands, so each must be a slice of its own.
    is_timed = len(slices) > 1 and len(depths) == 1 and (name is not None or depths == {1})
    if not is_timed or None in by_step:
        levels = Levels("band", len(chosen)) if len(chosen) > 1 else None
        return header._replace(levels=levels), [chosen]
    time = _steps([bands[each[0]] for each in slices])
    levels = Levels("replicate", len(slices[0])) if len(slices[0]) > 1 else None
    return header._replace(time=time, levels=levels, bands_are_slices=name is None), slices


def _steps(bands: Sequence[Band]) -> TimeAxis:
    try:
        written = parse_dates([band.tags["time"] for band in bands])
    except (KeyError, DateError):
        return axis_of_steps([band.step or 0 for band in bands])
    return TimeAxis("time", len(bands), dates=dates_of(written))
