"""A plan: a simulation compiled once for any number of runs, none of which changes it."""

import sys
from collections.abc import Mapping
from typing import NamedTuple

from ecolang.josh.program.dependencies import AttributeKey
from ecolang.josh.program.expressions import Literal
from ecolang.josh.program.model import EXPORT, INIT, STATE, EntityKind, Program, Simulation, Spin
from ecorun.josh.engine.arrays.texts import Texts
from ecorun.josh.engine.compiler.context import Environment
from ecorun.josh.engine.compiler.handlers import compile_handler, compile_tasks
from ecorun.josh.engine.compiler.schedule import Schedule
from ecorun.josh.engine.state import stamps
from ecorun.josh.engine.state.schema import Schema
from ecorun.josh.engine.tuning import FASTEST, Tuning
from ecorun.josh.ports import Floats

_STACK_FRAMES = 20_000
_STACK_FRAMES_PER_TASK_IN_CYCLE = 100


class Moment(NamedTuple):
    """One event of the run as a whole. All that happens before the first step counts as `init`."""

    step: int | None
    event: str


class Plan:
    def __init__(
        self,
        schema: Schema,
        varied: Mapping[Literal, Floats] | None = None,
    ) -> None:
        self.schema = schema
        inspectable = schema.is_inspectable
        simulation, entities = schema.simulation, schema.entities
        schedule = Schedule(entities.values(), schema.events)
        # Demand recurses only inside cycles. Calls among Python functions use no C stack.
        depth = _STACK_FRAMES + _STACK_FRAMES_PER_TASK_IN_CYCLE * len(schedule.in_cycles)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), depth))
        self.environment = Environment(schema, Texts(), schedule.in_cycles, varied or {})
        self.tasks = compile_tasks(self.environment, schedule)
        spins = {"spinup": simulation.spinup, "spindown": simulation.spindown}
        years = {phase: spin.year for phase, spin in spins.items() if spin and spin.year}
        if years:
            schema.space.require_alone()  # Each world would need a clock of its own.
        self.spin_years = {
            phase: compile_handler(self.environment, entities[simulation.entity], year)
            for phase, year in years.items()
        }
        self.locations = {
            name: compile_handler(self.environment, entity, entity.location, "location")
            for name, entity in entities.items()
            if entity.location
        }
        forgets = schema.tuning.forget and not inspectable
        self.overwritten = schedule.overwritten(years.values()) if forgets else {}
        self.read_at_step_start = schedule.read_at_step_start()
        if inspectable:
            self.read_at_step_start = {
                AttributeKey(entity.name, prefix + name)
                for entity in entities.values()
                for name in (*entity.attributes, STATE)
                for prefix in ("", stamps.SET, stamps.LOST)
            }
        self.numbers_agents = inspectable or any(
            entity.kind is EntityKind.AGENT and name.startswith(EXPORT)
            for entity in entities.values()
            for name in entity.attributes
        )
        first, last = simulation.first_step, simulation.last_step
        self.steps = range(
            first - _length(simulation.spinup), last + _length(simulation.spindown) + 1
        )
        self.event_count = 1 + len(self.steps) * len(simulation.events)

    def moment(self, position: int) -> Moment:
        """Returns the event that comes after `position` others."""
        if position == 0:
            return Moment(None, INIT)
        events = self.schema.simulation.events
        count, index = divmod(position - 1, len(events))
        return Moment(self.steps[count], events[index])


def compile_plan(
    program: Program, simulation: Simulation, tuning: Tuning = FASTEST, inspectable: bool = False
) -> Plan:
    """Compiles a plan for one world."""
    return Plan(Schema(program, simulation, tuning, 1, inspectable))


def _length(spin: Spin | None) -> int:
    return spin.steps if spin else 0
