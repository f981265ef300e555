"""A task works out one attribute in one event: each handler in turn, for the rows it applies to."""

from collections.abc import Callable, Mapping, Sequence
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecolang.josh.program.model import Attribute
from ecorun.job import RunError
from ecorun.josh.engine.arrays.memory import NoRoomError
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.selections import Selection, TooManyMembersError
from ecorun.josh.engine.arrays.values import ROW, Value
from ecorun.josh.engine.events import monitors
from ecorun.josh.engine.events.call import CompiledHandler, EventView, Guard, HandlerCall
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.state.schema import holds_agents
from ecorun.josh.engine.state.stamps import stamp

HELP_TOO_LARGE = "use a coarser grid, or let each agent stand for many, as with `sampling = 1%`"
_ROWS_PER_CHUNK_SIZE = 500_000


class Task(NamedTuple):
    attribute: Attribute
    handlers: Mapping[str | None, Sequence[CompiledHandler]]
    """The handlers for agents of each origin. Those for all other rows are under None."""
    rank: int
    """Its place in the event's order of work, after all that it reads."""
    cycle: int | None
    """If it is one of several tasks that may read one another, the first rank among them."""
    carries_over: bool
    """Whether a missing value that it gives would be passed on from step to step."""


def too_large(state: RunState, span: Span, error: NoRoomError | MemoryError) -> RunError:
    reason = str(error) if isinstance(error, NoRoomError) else "there is not enough memory"
    message = f"{reason}, {state.clock}"
    return RunError(Diagnostic(Severity.ERROR, Code.TOO_LARGE, span, message, help=HELP_TOO_LARGE))


def perform(
    task: Task,
    event: EventView,
    batch: Batch,
    selection: Selection,
    in_state: Callable[[str, Selection], Selection | None],
) -> bool:
    """Calls the task's handlers and stores their results. Returns whether any of them fired."""
    state, attribute = event.state, task.attribute
    handlers = task.handlers.get(batch.origin) or task.handlers.get(None)
    if not handlers:
        return False
    replicate, holding = state.replicates[0], holds_agents(attribute.type)
    outer_limit, state.space.member_limit = state.space.member_limit, None
    seconds = 0.0
    fired: list[tuple[CompiledHandler, Partial]] = []
    stored = 0
    try:
        for handler in handlers:
            chosen = handler.source.state
            rows = selection if chosen is None else in_state(chosen, selection)
            if rows is None:
                continue
            if handler.reads_so_far and len(fired) > stored:
                batch.store(attribute.name, [result for _, result in fired[stored:]], holding)
                stored = len(fired)
            began, nested = perf_counter(), state.timed_seconds
            results = call_handler(handler, event, batch, rows, may_chunk=task.cycle is None)
            fired += [(handler, result) for result in results]
            if replicate.profile:
                seconds += monitors.note_time(state, handler, began, nested)
        if len(fired) > stored:
            batch.store(attribute.name, [result for _, result in fired[stored:]], holding)
    except (NoRoomError, MemoryError) as error:
        raise too_large(state, handler.source.span, error) from None
    finally:
        state.space.member_limit = outer_limit
    if state.schema.is_inspectable and fired:
        stamp(state, event.name, batch, attribute, [result.selection for _, result in fired])
    if task.carries_over and fired:
        monitors.warn_of_lost_value(event, batch, fired)
    if replicate.profile:
        durations = state.tables[batch.entity.name].durations
        durations[attribute.name] = 1000 * seconds / max(1, selection.size)
    if replicate.track_ranges:
        monitors.note_range(replicate, attribute, batch, selection)
    return bool(fired)


def call_handler(
    handler: CompiledHandler,
    event: EventView,
    batch: Batch,
    selection: Selection,
    may_chunk: bool = False,
) -> list[Partial]:
    """Runs a handler. Rows that would list too much at once go in chunks, with the same draws."""
    call, state = HandlerCall(handler, event, batch), event.state
    if event.observer:
        event.observer.call_began(call, selection)
    if handler.is_cheap and call.trace is None:
        selection = _with_dead_rows(call, selection)
    if may_chunk and handler.can_be_chunked and batch.size > 1:
        # Each chunk repeats what is worked out for whole cells, so chunks grow with the batch.
        scale = max(1, batch.size // _ROWS_PER_CHUNK_SIZE)
        state.space.member_limit = state.schema.tuning.chunk_members * scale
        call.streams_before = None if state.space.is_stacked else {}
    try:
        results = handler.run(call, selection)
    except TooManyMembersError as error:
        chunks = np.array_split(np.arange(selection.size), error.chunks)
    else:
        if event.observer:
            event.observer.call_ended(call, results)
        return results
    finally:
        state.space.member_limit = None
    state.streams.update(call.streams_before or {})
    call.constants.clear()
    if event.observer:
        event.observer.call_abandoned(call)
    call.trace = None
    return [
        result
        for chunk in chunks
        for result in call_handler(handler, event, batch, selection.pick(chunk), may_chunk)
    ]


def _with_dead_rows(call: HandlerCall, selection: Selection) -> Selection:
    """Widens a selection of the living to a few dead rows, which saves picking out the living."""
    batch = call.batch
    if selection is not batch.living or batch.alive is None or 2 * selection.size < batch.size:
        return selection
    call.guards.append(Guard(batch.all_rows, Value(ROW, batch.alive), True))
    return batch.all_rows
