"""A run: a plan and a state, which goes forward one event at a time and can be copied."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ecolang.josh.program.model import INIT, SETUP, EntityKind, Program, Simulation
from ecorun.job import fault
from ecorun.josh.engine.arrays.memory import NoRoomError
from ecorun.josh.engine.events.call import CompiledHandler, Observer
from ecorun.josh.engine.events.event import Event
from ecorun.josh.engine.events.patches import lay_patches
from ecorun.josh.engine.events.step_before import look_back
from ecorun.josh.engine.events.tasks import call_handler, too_large
from ecorun.josh.engine.frames import frame_of
from ecorun.josh.engine.idle_lines import note_idle_lines
from ecorun.josh.engine.plan import Moment, Plan, compile_plan
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.compaction import compact
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.tuning import FASTEST, Tuning
from ecorun.josh.ports import Frame, Replicate


def simulate(
    program: Program, simulation: Simulation, replicate: Replicate, tuning: Tuning = FASTEST
) -> Iterator[Frame]:
    """Yields a frame after every step, those of spin-up and spin-down too. Raises RunError."""
    run = Run(compile_plan(program, simulation, tuning), [replicate])
    while run.upcoming:
        run.run_step()
        yield run.frame()


class Run:
    """After a method has raised, the run is spoilt. Go on from a copy that was made before."""

    def __init__(self, plan: Plan, replicates: Sequence[Replicate]) -> None:
        self.plan = plan
        self.state = RunState(plan.schema, plan.environment.texts, replicates)

    @property
    def position(self) -> int:
        return self.state.clock.position

    def copy(self) -> Run:
        """Returns a run that will give the same results from here on, whatever this one does."""
        copied = copy.copy(self)
        copied.state = self.state.copy()
        return copied

    @property
    def upcoming(self) -> Moment | None:
        """The next event, or None at the end."""
        return self.plan.moment(self.position) if self.position < self.plan.event_count else None

    def run_step(self) -> None:
        """Runs events until a step has ended."""
        last = self.plan.schema.simulation.events[-1]
        self.run_event()
        while self.state.clock.event != last or not self.state.clock.started:
            self.run_event()

    def run_event(self) -> None:
        self.run_handlers()
        self.finish_event()

    def run_handlers(self, observer: Observer | None = None) -> None:
        """Runs the next event, but leaves every entity in its row until `finish_event`."""
        with self._working():
            self._run_handlers(observer)

    def finish_event(self) -> None:
        if self.position % len(self.plan.schema.simulation.events) == 0:
            with self._working():
                compact(self.state, self.plan.overwritten)
        self.state.clock.position += 1
        if self.upcoming is None:
            note_idle_lines(self.state)

    def frame(self) -> Frame:
        """Returns the exports of the step that has just ended."""
        with self._working():
            return frame_of(self.state)

    @contextmanager
    def _working(self) -> Iterator[None]:
        """Lets missing values, and rows that nothing reads, pass through arithmetic unremarked."""
        try:
            with np.errstate(all="ignore"):
                yield
        except (NoRoomError, MemoryError) as error:
            raise too_large(self.state, self.plan.schema.simulation.grid.span, error) from None

    def _run_handlers(self, observer: Observer | None) -> None:
        state, (step, name) = self.state, self.plan.moment(self.position)
        state.clock.event = name

        def run(event: str, batches: list[Batch]) -> list[Batch]:
            return Event(event, state, self.plan.tasks, observer).run(batches)

        if step is None:
            singletons = state.tables_of(EntityKind.SIMULATION, EntityKind.EXTERNAL)
            cells = state.space.world_starts[:-1]
            run(INIT, run(SETUP, [state.add_batch(table, cells) for table in singletons]))
            look_back(state, self.plan.tasks, self.plan.read_at_step_start)
            run(INIT, run(SETUP, lay_patches(state, self.plan.locations)))
        else:
            if name == self.plan.schema.simulation.events[0]:
                self._begin_step(step)
            run(name, list(state.batches()))
        if self.plan.numbers_agents:
            state.number_newborn()

    def _begin_step(self, step: int) -> None:
        state, simulation = self.state, self.plan.schema.simulation
        clock, count = state.clock, step - self.plan.steps.start
        nearest = min(max(step, simulation.first_step), simulation.last_step)
        before = clock.data_step
        clock.count, clock.step, clock.data_step, clock.started = count, step, nearest, True
        clock.phase = "observed" if step == nearest else "spinup" if step < nearest else "spindown"
        if year := self.plan.spin_years.get(clock.phase):
            clock.data_step = self._draw_year(year)
        clock.prior_data_step = before if count else clock.data_step - 1
        for entity, name in self.plan.read_at_step_start:
            for batch in state.tables[entity].batches:
                if name in batch.now:
                    batch.at_step_start[name] = batch.now[name]
        if not count:
            look_back(state, self.plan.tasks, self.plan.read_at_step_start)

    def _draw_year(self, handler: CompiledHandler) -> int:
        """Returns the step whose data a step of spin-up or spin-down reads."""
        state = self.state
        (batch,) = state.tables[self.plan.schema.simulation.entity].batches
        for selection, value in call_handler(
            handler, Event(SETUP, state, {}), batch, batch.all_rows
        ):
            year = selection.spread(value).data[0]
            if not np.isfinite(year):
                message = f"the year to read data of is missing, {state.clock}"
                raise fault(handler.source.span, message)
            return int(np.floor(year + 1e-9))
        return state.clock.data_step
