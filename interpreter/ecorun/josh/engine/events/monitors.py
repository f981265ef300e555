"""What a run notes about a task that has just been done: its time, its range and lost values."""

from collections.abc import Sequence
from time import perf_counter

import numpy as np

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.josh.program.model import Attribute
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import CONSTANT, Many
from ecorun.josh.engine.events.call import CompiledHandler, EventView
from ecorun.josh.engine.events.readings import values_read
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.ports import Replicate

_HELP_MISSING = (
    "a value goes missing where data has a gap, and as the `mean`, `min` or `max` of nothing; "
    "give that case a value of its own, as in `mean(Trees.height) if count(Trees) > 0 else 0 m`"
)
_HELP_INFINITE = "it has outgrown the largest number, about 1e308; check its rate, or `limit` it"


def note_time(
    state: RunState, handler: CompiledHandler, began: float, timed_before: float
) -> float:
    """Adds a call to the profile, without the time of other handlers that it set off."""
    seconds = perf_counter() - began - (state.timed_seconds - timed_before)
    state.timed_seconds += seconds
    timings, name = state.replicates[0].timings, handler.source.name
    timings[name] = timings.get(name, 0.0) + seconds
    return seconds


def note_range(
    replicate: Replicate, attribute: Attribute, batch: Batch, selection: Selection
) -> None:
    """Widens the range of the attribute's values that the editor shows after a run."""
    column = batch.now.get(attribute.name)
    kind, shape = attribute.type[:2]
    if column is None or kind is not Kind.NUMBER or shape is Shape.VIRTUAL or not selection.size:
        return
    value, rows = column.value.narrow(selection.rows), selection.rows
    is_plain = isinstance(value, Many) or (value.level is CONSTANT and column.unset is None)
    numbers = value.data if is_plain else selection.spread(value).data
    if column.unset is not None and not isinstance(value, Many):
        numbers = numbers[~(column.unset if rows is None else column.unset[rows])]
    low, high = float(numbers.min(initial=np.inf)), float(numbers.max(initial=-np.inf))
    if not np.isfinite(low + high):
        finite = numbers[np.isfinite(numbers)]
        low, high = float(finite.min(initial=np.inf)), float(finite.max(initial=-np.inf))
    if low <= high:
        least, greatest = replicate.ranges.get(attribute.symbol, (low, high))
        replicate.ranges[attribute.symbol] = min(low, least), max(high, greatest)


def warn_of_lost_value(
    event: EventView, batch: Batch, fired: Sequence[tuple[CompiledHandler, Partial]]
) -> None:
    """Warns of the first value in each world that stops being a finite number.

    Later ones mostly follow from the first, so they get no warning of their own.
    """
    state, name = event.state, fired[0][0].attribute
    value = batch.now[name].value
    if np.isfinite(value.data.sum()) or state.sightings.is_everywhere(Code.LOST_VALUE):
        return
    numbers = batch.all_rows.spread(value).data
    setters = np.full(batch.size, -1)
    for index, (_, (where, _)) in enumerate(fired):
        setters[... if where.rows is None else where.rows] = index
    lost = ~np.isfinite(numbers) & (setters >= 0)
    if batch.alive is not None:
        lost &= batch.alive
    if (old := batch.before.get(name)) is not None:
        lost &= np.isfinite(batch.all_rows.spread(old.value).data)
    rows = np.flatnonzero(lost)
    for _, first in state.sightings.note(Code.LOST_VALUE, batch.cells[rows]):
        row = int(rows[first])
        handler = fired[setters[row]][0]
        state.warn(_lost_value(event, batch, handler, row, numbers[row]), batch, name, row)


def _lost_value(
    event: EventView, batch: Batch, handler: CompiledHandler, row: int, number: float
) -> Diagnostic:
    what, advice = ("missing", _HELP_MISSING) if np.isnan(number) else ("infinite", _HELP_INFINITE)
    state = event.state
    place = state.whereabouts(batch.entity, int(batch.cells[row]))
    read = values_read(state, handler.source, batch, row, event.sees_as_before, is_stored=True)
    message = f"`{handler.attribute}` became {what} {place}, and `prior` carries that on"
    return Diagnostic(
        Severity.WARNING, Code.LOST_VALUE, handler.source.span, message, related=read, help=advice
    )
