"""A snapshot: the entities as the handlers of one event saw them, once those had all run."""

from collections.abc import Iterator

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program.expressions import Read, Time
from ecolang.josh.program.model import SETUP, STATE, EntityKind, Handler
from ecolang.josh.program.types import Kind, Type
from ecolang.josh.program.walk import is_self, nodes_of
from ecorun.job import RunError
from ecorun.josh.engine.arrays.partials import merged
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import ROW, Many, Value
from ecorun.josh.engine.compiler.handlers import compile_handler
from ecorun.josh.engine.events.event import Event
from ecorun.josh.engine.events.tasks import call_handler
from ecorun.josh.engine.inspection.values import Individual, Ref, Seen, decoded
from ecorun.josh.engine.plan import Plan
from ecorun.josh.engine.state import stamps
from ecorun.josh.engine.state.batches import ID, Batch, Column
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.ports import Indices, Replicate

_WATCH = "watched"


class UnsetError(Exception):
    """The attribute has no value yet."""


class Snapshot:
    def __init__(self, plan: Plan, state: RunState) -> None:
        """The state must not run on while the snapshot is in use."""
        self.plan = plan
        self.state = state

    def find(self, individual: Individual) -> Ref | None:
        """Finds an entity, even one that was removed earlier in this step."""
        return find(self.state, individual)

    def agent(self, agent_id: int) -> Ref | None:
        return find_agent(self.state, agent_id)

    def individual(self, ref: Ref) -> Individual:
        batch, row = place_of(self.state, ref)
        ids = batch.now.get(ID)
        agent_id = None if ids is None else int(batch.entries(ids.value, np.array([row])).data[0])
        return Individual(ref.entity, int(batch.cells[row]), agent_id)

    def living(self, entity: str, cell: int | None = None) -> Indices:
        """Returns the rows of the living entities of one name, in one cell or in all."""
        found = [np.empty(0, np.intp)]
        for batch in self.state.tables[entity].batches:
            rows = np.arange(*((0, batch.size) if cell is None else _rows_in_cell(batch, cell)))
            found.append(
                batch.first_row + (rows if batch.alive is None else rows[batch.alive[rows]])
            )
        return np.concatenate(found)

    def is_alive(self, ref: Ref) -> bool:
        batch, row = place_of(self.state, ref)
        return batch.alive is None or bool(batch.alive[row])

    def patch(self, cell: int) -> Ref | None:
        names = (table.entity.name for table in self.state.tables_of(EntityKind.PATCH))
        return next(filter(None, (self.find(Individual(name, cell)) for name in names)), None)

    def birthplace(self, ref: Ref) -> str:
        """Names the handler that made an agent. It is known only in the step of its birth."""
        return place_of(self.state, ref)[0].birthplace.rpartition(" ")[0]

    def read(self, ref: Ref, attribute: str, prior: bool = False) -> Seen:
        """Raises UnsetError."""
        batch, row = place_of(self.state, ref)
        column = (batch.before if prior else batch.now).get(attribute)
        if column is None or (column.unset is not None and column.unset[row]):
            raise UnsetError
        return read_column(self.state, batch, attribute, column, row)

    def stamp(self, ref: Ref, attribute: str, kind: str = stamps.SET) -> stamps.Stamp | None:
        batch, row = place_of(self.state, ref)
        return stamp_in(self.state, batch, batch.now.get(kind + attribute), row)

    def evaluate(self, handler: Handler, of: Type, ref: Ref) -> Seen:
        """Runs a handler that is no part of the model for one entity. Raises RunError."""
        state = self._scratch()
        batch, row = place_of(state, ref)
        selection = batch.all_rows.pick(np.array([row]))
        return decoded(state, of, self._call(state, handler, of, batch, selection))

    def first_where(self, condition: Handler, entity: str, rows: Indices) -> Ref | None:
        """Finds the first of some rows, by cell, for which a condition holds. Raises RunError.

        It does not hold for an entity that lacks a value for something that the condition reads.
        """
        state, found = self._scratch(), []
        for batch in list(state.tables[entity].batches):
            wanted = np.zeros(batch.size, np.bool_)
            own = rows - batch.first_row
            wanted[own[(own >= 0) & (own < batch.size)]] = True
            for node in nodes_of(condition.statements):
                if isinstance(node, Read) and is_self(node.of):
                    columns = batch.before if node.time is Time.PRIOR else batch.now
                    if (column := columns.get(node.attribute)) and column.unset is not None:
                        wanted &= ~column.unset
            if selection := batch.all_rows.where(Value(ROW, wanted)):
                try:
                    holds = self._call(state, condition, Type(Kind.TRUTH), batch, selection).data
                except RunError as error:
                    if error.diagnostic.code is Code.UNSET_READ:
                        continue
                    raise
                if holds.any():
                    row = int(np.flatnonzero(wanted)[holds.argmax()])
                    found.append(Ref(entity, batch.first_row + row))
        return min(found, key=self.individual, default=None)

    def prior_holders(self, ref: Ref) -> Iterator[tuple[Ref, str]]:
        """Yields each entity and attribute that held an agent as the event began."""
        for batch in self.state.batches():
            name = batch.entity.name
            for attribute in self.state.tables[name].holding:
                codec = self.state.schema.agent_columns[name][attribute]
                held = batch.all_rows.spread(batch.before[attribute].value)
                if ref.entity in codec.entities and isinstance(held, Many):
                    is_it = held.data == codec.pack(ref.entity, np.array([ref.row]))
                    for row in np.unique(held.groups.owners[is_it]).tolist():
                        yield Ref(name, batch.first_row + row), attribute

    def _scratch(self) -> RunState:
        """Returns a copy of the state on which draws, births and faults leave no trace."""
        state = self.state.copy()
        state.replicates = [
            Replicate(each.seed, each.number, each.layers, lambda label, text: None)
            for each in state.replicates
        ]
        return state

    def _call(
        self, state: RunState, handler: Handler, of: Type, batch: Batch, selection: Selection
    ) -> Value:
        environment = self.plan.environment._replace(texts=state.texts)
        compiled = compile_handler(environment, batch.entity, handler, _WATCH, of)
        with np.errstate(all="ignore"):
            event = Event(SETUP, state, {})
            results = call_handler(compiled._replace(is_cheap=False), event, batch, selection, True)
            return selection.spread(merged(selection, results))


def place_of(state: RunState, ref: Ref) -> tuple[Batch, int]:
    """Returns the batch of an entity, and its row in that."""
    batch = next(b for b in reversed(state.tables[ref.entity].batches) if b.first_row <= ref.row)
    return batch, ref.row - batch.first_row


def find(state: RunState, individual: Individual) -> Ref | None:
    for batch in state.tables[individual.entity].batches:
        start, end = _rows_in_cell(batch, individual.cell)
        if individual.id is None and start < end:
            return Ref(individual.entity, batch.first_row + start)
        if ID in batch.now:
            ids = batch.entries(batch.now[ID].value, np.arange(start, end)).data
            for row in np.flatnonzero(ids == individual.id).tolist():
                return Ref(individual.entity, batch.first_row + start + int(row))
    return None


def find_agent(state: RunState, agent_id: int) -> Ref | None:
    for batch in state.batches():
        if ID in batch.now:
            for row in np.flatnonzero(batch.now[ID].value.data == agent_id).tolist():
                return Ref(batch.entity.name, batch.first_row + int(row))
    return None


def read_column(state: RunState, batch: Batch, attribute: str, column: Column, row: int) -> Seen:
    of = Type(Kind.TEXT) if attribute == STATE else batch.entity.attributes[attribute].type
    return decoded(state, of, _entry(batch, column, row))


def stamp_in(state: RunState, batch: Batch, column: Column | None, row: int) -> stamps.Stamp | None:
    if column is None or (column.unset is not None and column.unset[row]):
        return None
    return stamps.decode(state.schema, int(_entry(batch, column, row).data[0]))


def _entry(batch: Batch, column: Column, row: int) -> Value:
    rows = np.array([row])
    return batch.all_rows.pick(rows).spread(column.value.narrow(rows))


def _rows_in_cell(batch: Batch, cell: int) -> tuple[int, int]:
    start, end = batch.cells.searchsorted([cell, cell + 1]).tolist()
    return start, end
