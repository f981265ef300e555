"""Working out one attribute in one event: its handlers in order, each for those it applies to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecolang.josh.program.model import Attribute
from ecolang.josh.program.types import Kind, Shape
from ecorun.job import RunError
from ecorun.josh.engine.arrays.askers import TooWideError
from ecorun.josh.engine.arrays.memory import NoRoomError
from ecorun.josh.engine.arrays.values import ROW, Many, Value
from ecorun.josh.engine.world.call import Call, Guard, Routine
from ecorun.josh.engine.world.population import holds
from ecorun.josh.engine.world.scope import Part, Scope
from ecorun.josh.engine.world.state import World

if TYPE_CHECKING:
    from ecorun.josh.engine.world.rounds import Turn

SMALLER = "use a coarser grid, or let each agent stand for many, as with `sampling = 1%`"
_ROWS_PER_BATCH_SIZE = 500_000


class Task(NamedTuple):
    attribute: Attribute
    routines: Mapping[str | None, Sequence[Routine]]
    """By origin."""
    rank: int
    """Its place in the event's order of work, after all that it reads."""
    knot: int | None
    """If it is one of several tasks that may read one another, the first rank among them."""


def too_large(world: World, span: Span, error: NoRoomError | MemoryError) -> RunError:
    reason = str(error) if isinstance(error, NoRoomError) else "there is not enough memory"
    message = f"{reason}, {world.clock}"
    return RunError(Diagnostic(Severity.ERROR, Code.TOO_LARGE, span, message, help=SMALLER))


def perform(task: Task, turn: Turn, scope: Scope) -> None:
    cohort, world, attribute = turn.cohort, turn.round.world, task.attribute
    routines = task.routines.get(cohort.origin) or task.routines.get(None)
    if not routines:
        return
    holding = holds(attribute.type)
    outer_bound, world.space.batch_members = world.space.batch_members, None
    seconds = 0.0
    parts: list[Part] = []
    try:
        for routine in routines:
            state = routine.handler.state
            askers = scope if state is None else turn.in_state(state, scope)
            if askers is None:
                continue
            if parts and routine.reads_so_far:
                cohort.store(attribute.name, parts, holding)
                parts = []
            began, nested = perf_counter(), world.timed_seconds
            call = Call(routine, turn.round, cohort)
            found = _run(call, _with_the_dead(call, askers), task.knot is None)
            if world.replicate.profile:
                seconds += _note_time(world, routine, began, nested)
            parts += found
            turn.round.reshuffled |= holding and bool(found)
        if parts:
            cohort.store(attribute.name, parts, holding)
    except (NoRoomError, MemoryError) as error:
        raise too_large(world, routine.handler.span, error) from None
    world.space.batch_members = outer_bound
    if world.replicate.profile:
        durations = world.populations[cohort.entity.name].durations
        durations[attribute.name] = 1000 * seconds / max(1, scope.size)
    if world.replicate.track_ranges:
        _note_range(world, attribute, turn, scope)


def _with_the_dead(call: Call, askers: Scope) -> Scope:
    """Cheap work is done for a few dead rows too, which saves picking out the living."""
    cohort = call.cohort
    if not call.routine.is_cheap or askers is not cohort.living or cohort.alive is None:
        return askers
    if 2 * askers.size < cohort.size:
        return askers
    call.guards.append(Guard(cohort.everyone, Value(ROW, cohort.alive), True))
    return cohort.everyone


def _run(call: Call, scope: Scope, divisible: bool) -> list[Part]:
    """Askers that would list too much at once are served in batches, with the same draws."""
    routine, space = call.routine, call.world.space
    if not (divisible and routine.repeatable and call.cohort.size > 1):
        return routine.run(call, scope)
    # Each batch repeats what is worked out for whole cells, so batches grow with the population.
    bound = call.world.tuning.batch_members * max(1, call.cohort.size // _ROWS_PER_BATCH_SIZE)
    states = {key: stream.bit_generator.state for key, stream in routine.streams.items()}
    space.batch_members = bound
    try:
        return routine.run(call, scope)
    except TooWideError as error:
        batches = np.array_split(np.arange(scope.size), error.batches)
    finally:
        space.batch_members = None
    for key, stream in list(routine.streams.items()):
        if key in states:
            stream.bit_generator.state = states[key]
        else:
            del routine.streams[key]
    call.constants.clear()
    return [
        part
        for batch in batches
        for part in _run(Call(routine, call.round, call.cohort), scope.pick(batch), divisible)
    ]


def _note_time(world: World, routine: Routine, began: float, timed_before: float) -> float:
    """Time spent on other handlers, on demand or for the newborn, counts as theirs."""
    seconds = perf_counter() - began - (world.timed_seconds - timed_before)
    world.timed_seconds += seconds
    timings, name = world.replicate.timings, routine.handler.name
    timings[name] = timings.get(name, 0.0) + seconds
    return seconds


def _note_range(world: World, attribute: Attribute, turn: Turn, scope: Scope) -> None:
    column = turn.cohort.now.get(attribute.name)
    kind, shape = attribute.type[:2]
    if column is None or kind is not Kind.NUMBER or shape is Shape.VIRTUAL or not scope.size:
        return
    value = column.value.narrow(scope.rows)
    numbers = value.data if isinstance(value, Many) else scope.spread(value).data
    if column.unset is not None and not isinstance(value, Many):
        numbers = numbers[~(column.unset if scope.rows is None else column.unset[scope.rows])]
    numbers = numbers[np.isfinite(numbers)]
    if len(numbers):
        low, high = float(numbers.min()), float(numbers.max())
        least, greatest = world.replicate.ranges.get(attribute.symbol, (low, high))
        world.replicate.ranges[attribute.symbol] = min(low, least), max(high, greatest)
