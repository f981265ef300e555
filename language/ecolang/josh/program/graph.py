"""The dependency graph: what must be worked out before what, in each event.

The checker reports the cycles that no run could get through. The engine takes its order of work
from the same strongly connected components.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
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
    edges: Mapping[AttributeKey, Sequence[Edge]]
    """Each of its nodes, with the edges from that node which stay inside the component."""

    @property
    def is_cycle(self) -> bool:
        return any(self.edges.values())


class DependencyGraph:
    """A node is an attribute that has handlers in the event, or the birth of a species."""

    def __init__(self, entities: Iterable[Entity], events: Sequence[str]) -> None:
        """`events` begin with setup and init, and leave out `remove`."""
        self.entities = {entity.name: entity for entity in entities}
        self.events = (*events, REMOVE)
        self.handlers = {
            (event, AttributeKey(entity.name, attribute.name)): handlers
            for entity in self.entities.values()
            for attribute in entity.attributes.values()
            for event, handlers in attribute.handlers.items()
            if handlers and event in self.events
        }

    def dependencies(self) -> Iterator[tuple[str, Dependency]]:
        """Yields every dependency with its event, those on earlier values too."""
        for (event, _), handlers in self.handlers.items():
            yield from ((event, each) for handler in handlers for each in handler.dependencies)

    def components(self, event: str) -> Iterator[Component]:
        """Yields each component after all those that it waits for."""
        edges = self._edges(event)

        def targets(node: AttributeKey) -> list[AttributeKey]:
            return [edge.target for edge in edges[node] if edge.target in edges]

        for nodes in strongly_connected_components(edges, targets):
            inside = set(nodes)
            yield Component(
                {node: [edge for edge in edges[node] if edge.target in inside] for node in nodes}
            )

    def _edges(self, event: str) -> dict[AttributeKey, list[Edge]]:
        edges: dict[AttributeKey, list[Edge]] = {}
        missed = (SETUP, INIT) if event == REMOVE else self.events[: self.events.index(event)]
        for (when, key), handlers in self.handlers.items():
            if when == event:
                edges[key] = [Edge(handler, each.target) for handler, each in _current(handlers)]
                if event == INIT and key.attribute != STATE:
                    state = AttributeKey(key.entity, STATE)
                    edges[key] += (Edge(handler, state) for handler in handlers if handler.state)
            elif when in missed and self.entities[key.entity].kind is EntityKind.AGENT:
                # After its `init`, a newborn that is catching up sees others as they were before.
                sees_others = when in (SETUP, INIT)
                edges.setdefault(AttributeKey(key.entity, BIRTH), []).extend(
                    Edge(handler, each.target)
                    for handler, each in _current(handlers)
                    if each.target.attribute == BIRTH or (sees_others and not each.is_own)
                )
        return edges


def _current(handlers: Iterable[Handler]) -> Iterator[tuple[Handler, Dependency]]:
    for handler in handlers:
        for each in handler.dependencies:
            if each.time is Time.CURRENT:
                yield handler, each
