"""What one handler depends on: the attributes that it reads, and the agents that it creates."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.josh.program.expressions import Create, Duration, Read, Statement, Time
from ecolang.josh.program.walk import is_self, nodes_of

BIRTH = ""
"""In place of an attribute's name, the work by which a newborn catches up on missed events."""


class AttributeKey(NamedTuple):
    entity: str
    attribute: str


class Dependency(NamedTuple):
    target: AttributeKey
    time: Time
    is_own: bool
    """Whether the entity reads itself."""


def birth_of(species: str) -> Dependency:
    return Dependency(AttributeKey(species, BIRTH), Time.CURRENT, False)


def dependencies_in(statements: tuple[Statement, ...]) -> Iterator[Dependency]:
    """Yields them in source order. That order breaks ties in the schedule, so seeds rely on it."""
    for node in nodes_of(statements):
        if isinstance(node, Read | Duration):
            time = node.time if isinstance(node, Read) else Time.CURRENT
            for name in sorted(node.of.type.species):
                yield Dependency(AttributeKey(name, node.attribute), time, is_self(node.of))
        elif isinstance(node, Create):
            yield from map(birth_of, node.type.species)
