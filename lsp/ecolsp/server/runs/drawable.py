"""A run's series and maps as the JSON of docs/protocol.md."""

from base64 import b64encode
from collections.abc import Sequence

from ecorun.palette import COLOURS, colours_of
from ecorun.series import Frames, GridMap, Series, charts


def drawable(
    series: Sequence[Series], maps: Sequence[GridMap], *, packed: bool
) -> dict[str, object]:
    return {
        "series": list(map(_fields, series)),
        "charts": list(map(_chart, charts(series))),
        "maps": [_map(each, packed) for each in maps],
    }


def _fields(record: Series | GridMap) -> dict[str, object]:
    """A field that has its default is left out."""
    defaults = record._field_defaults
    return {
        name: value
        for name, value in record._asdict().items()
        if name not in defaults or (value and value != defaults[name])
    }


def _chart(group: Sequence[Series]) -> dict[str, object]:
    colours = colours_of([each.label for each in group]) if group[0].whole else COLOURS
    return {"series": [each.name for each in group], "colours": colours[: len(group)]}


def _map(grid: GridMap, packed: bool) -> dict[str, object]:
    fields = _fields(grid)
    if packed and isinstance(grid.frames, Frames):
        fields["frames"] = b64encode(grid.frames.doubles).decode()
    else:
        fields["frames"] = list(grid.frames)
    if grid.labels:
        fields["colours"] = colours_of(grid.labels)
    if extent := grid.extent:
        edges = extent._asdict()
        fields["extent"] = {"onGlobe": edges.pop("on_globe"), **edges}
    return fields
