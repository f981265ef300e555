"""What stays fixed throughout a run: its kinds of entity, its events and its grid."""

from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.dependencies import AttributeKey
from ecolang.josh.program.model import (
    INIT,
    SETUP,
    Attribute,
    Entity,
    EntityKind,
    Program,
    Simulation,
)
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.program.walk import is_self, nodes_of
from ecorun.josh import geometry
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.space import Space
from ecorun.josh.engine.arrays.texts import number_text
from ecorun.josh.engine.arrays.values import Value, constant, no_members
from ecorun.josh.engine.state.references import ReferenceCodec
from ecorun.josh.engine.tuning import Tuning
from ecorun.josh.ports import Floats

DTYPES: Mapping[Kind, type] = {
    Kind.NUMBER: np.float64,
    Kind.TRUTH: np.bool_,
    Kind.TEXT: np.int8,
    Kind.POSITION: np.complex128,
    Kind.ENTITY: np.intp,
}


def placeholder(of: Type) -> Value:
    """Returns a value of this type, to stand where no row will read it."""
    if of.shape is Shape.ONE:
        return constant(0, DTYPES[of.kind])
    return no_members(DTYPES[of.kind] if of.shape is Shape.MANY else np.float64)


def holds_agents(of: Type) -> bool:
    """Whether an attribute of this type keeps the agents in it alive."""
    return of.kind is Kind.ENTITY and not of.seen_afar


def _borrows(owner: str, attribute: Attribute, borrowing: Collection[AttributeKey]) -> bool:
    """Whether it creates no agents, and takes them from others or from one that borrows."""
    nodes = list(nodes_of(tuple(handler.statements for handler in attribute.all_handlers)))
    reads = (each for each in nodes if isinstance(each, ir.Read) and each.type.kind is Kind.ENTITY)
    return not any(isinstance(each, ir.Create) for each in nodes) and any(
        (isinstance(read.of, ir.Entities | ir.Within) and not is_self(read.of))
        or (owner, read.attribute) in borrowing
        for read in reads
    )


class Schema:
    def __init__(
        self,
        program: Program,
        simulation: Simulation,
        tuning: Tuning,
        world_count: int,
        is_inspectable: bool = False,
    ) -> None:
        self.program = program
        self.simulation = simulation
        self.tuning = tuning
        self.is_inspectable = is_inspectable
        """Whether the run keeps and stamps every value, and its calls can be traced."""
        self.space = Space(simulation.grid.rows, simulation.grid.columns, world_count)
        self.events = (SETUP, INIT, *simulation.events)
        self.entities = {
            name: entity for name, entity in program.entities.items() if self._takes_part(entity)
        }

    def _takes_part(self, entity: Entity) -> bool:
        if entity.kind is EntityKind.SIMULATION:
            return entity.name == self.simulation.entity
        if entity.kind is EntityKind.PATCH:
            return entity.location is not None or entity.name == self.simulation.default_patch
        return True

    def codec(self, *types: Type) -> ReferenceCodec:
        """Returns the codec for references to any entity that one of these types allows."""
        names = list(self.entities)
        allowed = sorted({name for of in types for name in of.species} & self.entities.keys())
        indices = {name: names.index(name) for name in allowed}
        return ReferenceCodec(indices, (len(names) - 1).bit_length())

    @cached_property
    def agent_columns(self) -> Mapping[str, Mapping[str, ReferenceCodec]]:
        """For each entity, the attributes whose values are references, with their codecs."""
        return {
            entity.name: {
                name: self.codec(attribute.type)
                for name, attribute in entity.attributes.items()
                if attribute.type.kind is Kind.ENTITY
            }
            for entity in self.entities.values()
        }

    @cached_property
    def borrowing(self) -> dict[AttributeKey, frozenset[str]]:
        """The attributes, outside patches, that hold agents which their entity did not make.

        Each comes with those of its species that patches hold, and so may drop.
        """
        holders = {
            AttributeKey(entity.name, name): attribute
            for entity in self.entities.values()
            for name, attribute in entity.attributes.items()
            if holds_agents(attribute.type)
        }
        of_patches = [key for key in holders if self.entities[key.entity].kind is EntityKind.PATCH]
        species = frozenset().union(*(holders.pop(key).type.species for key in of_patches))
        found: dict[AttributeKey, frozenset[str]] = {}
        while more := [k for k, each in holders.items() if _borrows(k.entity, each, found)]:
            found.update((key, holders.pop(key).type.species & species) for key in more)
        return {key: dropped for key, dropped in found.items() if dropped}

    @cached_property
    def coordinates(self) -> tuple[Floats, Floats]:
        x, y = geometry.coordinates(self.simulation.grid)
        return np.tile(x, self.space.world_count), np.tile(y, self.space.world_count)

    @cached_property
    def locations(self) -> Array:
        """The centre of each cell. A flat grid is laid on the equator, to keep distances true."""
        grid = self.simulation.grid
        corner = grid.north_west or (np.degrees(grid.rows * grid.size / EARTH_RADIUS) / 2, 0.0)
        latitudes, longitudes = geometry.centres(grid, corner)
        return np.tile(latitudes + 1j * longitudes, self.space.world_count)

    def cell_name(self, cell: int) -> str:
        x, y = (number_text(axis[cell]) for axis in self.coordinates)
        return f"the cell at x = {x}, y = {y}"
