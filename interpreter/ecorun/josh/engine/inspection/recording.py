"""Runs one event and records it: which handlers fired for whom, and all that some entities read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ecolang.core.diagnostics import Diagnostic
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import REMOVE, Handler
from ecorun.job import RunError
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import Value
from ecorun.josh.engine.events.call import EventView, HandlerCall
from ecorun.josh.engine.inspection.snapshots import Snapshot, place_of, read_column, stamp_in
from ecorun.josh.engine.inspection.values import Members, Ref, Seen, decoded
from ecorun.josh.engine.run import Run
from ecorun.josh.engine.state import stamps
from ecorun.josh.engine.state.batches import ID, Batch, Column
from ecorun.josh.ports import Indices, Slice

MEMBERS_FOLLOWED = 12
"""Of a collection that was read, this many members can be followed back, and its extremes."""


class Source(NamedTuple):
    """One entity's attribute, as a read found it."""

    ref: Ref
    value: Seen
    set_at: stamps.Stamp | None
    lost_at: stamps.Stamp | None


@dataclass
class Evaluation:
    """One call of a handler, for one entity."""

    handler: Handler
    attribute: str
    event: str
    ref: Ref
    values: dict[ir.Expr, Seen] = field(default_factory=dict)
    """What each node that was reached gave."""
    sources: dict[ir.Expr, list[Source]] = field(default_factory=dict)
    """For each read of an attribute, some or all of the entities that it came from."""
    slices: dict[ir.Expr, Slice] = field(default_factory=dict)
    """For each read of data, the part that was read."""
    fired: bool = False
    result: Seen = None
    faulted: bool = False


@dataclass
class Firing:
    """All the calls of one handler in one event."""

    handler: Handler
    entity: str
    attribute: str
    event: str
    rows: list[tuple[EventView, Indices]] = field(default_factory=list)
    """The rows for which it gave a value. Each batch of newborn has an event of its own."""


class _Columns(NamedTuple):
    before: dict[str, Column]
    now: dict[str, Column]
    living: Selection | None
    alive: Bools | None


class Recording:
    """Runs the next event of `run`, which is spoilt afterwards if the event faults."""

    def __init__(
        self, run: Run, followed: Collection[Ref] = (), list_firings: bool = False
    ) -> None:
        self.evaluations: list[Evaluation] = []
        """Those of the followed entities, in the order in which they ended."""
        self.firings: dict[tuple[str, str], Firing] = {}
        self.fault: Diagnostic | None = None
        self._run, self._followed, self._lists_firings = run, followed, list_firings
        self._open: dict[HandlerCall, list[Ref]] = {}
        self._seen: dict[EventView, dict[tuple[str, int], _Columns]] = {}
        self._whole: list[EventView] = []
        try:
            run.run_handlers(self)
        except RunError as error:
            self.fault = error.diagnostic
            run.state.number_newborn()
            for call in reversed(list(self._open)):
                self._note(call, [], faulted=True)
        self._state = run.state.copy()

    def snapshot(self, event: EventView | None = None) -> Snapshot:
        """Returns the view from one of the events in `firings`, or from the event as a whole."""
        state, views = self._state.copy(), []
        while event is not None:
            views.append(self._seen.get(event, {}))
            event = event.outer
        for batch in state.batches():
            key = (batch.entity.name, batch.first_row)
            if seen := next((view[key] for view in views if key in view), None):
                batch.before, batch.now, batch.living, batch.alive = seen._replace(
                    now=seen.now | {name: batch.now[name] for name in [ID] if name in batch.now}
                )
            elif not views and not self.fault:
                wholes = (self._seen[whole] for whole in reversed(self._whole))
                batch.before = next((s[key].before for s in wholes if key in s), batch.before)
        return Snapshot(self._run.plan, state)

    def call_began(self, call: HandlerCall, selection: Selection) -> None:
        batch = call.batch
        own = (ref for ref in self._followed if ref.entity == batch.entity.name)
        if refs := [ref for ref in own if _includes(selection, batch, ref)]:
            call.trace, self._open[call] = {}, refs

    def call_abandoned(self, call: HandlerCall) -> None:
        self._open.pop(call, None)

    def call_ended(self, call: HandlerCall, results: list[Partial]) -> None:
        if call in self._open:
            self._note(call, results, faulted=False)
        if self._lists_firings and call.handler.attribute in call.batch.entity.attributes:
            handler, batch, event = call.handler, call.batch, call.event
            for selection, _ in results:
                rows = np.arange(batch.size) if selection.rows is None else selection.rows
                rows = rows if batch.alive is None else rows[batch.alive[rows]]
                if len(rows):
                    new = Firing(handler.source, batch.entity.name, handler.attribute, event.name)
                    firing = self.firings.setdefault((handler.source.name, event.name), new)
                    firing.rows.append((event, batch.first_row + rows))

    def event_ended(self, event: EventView) -> None:
        seen = self._seen[event] = {}
        for batch in event.state.batches():
            as_before = event.sees_as_before(batch)
            if as_before or event.takes_part(batch):
                now = batch.before if as_before else batch.now
                key = (batch.entity.name, batch.first_row)
                seen[key] = _Columns(batch.before, now, batch.living, batch.alive)
        if event.outer is None and event.name != REMOVE:
            self._whole.append(event)

    def _note(self, call: HandlerCall, results: list[Partial], faulted: bool) -> None:
        handler, batch = call.handler, call.batch
        for ref in self._open.pop(call):
            noted = Evaluation(
                handler.source, handler.attribute, call.event.name, ref, faulted=faulted
            )
            with np.errstate(all="ignore"):
                for node, partials in (call.trace or {}).items():
                    if (value := _value_for(batch, ref, partials)) is not None:
                        noted.values[node] = decoded(call.state, node.type, value)
                for node, selection, wanted in call.slices:
                    if _includes(selection, batch, ref):
                        noted.slices[node] = wanted
                for node in noted.values:
                    if isinstance(node, ir.Read):
                        noted.sources[node] = _sources(call, noted, node)
                if (value := _value_for(batch, ref, results)) is not None:
                    of = batch.entity.attributes[handler.attribute].type
                    noted.fired, noted.result = True, decoded(call.state, of, value)
            self.evaluations.append(noted)


def _includes(selection: Selection, batch: Batch, ref: Ref) -> bool:
    row = ref.row - batch.first_row
    return 0 <= row < batch.size and (selection.rows is None or row in selection.rows)


def _value_for(batch: Batch, ref: Ref, partials: Sequence[Partial]) -> Value | None:
    for partial in reversed(partials):
        if _includes(partial.selection, batch, ref):
            alone = batch.all_rows.pick(np.array([ref.row - batch.first_row]))
            return alone.spread(partial.narrowed_to(alone))
    return None


def _sources(call: HandlerCall, evaluation: Evaluation, node: ir.Read) -> list[Source]:
    whose, value = evaluation.values.get(node.of, evaluation.ref), evaluation.values[node]
    refs = [whose]
    if isinstance(whose, Members):
        is_paired = isinstance(value, Members) and len(value) == len(whose)
        extremes = value.extremes() if is_paired and isinstance(value, Members) else ()
        indices = sorted({*range(min(len(whose), MEMBERS_FOLLOWED)), *extremes})
        refs = [whose[index] for index in indices]
    found = (_source(call, ref, node) for ref in refs if isinstance(ref, Ref))
    return [source for source in found if source]


def _source(call: HandlerCall, ref: Ref, node: ir.Read) -> Source | None:
    batch, row = place_of(call.state, ref)
    # The read has had its value worked out already, and asking for no rows sets nothing off.
    value, set_at, lost_at = (
        call.event.column(batch, prefix + node.attribute, node.time, np.empty(0, np.intp))
        for prefix in ("", stamps.SET, stamps.LOST)
    )
    if value is None or (value.unset is not None and value.unset[row]):
        return None
    when = (stamp_in(call.state, batch, column, row) for column in (set_at, lost_at))
    return Source(ref, read_column(call.state, batch, node.attribute, value, row), *when)
