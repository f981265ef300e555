"""One replicate from beginning to end."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ecolang.josh.program.model import INIT, SETUP, EntityKind, Handler, Program, Simulation, Spin
from ecorun.job import fault
from ecorun.josh.engine.arrays.memory import NoRoomError
from ecorun.josh.engine.compiler.handlers import compile_handler, compile_tasks
from ecorun.josh.engine.frames import frame
from ecorun.josh.engine.schedule import Schedule
from ecorun.josh.engine.tuning import FASTEST, Tuning
from ecorun.josh.engine.world.call import Call, Routine
from ecorun.josh.engine.world.lifecycle import require_room, run_event
from ecorun.josh.engine.world.population import Cohort
from ecorun.josh.engine.world.rounds import Round
from ecorun.josh.engine.world.scope import Part
from ecorun.josh.engine.world.settling import settle
from ecorun.josh.engine.world.state import World
from ecorun.josh.engine.world.tasks import too_large
from ecorun.josh.ports import Frame, Replicate

_FRAMES = 20_000
_FRAMES_PER_KNOTTED_TASK = 100


def simulate(
    program: Program, simulation: Simulation, replicate: Replicate, tuning: Tuning = FASTEST
) -> Iterator[Frame]:
    """Gives a frame after every step, those of spin-up and spin-down too. Raises RunError."""
    world = World(program, simulation, replicate, tuning)
    with _working(world):
        run = _Run(world)
        run.begin()
    for count, step in enumerate(run.steps):
        with _working(world):
            run.advance(count, step)
            found = frame(world)
        yield found


@contextmanager
def _working(world: World) -> Iterator[None]:
    """Missing values and rows that no one reads pass through arithmetic without a word."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (NoRoomError, MemoryError) as error:
        raise too_large(world, world.simulation.grid.span, error) from None


class _Run:
    def __init__(self, world: World) -> None:
        self.world = world
        simulation = world.simulation
        entities = [population.entity for population in world.populations.values()]
        self.schedule = schedule = Schedule(entities, world.events)
        # Demand recurses only inside knots. Calls among Python functions use no C stack.
        depth = _FRAMES + _FRAMES_PER_KNOTTED_TASK * len(schedule.knotted)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), depth))
        world.tasks = compile_tasks(world, schedule)
        spins = {"spinup": simulation.spinup, "spindown": simulation.spindown}
        years = {phase: spin.year for phase, spin in spins.items() if spin and spin.year}
        self.years = {phase: self._compile(year) for phase, year in years.items()}
        self.spent = schedule.spent(years.values()) if world.tuning.forget else {}
        self.remembered = schedule.read_at_step_start()
        self.steps = range(world.clock.step, simulation.last_step + _steps(simulation.spindown) + 1)

    def begin(self) -> None:
        world = self.world
        singletons = [
            world.add_cohort(population, np.zeros(1, np.intp))
            for population in world.of_kind(EntityKind.SIMULATION, EntityKind.EXTERNAL)
        ]
        run_event(world, INIT, run_event(world, SETUP, singletons))
        run_event(world, INIT, run_event(world, SETUP, self._lay_patches()))
        settle(world, self.spent)

    def advance(self, count: int, step: int) -> None:
        world = self.world
        self._set_clock(count, step)
        for entity, name in self.remembered:
            for cohort in world.populations[entity].cohorts:
                if name in cohort.now:
                    cohort.at_step_start[name] = cohort.now[name]
        for event in world.simulation.events:
            run_event(world, event, list(world.cohorts()))
        settle(world, self.spent)

    def _set_clock(self, count: int, step: int) -> None:
        clock, simulation = self.world.clock, self.world.simulation
        nearest = min(max(step, simulation.first_step), simulation.last_step)
        before = clock.data_step
        clock.count, clock.step, clock.data_step, clock.started = count, step, nearest, True
        clock.phase = "observed" if step == nearest else "spinup" if step < nearest else "spindown"
        if year := self.years.get(clock.phase):
            clock.data_step = self._draw_year(year)
        clock.prior_data_step = before if count else clock.data_step

    def _draw_year(self, routine: Routine) -> int:
        clock = self.world.clock
        cohort = self.world.populations[self.world.simulation.entity].cohorts[0]
        for scope, value in self._evaluate(routine, cohort):
            year = scope.spread(value).data[0]
            if not np.isfinite(year):
                raise fault(routine.handler.span, f"the year to read data of is missing, {clock}")
            return int(np.floor(year + 1e-9))
        return clock.data_step

    def _lay_patches(self) -> list[Cohort]:
        world = self.world
        types = world.of_kind(EntityKind.PATCH)
        if not types:
            return []
        require_room(world, types[0], world.space.cell_count)
        names = [population.entity.name for population in types]
        chosen = np.full(world.space.cell_count, -1, np.int32)
        for index, population in enumerate(types):
            location = population.entity.location
            if location is None:
                continue
            here = self._locate(location, Cohort(population.entity, world.space, world.space.cells))
            if (taken := here & (chosen >= 0)).any():
                cell = int(taken.argmax())
                both = f"both {names[chosen[cell]]} and {names[index]}"
                message = f"the `location` of {both} is true in {world.cell_name(cell)}"
                raise fault(location.span, message, help="a cell can have only one type of patch")
            chosen[here] = index
        if world.simulation.default_patch in names:
            chosen[chosen < 0] = names.index(world.simulation.default_patch)
        cohorts = []
        for index, population in enumerate(types):
            cells = np.flatnonzero(chosen == index)
            if len(cells):
                whole = len(cells) == world.space.cell_count
                cohorts.append(world.add_cohort(population, world.space.cells if whole else cells))
        return cohorts

    def _locate(self, location: Handler, cohort: Cohort) -> np.ndarray:
        here = np.zeros(cohort.size, np.bool_)
        for scope, value in self._evaluate(self._compile(location), cohort):
            here[... if scope.rows is None else scope.rows] = scope.compact(value).data
        return here

    def _compile(self, handler: Handler) -> Routine:
        return compile_handler(self.world, self.schedule, handler, "")

    def _evaluate(self, routine: Routine, cohort: Cohort) -> list[Part]:
        """Runs a handler that belongs to no event."""
        return routine.run(Call(routine, Round(self.world, SETUP), cohort), cohort.everyone)


def _steps(spin: Spin | None) -> int:
    return spin.steps if spin else 0
