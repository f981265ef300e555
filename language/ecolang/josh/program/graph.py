"""The dependency graph: what must be worked out before what, in each event.

The checker reports the cycles that no run could get through. The engine takes its order of work
from the same strongly connected components.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ecolang.core.graphs import strongly_connected_components
from ecolang.josh.program.dependencies import BIRTH, AttributeKey, Dependency
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT, REMOVE, SETUP, STATE, Entity, EntityKind, Handler


class Edge(NamedTuple):
    """A node waits for `target` because of this handler: its own, or one that a newborn missed."""

    handler: Handler
    target: AttributeKey


class Component(NamedTuple):
    nodes: Sequence[AttributeKey]
    is_cycle: bool


class DependencyGraph:
    """A node is an attribute that has handlers in the event, or the birth of a species."""

    def __init__(self, entities: Iterable[Entity], events: Sequence[str]) -> None:
        """`events` begin with setup and init, and leave out `remove`."""
        self.entities = {entity.name: entity for entity in entities}
        self.events = (*events, REMOVE)
        self._handlers = {
            (event, AttributeKey(entity.name, attribute.name)): handlers
            for entity in self.entities.values()
            for attribute in entity.attributes.values()
            for event, handlers in attribute.handlers.items()
            if handlers and event in self.events
        }
        self.edges: dict[str, dict[AttributeKey, list[Edge]]] = {each: {} for each in self.events}
        """By event and node. A target that is no node in that event needs no waiting for."""
        for (event, key), handlers in self._handlers.items():
            self._add(event, key, handlers)

    def dependencies(self) -> Iterator[tuple[str, Dependency]]:
        """Yields every dependency with its event, those on earlier values too."""
        for (event, _), handlers in self._handlers.items():
            yield from ((event, each) for handler in handlers for each in handler.dependencies)

    def components(self, event: str) -> Iterator[Component]:
        """Yields each component after all those that it waits for."""
        edges = self.edges[event]
        targets = {
            node: [edge.target for edge in found if edge.target in edges] if found else []
            for node, found in edges.items()
        }
        for nodes in strongly_connected_components(targets, targets.__getitem__):
            yield Component(nodes, len(nodes) > 1 or nodes[0] in targets[nodes[0]])

    def _add(self, event: str, key: AttributeKey, handlers: Sequence[Handler]) -> None:
        edges, at_birth = [], []
        is_first = event in (SETUP, INIT)
        for handler in handlers:
            for target, time, is_own in handler.dependencies:
                if time is Time.CURRENT:
                    edges.append(Edge(handler, target))
                    # After its `init`, a newborn that is catching up sees others as they were.
                    if target.attribute == BIRTH or (is_first and not is_own):
                        at_birth.append(edges[-1])
        if event == INIT and key.attribute != STATE:
            edges += [Edge(one, AttributeKey(key.entity, STATE)) for one in handlers if one.state]
        self.edges[event][key] = edges
        if self.entities[key.entity].kind is EntityKind.AGENT:
            birth = AttributeKey(key.entity, BIRTH)
            for later in self.events[self.events.index(event) + 1 :]:
                if is_first or later != REMOVE:
                    self.edges[later].setdefault(birth, []).extend(at_birth)
