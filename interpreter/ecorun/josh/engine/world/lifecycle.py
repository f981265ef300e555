"""Births, with the events that the newborn catch up on, and the removal of those no one holds."""

from collections.abc import Iterable, Sequence

import numpy as np

from ecolang.core import limits
from ecolang.josh.program.model import INIT, REMOVE, SETUP, EntityKind
from ecorun.josh.engine.arrays import memory
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.memory import NoRoomError, amount
from ecorun.josh.engine.arrays.values import ROW, Value
from ecorun.josh.engine.world.population import Cohort, Population
from ecorun.josh.engine.world.rounds import Round
from ecorun.josh.engine.world.state import World
from ecorun.josh.ports import Indices

MOST_BIRTHS = 5_000
"""Times that `create` may make agents during one event. Only the newborn breeding get near it."""
_BYTES_PER_ENTITY = 64  # Its id, its cell, and the temporaries of a handler.
_BYTES_PER_ATTRIBUTE = 16  # The value before an event, and that after it.


def require_room(world: World, population: Population, count: float) -> None:
    entity = population.entity
    if entity.kind is EntityKind.AGENT:
        total = count + sum(agents.size for agents in world.of_kind(EntityKind.AGENT))
        if total > limits.AGENTS:
            raise NoRoomError(
                f"creating {amount(count)} of {entity.name} would make {amount(total)} agents, "
                f"and the limit is {limits.AGENTS:,}"
            )
    each = _BYTES_PER_ENTITY + _BYTES_PER_ATTRIBUTE * len(entity.attributes)
    memory.require(count * each, f"{amount(count)} of {entity.name}")


def run_event(world: World, event: str, cohorts: Iterable[Cohort]) -> list[Cohort]:
    """Gives the cohorts that took part, with those born on the way."""
    world.births = 0
    round = Round(world, event)
    round.run(cohorts)
    if round.reshuffled:
        agents = [c for c in world.cohorts() if c.entity.kind is EntityKind.AGENT]
        holders = [c for c in world.cohorts() if c.entity.kind is not EntityKind.AGENT]
        _remove_unheld(world, holders, agents, None)
    return round.cohorts


def welcome(round: Round, newborn: Cohort) -> None:
    """Brings the newborn, and any that they make, up to the event of the round, and adds them."""
    world = round.world
    missed = (SETUP, INIT) if round.event == REMOVE else world.events
    cohorts = [newborn]
    for event in missed:
        if event == round.event:
            break
        inner = Round(world, event, round)
        inner.run(cohorts)
        cohorts = inner.cohorts
        if inner.reshuffled and len(cohorts) > 1:
            _remove_unheld(world, cohorts[:1], cohorts[1:], round)
    for cohort in cohorts:
        round.join(cohort)
    round.reshuffled = True


def _remove_unheld(
    world: World, holders: Sequence[Cohort], agents: Sequence[Cohort], outer: Round | None
) -> None:
    agents = [cohort for cohort in agents if cohort.living is not None]
    farewell = Round(world, REMOVE, outer)
    survivors: dict[Cohort, Bools] = {}
    for cohort, held in _held(world, holders, agents).items():
        if cohort.living is not None and np.count_nonzero(held) < cohort.living.size:
            survivors[cohort] = held
            if (REMOVE, cohort.entity.name) in world.tasks:
                going = ~held if cohort.alive is None else cohort.alive & ~held
                farewell.join(cohort, cohort.everyone.pick(going.nonzero()[0]))
    farewell.run()
    # Those made by a `remove` handler have no one to hold them.
    stillborn = {c: np.zeros(c.size, np.bool_) for c in farewell.cohorts if c not in survivors}
    for cohort, alive in (survivors | stillborn).items():
        cohort.leave_alive(alive)


def _held(world: World, holders: Sequence[Cohort], agents: Sequence[Cohort]) -> dict[Cohort, Bools]:
    """Which of the agents the holders hold, directly or through one another."""
    marks = {
        name: np.zeros(world.populations[name].size, np.bool_)
        for name in {cohort.entity.name for cohort in agents}
    }
    held = {c: marks[c.entity.name][c.first_id : c.first_id + c.size] for c in agents}
    unvisited = {
        cohort: np.ones(cohort.size, np.bool_)
        for cohort in agents
        if world.populations[cohort.entity.name].holding
    }
    frontier: list[tuple[Cohort, Indices | None]] = [(cohort, None) for cohort in holders]
    while frontier:
        for cohort, rows in frontier:
            _mark(world, cohort, rows, marks)
        frontier = []
        for cohort, waiting in unvisited.items():
            rows = (held[cohort] & waiting).nonzero()[0]
            if len(rows):
                waiting[rows] = False
                frontier.append((cohort, None if len(rows) == cohort.size else rows))
    return held


def _mark(world: World, cohort: Cohort, rows: Indices | None, marks: dict[str, Bools]) -> None:
    for name in world.populations[cohort.entity.name].holding:
        members: Value = cohort.now[name].value
        if members.level is ROW:
            members = members.narrow(rows)
        species = world.species(cohort.entity.attributes[name].type)
        for population, _, ids in species.shares(members.data):
            marked = marks.get(population.entity.name)
            if marked is not None:
                first = population.cohorts[0]
                marked[slice(first.size) if ids is first.ids else ids] = True
