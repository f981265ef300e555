"""Works out the grid from its corners and the size of a cell."""

import math
from typing import NamedTuple

from ecolang.core import limits
from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.source import Span
from ecolang.josh.globe import haversine
from ecolang.josh.program.model import Grid
from ecolang.josh.simulation.reading import BadSettingError, Quantity, Settings
from ecolang.josh.simulation_keys import CORNER_LENGTHS, FIRST_CORNER, SECOND_CORNER
from ecolang.josh.units.algebra import DEGREE, METRE, PLAIN, Unit, is_plain, show, unit_label
from ecolang.josh.units.known import known, spoken
from ecolang.josh.units.table import follow

_DEFAULT_SIDE = 9
_ROUNDING = 1e-9


class Corner(NamedTuple):
    y: Quantity
    x: Quantity


def read_grid(settings: Settings) -> Grid:
    size = settings.number("grid.size") or Quantity(1.0, PLAIN, settings.entity.span)
    if size.value <= 0:
        raise settings.refuse(Code.BAD_GRID, size.span, "`grid.size` must be more than zero")
    quantity = known(size.unit)
    if quantity and quantity.quantity not in ("length", "angle"):
        message = f"`grid.size` is the side of a cell, so it cannot be in {spoken(size.unit)}"
        raise settings.refuse(Code.UNIT_MISMATCH, size.span, message)
    side = _convert(settings, size, METRE)
    corners = _corners(settings)
    if corners is None:
        nine = _DEFAULT_SIDE
        unit = unit_label(size.unit)
        return Grid(nine, nine, side or size.value, 0.0, 0.0, size.value, None, size.span, unit)
    if corners[0].x.unit == DEGREE:
        return _on_globe(settings, *corners, size, side)
    return _flat(settings, *corners, size, side)


def _corners(settings: Settings) -> tuple[Corner, Corner] | None:
    first = _corner(settings, FIRST_CORNER, CORNER_LENGTHS[:2])
    second = _corner(settings, SECOND_CORNER, CORNER_LENGTHS[2:])
    if first and second:
        return first, second
    if given := first or second:
        if settings.entity.open:
            raise BadSettingError
        missing = "grid.high" if first else "grid.low"
        message = f"the grid has only one corner; give the opposite one as `{missing}`"
        raise settings.refuse(Code.BAD_GRID, given.y.span, message)
    return None


def _corner(settings: Settings, names: tuple[str, ...], lengths: tuple[str, ...]) -> Corner | None:
    """Under whichever of its names was written last."""
    given_as = [
        each for name, each in settings.entity.attributes.items() if name in names + lengths
    ]
    latest = given_as[-1].handlers[-1] if given_as else None
    for rival in (attribute.handlers[-1] for attribute in given_as[:-1]):
        is_other_half = latest and {rival.attribute, latest.attribute} == set(lengths)
        if latest and not is_other_half and rival.stanza >= latest.stanza:
            why = f", since `{latest.attribute}` gives the same corner"
            settings.ignore(rival, why, "remove one of the two")
    if latest and latest.attribute in names:
        position = settings.position(latest.attribute)
        return position and Corner(*position)
    x, y = map(settings.number, lengths)
    if x and y:
        return Corner(y, x)
    if given := x or y:
        if settings.entity.open:
            raise BadSettingError
        message = f"this corner needs `{lengths[1] if x else lengths[0]}` too"
        raise settings.refuse(Code.BAD_GRID, given.span, message)
    return None


def _on_globe(
    settings: Settings, first: Corner, second: Corner, size: Quantity, side: float | None
) -> Grid:
    corners = [_in_unit(settings, corner, DEGREE, first) for corner in (first, second)]
    for corner in corners:
        _check_on_globe(settings, corner)
    if size.unit == DEGREE:
        return _flat(settings, first, second, size, None)
    if side is None:
        side = _as_metres(settings, size)
    (lat1, lon1), (lat2, lon2) = ((each.y.value, each.x.value) for each in corners)
    width, height = haversine((lat1, lon1), (lat1, lon2)), haversine((lat1, lon1), (lat2, lon1))
    columns, rows = _cells(settings, width / side, height / side, size, second)
    # The box is the short way round, which may be across the date line.
    west = min(lon1, lon2) if abs(lon1 - lon2) <= 180 else max(lon1, lon2)
    return Grid(columns, rows, side, 0.0, 0.0, 1.0, (max(lat1, lat2), west), size.span)


def _as_metres(settings: Settings, size: Quantity) -> float:
    advice = "give it in `m` or `km`, as in `grid.size = 30 m`"
    if not settings.has("grid.size"):
        if settings.entity.open:
            raise BadSettingError
        raise settings.refuse(
            Code.BAD_GRID, size.span, "a grid in degrees needs a `grid.size`", advice
        )
    if not is_plain(size.unit):
        message = f"cannot convert a cell's size from {spoken(size.unit)} to metres"
        raise settings.refuse(Code.UNIT_MISMATCH, size.span, message, advice)
    message = "this plain number is taken to be in metres"
    settings.report(
        Diagnostic(Severity.WARNING, Code.PLAIN_NUMBER, size.span, message, help=advice)
    )
    return size.value


def _check_on_globe(settings: Settings, corner: Corner) -> None:
    latitude, longitude = corner.y.value, corner.x.value
    if abs(latitude) > 90:
        message = f"a latitude of {latitude:g} degrees is off the globe, which runs from -90 to 90"
        advice = "are `latitude` and `longitude` swapped?" if abs(longitude) <= 90 else ""
        raise settings.refuse(Code.BAD_GRID, corner.y.span, message, advice)
    if not -180 <= longitude <= 360:
        message = f"a longitude of {longitude:g} degrees is off the globe"
        advice = "longitudes run from -180 to 180, or from 0 to 360"
        raise settings.refuse(Code.BAD_GRID, corner.x.span, message, advice)


def _flat(
    settings: Settings, first: Corner, second: Corner, size: Quantity, side: float | None
) -> Grid:
    unit = first.x.unit
    quantity = known(unit)
    if quantity and quantity.quantity not in ("length", "angle"):
        message = f"a corner of the grid cannot be in {spoken(unit)}"
        raise settings.refuse(Code.UNIT_MISMATCH, first.x.span, message)
    first, second = (_in_unit(settings, corner, unit, first) for corner in (first, second))
    pitch = size.value if is_plain(unit) or is_plain(size.unit) else _convert(settings, size, unit)
    if pitch is None:
        message = f"the corners are in {spoken(unit)}, but the size is in {spoken(size.unit)}"
        raise settings.refuse(Code.UNIT_MISMATCH, size.span, message)
    xs, ys = sorted((first.x.value, second.x.value)), sorted((first.y.value, second.y.value))
    columns, rows = _cells(settings, (xs[1] - xs[0]) / pitch, (ys[1] - ys[0]) / pitch, size, second)
    side = side or _convert(settings, size._replace(value=pitch, unit=unit), METRE) or pitch
    return Grid(columns, rows, side, xs[0], ys[0], pitch, None, size.span, unit_label(unit))


def _in_unit(settings: Settings, corner: Corner, unit: Unit, first: Corner) -> Corner:
    converted = []
    for part in corner:
        plain = is_plain(part.unit) or (is_plain(unit) and part.unit != DEGREE)
        value = part.value if plain else _convert(settings, part, unit)
        if value is None:
            message = f"this corner is in {show(part.unit)}, but the other is in {show(unit)}"
            related = (Label(first.x.span, f"this is in {show(unit)}"),)
            raise settings.refuse(Code.BAD_GRID, part.span, message, related=related)
        converted.append(Quantity(value, unit, part.span))
    return Corner(*converted)


def _convert(settings: Settings, quantity: Quantity, unit: Unit) -> float | None:
    route = settings.checked.units.route(quantity.unit, unit, None)
    value = None if route is None else follow(route, quantity.value)
    return value if value or not quantity.value else None


def _cells(
    settings: Settings, across: float, down: float, size: Quantity, second: Corner
) -> tuple[int, int]:
    for extent, span, what in ((across, second.x.span, "width"), (down, second.y.span, "height")):
        if extent <= _ROUNDING:
            raise _flat_box(settings, span, what)
    if not max(across, 1) * max(down, 1) <= limits.CELLS:
        message = f"this grid has {across * down:,.0f} cells, over the limit of {limits.CELLS:,}"
        advice = "use a larger `grid.size`, or corners that are closer together"
        raise settings.refuse(Code.TOO_LARGE, size.span, message, advice)
    return math.ceil(across - _ROUNDING), math.ceil(down - _ROUNDING)


def _flat_box(settings: Settings, span: Span, what: str) -> BadSettingError:
    message = f"the grid has no {what}, since both corners have the same value here"
    return settings.refuse(Code.BAD_GRID, span, message, "give two opposite corners of the area")
