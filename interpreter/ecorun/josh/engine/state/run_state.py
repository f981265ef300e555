"""Everything that a run changes, as one value that can be copied between events."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ecolang.core import limits
from ecolang.core.diagnostics import Diagnostic
from ecolang.josh.program.model import DEFAULT_STATE, INIT, STATE, Entity, EntityKind
from ecorun.josh.engine.arrays import memory
from ecorun.josh.engine.arrays.groups import Groups
from ecorun.josh.engine.arrays.streams import Stream, StreamKey
from ecorun.josh.engine.arrays.texts import Texts
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, ROW, Many, Value, no_members
from ecorun.josh.engine.kernels.formulas import Formulas
from ecorun.josh.engine.state.batches import ID, Batch, Column
from ecorun.josh.engine.state.references import ReferenceCodec
from ecorun.josh.engine.state.schema import Schema
from ecorun.josh.engine.state.sightings import Sightings
from ecorun.josh.engine.state.tables import Table
from ecorun.josh.ports import Indices, Replicate, Site

_BYTES_PER_ENTITY = 64  # An entity needs a row number, a cell, and a handler's temporaries.
_BYTES_PER_ATTRIBUTE = 16  # An attribute has a value before an event, and one after it.
_MOST_STACKED_ROWS = 200_000
"""Stacking gains nothing for tables larger than this, and would only cost memory."""


@dataclass
class Clock:
    step: int
    """The step, numbered as `steps.low` is."""
    phase: str
    data_step: int
    """The step whose data is read. It differs from `step` during spin-up and spin-down."""
    prior_data_step: int
    count: int = 0
    """`meta.stepCount`."""
    started: bool = False
    event: str = INIT
    position: int = 0
    """How many events have run."""

    def __str__(self) -> str:
        return f"at step {self.step}" if self.started else f"during init (before step {self.step})"


class RunState:
    def __init__(self, schema: Schema, texts: Texts, replicates: Sequence[Replicate]) -> None:
        """`replicates` has one for each world. Copies of the state share them."""
        self.schema = schema
        self.space = schema.space
        self.replicates = replicates
        simulation = schema.simulation
        spinup = simulation.spinup.steps if simulation.spinup else 0
        first = simulation.first_step
        self.clock = Clock(first - spinup, "spinup" if spinup else "observed", first, first - 1)
        self.tables = {name: Table(entity) for name, entity in schema.entities.items()}
        self.texts = texts.copy()
        self.formulas = Formulas()
        self.streams: dict[StreamKey, Stream] = {}
        self.births = 0
        """How many batches were made during the present event."""
        self.next_ids = np.zeros(len(replicates), np.int64)
        self.failed_assertions: set[tuple[str, str]] = set()
        """The assertions that have been reported, by entity and name."""
        self.sightings = Sightings(self.space)
        self.timed_seconds = 0.0
        """The time that the profile has accounted for so far."""
        self._seeds = [(replicate.seed, replicate.number) for replicate in replicates]
        self._patches: dict[tuple[str, ...], Many] = {}

    def copy(self) -> RunState:
        """Returns a state that goes its own way. No array is copied, so this is cheap."""
        copied = copy.copy(self)
        copied.clock = replace(self.clock)
        copied.tables = {name: table.copy() for name, table in self.tables.items()}
        copied.texts, copied.formulas = self.texts.copy(), self.formulas.copy()
        copied.streams = {key: stream.copy() for key, stream in self.streams.items()}
        copied.failed_assertions = set(self.failed_assertions)
        copied.sightings = self.sightings.copy()
        copied._patches = dict(self._patches)
        return copied

    def stream(self, key: StreamKey) -> Stream:
        return self.streams.get(key) or self.streams.setdefault(key, Stream(key, self._seeds))

    def tables_of(self, *kinds: EntityKind) -> list[Table]:
        return [table for table in self.tables.values() if table.entity.kind in kinds]

    def batches(self) -> Iterator[Batch]:
        for table in self.tables.values():
            yield from table.batches

    def add_batch(self, table: Table, cells: Indices) -> Batch:
        batch = Batch(table.entity, self.space, cells, table.size)
        for name in self.schema.agent_columns[table.entity.name]:
            batch.now[name] = Column(no_members(np.intp))
        batch.now[STATE] = Column(Value(CONSTANT, self.texts.literal(DEFAULT_STATE)))
        table.batches.append(batch)
        if table.entity.kind is EntityKind.PATCH:
            self._patches.clear()
        return batch

    def require_room(self, entity: Entity, count: float) -> None:
        """Raises NoRoomError if this many more entities would pass a limit."""
        if entity.kind is EntityKind.AGENT:
            total = count + sum(table.size for table in self.tables_of(EntityKind.AGENT))
            if total > _MOST_STACKED_ROWS:
                self.space.require_alone()
            if total > limits.AGENTS:
                raise memory.NoRoomError(
                    f"creating {memory.amount(count)} of {entity.name} would make "
                    f"{memory.amount(total)} agents, and the limit is {limits.AGENTS:,}"
                )
        each = _BYTES_PER_ENTITY + _BYTES_PER_ATTRIBUTE * len(entity.attributes)
        memory.require(count * each, f"{memory.amount(count)} of {entity.name}")

    def number_newborn(self) -> None:
        """Gives an id to each agent that has none. Each world counts from 0."""
        for table in self.tables_of(EntityKind.AGENT):
            # The order of births within an event is no part of the model, but their places are.
            for batch in sorted(table.batches, key=lambda batch: batch.birthplace):
                if ID not in batch.now:
                    offsets = batch.all_rows.world_offsets
                    counts = np.diff(offsets)
                    ids = (self.next_ids - offsets[:-1]).repeat(counts) + np.arange(batch.size)
                    batch.now[ID] = Column(Value(ROW, ids))
                    self.next_ids = self.next_ids + counts

    def patches_by_cell(self, codec: ReferenceCodec) -> Many:
        """Returns for each cell a collection of its patch, if the codec allows the patch's type."""
        key = tuple(codec.entities)
        if key not in self._patches:
            references = np.full(self.space.cell_count, -1)
            for name in codec.entities:
                for batch in self.tables[name].batches:
                    if batch.size == len(references):
                        references = codec.pack(name, batch.table_rows)
                    else:
                        references[batch.cells] = codec.pack(name, batch.table_rows)
            one_each = Groups(np.arange(len(references) + 1))
            self._patches[key] = Many(CELL, references, one_each).keep(references >= 0)
        return self._patches[key]

    def living(self, codec: ReferenceCodec, members: Many) -> Many:
        """Returns the collections without the agents that have gone during this step."""
        wanted = np.ones(len(members.data), np.bool_)
        for name, positions, rows in codec.unpack(members.data):
            if (alive := self.tables[name].alive()) is not None:
                wanted[... if positions is None else positions] = alive.take(rows)
        return members.keep(wanted)

    def whereabouts(self, entity: Entity, cell: int) -> str:
        """Returns words such as `at step 3, for one Oak in the cell at x = 5, y = 15`."""
        if entity.kind is EntityKind.PATCH:
            return f"{self.clock}, in {self.schema.cell_name(cell)}"
        if entity.kind is EntityKind.AGENT:
            return f"{self.clock}, for one {entity.name} in {self.schema.cell_name(cell)}"
        return str(self.clock)

    def warn(self, warning: Diagnostic, batch: Batch, attribute: str, row: int) -> None:
        """Gives a warning about a row to the replicate that the row belongs to."""
        self.note_site(warning, batch, attribute, row)
        warnings = self.replicates[int(self.space.world_of_cell[batch.cells[row]])].warnings
        if warning not in warnings:  # A replay comes by again.
            warnings.append(warning)

    def note_site(self, finding: Diagnostic, batch: Batch, attribute: str, row: int) -> None:
        """Records where in the run a diagnostic arose, so that `why` can go back there."""
        world, cell = divmod(int(batch.cells[row]), self.space.cells_per_world)
        # The row is counted as it would be if this world ran alone.
        table_row = row - int(batch.all_rows.world_offsets[world])
        for earlier in self.tables[batch.entity.name].batches:
            if earlier.first_row < batch.first_row:
                table_row += int(np.diff(earlier.all_rows.world_offsets)[world])
        step = self.clock.step if self.clock.started else None
        site = Site(step, self.clock.position, batch.entity.name, attribute, cell, table_row)
        self.replicates[world].sites[finding] = site
