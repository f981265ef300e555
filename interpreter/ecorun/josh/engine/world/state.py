"""Everything that one replicate knows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import (
    DEFAULT_STATE,
    INIT,
    SETUP,
    STATE,
    Entity,
    EntityKind,
    Program,
    Simulation,
)
from ecolang.josh.program.types import Kind, Type
from ecorun.josh import geometry
from ecorun.josh.engine.arrays.askers import Space
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.neighbours import Extent
from ecorun.josh.engine.arrays.recipes import Recipes
from ecorun.josh.engine.arrays.texts import Texts, number_text
from ecorun.josh.engine.arrays.values import UNIFORM, Value, nothing
from ecorun.josh.engine.tuning import Tuning
from ecorun.josh.engine.world.population import Cohort, Column, Population, Species
from ecorun.josh.ports import Floats, Indices, Replicate

if TYPE_CHECKING:
    from ecorun.josh.engine.world.tasks import Task


@dataclass
class Clock:
    step: int
    """Numbered as `steps.low` is."""
    phase: str
    data_step: int
    prior_data_step: int
    count: int = 0
    started: bool = False

    def __str__(self) -> str:
        return f"at step {self.step}" if self.started else f"during init (before step {self.step})"


class World:
    def __init__(
        self, program: Program, simulation: Simulation, replicate: Replicate, tuning: Tuning
    ) -> None:
        self.simulation = simulation
        self.replicate = replicate
        self.tuning = tuning
        self.space = Space(Extent(simulation.grid.rows, simulation.grid.columns))
        self.texts = Texts()
        self.recipes = Recipes()
        self.events = (SETUP, INIT, *simulation.events)
        spinup = simulation.spinup.steps if simulation.spinup else 0
        first = simulation.first_step
        self.clock = Clock(first - spinup, "spinup" if spinup else "observed", first, first)
        entities = [entity for entity in program.entities.values() if self._takes_part(entity)]
        self.populations = {
            entity.name: Population(entity, index) for index, entity in enumerate(entities)
        }
        self.tasks: dict[tuple[str, str], dict[str, Task]] = {}
        """By event and entity, then by attribute in the order of work."""
        self.births = 0
        """Cohorts made during the present event."""
        self.failed: set[tuple[str, str]] = set()
        """The assertions that have been reported, by entity and name."""
        self.timed_seconds = 0.0
        """The time that the profile has accounted for so far."""

    def _takes_part(self, entity: Entity) -> bool:
        if entity.kind is EntityKind.SIMULATION:
            return entity.name == self.simulation.entity
        if entity.kind is EntityKind.PATCH:
            return entity.location is not None or entity.name == self.simulation.default_patch
        return True

    def of_kind(self, *kinds: EntityKind) -> list[Population]:
        return [found for found in self.populations.values() if found.entity.kind in kinds]

    def cohorts(self) -> Iterator[Cohort]:
        for population in self.populations.values():
            yield from population.cohorts

    def species(self, *types: Type) -> Species:
        names = sorted({name for of in types for name in of.species} & self.populations.keys())
        bits = (len(self.populations) - 1).bit_length()
        return Species([self.populations[name] for name in names], bits)

    def add_cohort(self, population: Population, cells: Indices) -> Cohort:
        cohort = Cohort(population.entity, self.space, cells, population.size)
        for name, attribute in population.entity.attributes.items():
            if attribute.type.kind is Kind.ENTITY:
                cohort.now[name] = Column(nothing(np.intp))
        cohort.now[STATE] = Column(Value(UNIFORM, self.texts.literal(DEFAULT_STATE)))
        population.cohorts.append(cohort)
        return cohort

    @cached_property
    def coordinates(self) -> tuple[Floats, Floats]:
        return geometry.coordinates(self.simulation.grid)

    @cached_property
    def locations(self) -> Array:
        """A grid that is not on the globe is laid on the equator, where distances stay true."""
        grid = self.simulation.grid
        corner = grid.north_west or (np.degrees(grid.rows * grid.size / EARTH_RADIUS) / 2, 0.0)
        latitudes, longitudes = geometry.centres(grid, corner)
        return latitudes + 1j * longitudes

    def cell_name(self, cell: int) -> str:
        x, y = (number_text(axis[cell]) for axis in self.coordinates)
        return f"the cell at x = {x}, y = {y}"

    def whereabouts(self, entity: Entity, cell: int) -> str:
        """Such as `at step 3, for one Oak in the cell at x = 5, y = 15`."""
        if entity.kind is EntityKind.PATCH:
            return f"{self.clock}, in {self.cell_name(cell)}"
        if entity.kind is EntityKind.AGENT:
            return f"{self.clock}, for one {entity.name} in {self.cell_name(cell)}"
        return str(self.clock)
