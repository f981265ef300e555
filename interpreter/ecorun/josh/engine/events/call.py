"""One call of a handler for one batch: its constants, its draws and its faults."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.josh.program.expressions import Expr, Time
from ecolang.josh.program.model import Handler
from ecorun.job import RunError
from ecorun.josh.engine.arrays.alignment import SizeError, align
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.ranks import RankTest
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.streams import Stream, StreamKey
from ecorun.josh.engine.arrays.values import Many, Value
from ecorun.josh.engine.events.readings import values_read
from ecorun.josh.engine.kernels.reductions import reduce
from ecorun.josh.engine.state.batches import Batch, Column
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.ports import Indices, Slice


class CompiledHandler(NamedTuple):
    source: Handler
    attribute: str
    run: Callable[[HandlerCall, Selection], list[Partial]]
    """Returns a partial for each `return` that some rows reached."""
    reads_so_far: bool
    """Whether it reads the value that the attribute's earlier handlers gave."""
    can_be_chunked: bool
    """Whether it may list many members, and has no effect but draws, so it can be begun again."""
    is_cheap: bool
    """Whether it always gives a value, at so little cost that it may run for dead rows too."""


class Observer(Protocol):
    """Is told what happens during an event that is being traced."""

    def call_began(self, call: HandlerCall, selection: Selection) -> None:
        """The observer sets `call.trace` if it wants the call's values."""

    def call_ended(self, call: HandlerCall, results: list[Partial]) -> None: ...

    def call_abandoned(self, call: HandlerCall) -> None:
        """The call will be made again, in chunks."""

    def event_ended(self, event: EventView) -> None: ...


class EventView(Protocol):
    """What a handler may ask of the event that it runs in."""

    name: str
    state: RunState
    observer: Observer | None

    @property
    def outer(self) -> EventView | None:
        """The event that waits for this one, while its newborn catch up."""

    def column(self, batch: Batch, name: str, time: Time, rows: Indices | None) -> Column | None:
        """Returns an attribute as a handler sees it. Only `rows` need to be worked out."""

    def takes_part(self, batch: Batch) -> bool: ...

    def sees_as_before(self, batch: Batch) -> bool:
        """Whether a handler sees the batch as it stood before the enclosing event."""

    def catch_up(self, newborn: Batch) -> None:
        """Runs the events that the newborn have missed, and adds them to this one."""


class Guard(NamedTuple):
    """A condition under which work is wanted, although it is done for all rows or members."""

    selection: Selection
    condition: Value
    wanted: bool


class FaultyValue(NamedTuple):
    position: int
    """The position in the selection of the row that met the value."""
    entry: int
    """The index of the value in its array."""


class HandlerCall:
    def __init__(self, handler: CompiledHandler, event: EventView, batch: Batch) -> None:
        self.handler = handler
        self.event = event
        self.state = event.state
        self.batch = batch
        self.constants: dict[int, Partial] = {}
        self.guards: list[Guard] = []
        self.compared: dict[Expr, tuple[Selection, Value, Value, Value]] = {}
        """In an assertion, the sides and the outcome of each comparison."""
        self.trace: dict[Expr, list[Partial]] | None = None
        """What each node gave, if the call is traced. Then no node is evaluated needlessly."""
        self.slices: list[tuple[Expr, Selection, Slice]] = []
        """The data that a traced call has read."""
        self.streams_before: dict[StreamKey, Stream] | None = None
        """While the call may have to begin again, the streams as they were before it drew."""

    def stream(self, place: int, substream: int = 0) -> Stream:
        """Returns the stream of one of the places in the handler that draw."""
        key = StreamKey(self.handler.source.name, place, substream, self.batch.birthplace)
        stream = self.state.stream(key)
        if self.streams_before is not None and key not in self.streams_before:
            self.streams_before[key] = stream.copy()
        return stream

    def first_fault(self, selection: Selection, faulty: Value) -> FaultyValue | None:
        """Finds the first row that really meets one of the values marked as faulty."""
        marks = faulty.like(np.where(faulty.data, np.arange(len(faulty.data)), np.inf))
        for condition in self._conditions(selection):
            if isinstance(condition, Many) and isinstance(marks, Many):
                with suppress(SizeError):  # Then the condition is about other members.
                    layout, (indices, wanted) = align([marks, condition], selection)
                    marks = layout.like(np.where(wanted, indices, np.inf))
        if isinstance(marks, Many):
            marks = reduce("min", marks, selection)
        first = selection.spread(marks).data
        reached = self.wanted(selection) & (first < np.inf)
        if not reached.any():
            return None
        position = int(reached.argmax())
        return FaultyValue(position, int(first[position]))

    def wanted(self, selection: Selection) -> Bools:
        """Marks the selected rows that the work in hand is really for."""
        wanted = np.ones(selection.size, np.bool_)
        for condition in self._conditions(selection):
            if isinstance(condition, Many):
                condition = reduce("sum", condition, selection)
            wanted &= selection.spread(condition).data > 0
        return wanted

    def _conditions(self, selection: Selection) -> Iterator[Value]:
        for outer, value, wanted in self.guards:
            condition = Partial(outer, value).narrowed_to(selection)
            if isinstance(condition, RankTest):
                condition = condition.list_for(selection)
            yield condition if wanted else condition.like(~condition.data)

    def has_warned(self, node: Expr, code: Code) -> bool:
        """Whether every world has had this warning, so that there is no need to look for it."""
        return self.state.sightings.is_everywhere((code, node))

    def warn(
        self,
        node: Expr,
        selection: Selection,
        doubtful: Value,
        code: Code,
        message: Callable[[int], str],
        help: str,
    ) -> None:
        """Reports a fallback, once in each world, for the first row that really takes it.

        `doubtful` marks the rows, and `message` is given that row's position in the selection.
        """
        if isinstance(doubtful, Many):
            doubtful = reduce("sum", doubtful, selection)
        positions = np.flatnonzero((selection.spread(doubtful).data > 0) & self.wanted(selection))
        cells, span = selection.cells.take(positions), self.handler.source.place(node)
        for _, first in self.state.sightings.note((code, node), cells):
            position = int(positions[first])
            place = self.state.whereabouts(self.batch.entity, int(cells[first]))
            text = f"{message(position)}, {place}"
            row = position if selection.rows is None else int(selection.rows[position])
            warning = Diagnostic(Severity.WARNING, code, span, text, help=help)
            self.state.warn(warning, self.batch, self.handler.attribute, row)

    def diagnostic(
        self,
        node: Expr,
        selection: Selection,
        position: int | None,
        message: str,
        code: Code = Code.RUN_FAULT,
        help: str = "",
    ) -> Diagnostic:
        """Builds an error for `node`.

        It names the cell of the row at `position`, or only the step if the position is None
        because the fault is the same in every row.
        """
        self.state.space.require_alone()  # The world at fault is found by running it alone.
        place = str(self.state.clock)
        if position is not None:
            place = self.state.whereabouts(self.batch.entity, int(selection.cells[position]))
        span = self.handler.source.place(node)
        found = Diagnostic(Severity.ERROR, code, span, f"{message}, {place}", help=help)
        if selection.size:
            row = position or 0
            row = row if selection.rows is None else int(selection.rows[row])
            found = found._replace(related=self._values_read(node, row))
            self.state.note_site(found, self.batch, self.handler.attribute, row)
        return found

    def _values_read(self, node: Expr, row: int) -> tuple[Label, ...]:
        source = self.handler.source
        labels = values_read(self.state, source, self.batch, row, self.event.sees_as_before)
        # What stands after the fault may not have been worked out yet.
        return tuple(label for label in labels if label.span.start < source.place(node).end)

    def fault(
        self,
        node: Expr,
        selection: Selection,
        position: int | None,
        message: str,
        code: Code = Code.RUN_FAULT,
        help: str = "",
    ) -> RunError:
        return RunError(self.diagnostic(node, selection, position, message, code, help))
