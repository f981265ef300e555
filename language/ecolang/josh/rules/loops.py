"""Finds, in the cycles of the dependency graph, the loops that a run could not get through.

Not every cycle is one: handlers of different states or origins never run for the same entity.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.graphs import cycles, shortest_loop
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.inference.record import Birth, Use
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program.dependencies import BIRTH, AttributeKey
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.graph import DependencyGraph, Edge
from ecolang.josh.program.model import INIT, REMOVE, SETUP, Program


class Link(NamedTuple):
    """`source` cannot be worked out before `target`."""

    source: AttributeDecl
    handler: HandlerDecl
    target: AttributeDecl
    use: Use
    reader: HandlerDecl
    """Where the read is: in `handler` itself, or in the `init` of an agent that it creates."""
    birth: Birth | None = None

    @property
    def span(self) -> Span:
        return self.reader.span(self.use.start, self.use.end)


Loop = list[Link]
Variant = tuple[str | None, str | None]
"""A state and an origin: together they pick the handlers that one entity runs."""


def find_loops(checked: Checked, program: Program) -> list[Loop]:
    events = [SETUP, *(event for event in checked.model.events if event != REMOVE)]
    graph = DependencyGraph(program.entities.values(), events)
    found = [
        {node: graph.edges[event][node] for node in component.nodes}
        for event in graph.events
        for component in graph.components(event)
        if component.is_cycle
    ]
    declared = {one.name: (each, one) for each, one, _ in checked.handlers} if found else {}
    # The same reads may make a loop in several events, and are still one mistake.
    loops = {
        frozenset(link.span for link in loop): loop
        for edges in found
        for loop in _real_loops(list(_Cycle(checked, declared, edges).links()))
    }
    return list(loops.values())


class _Cycle(NamedTuple):
    """A component of the graph, with the means to trace its edges back to the text."""

    checked: Checked
    declared: dict[str, tuple[AttributeDecl, HandlerDecl]]
    edges: dict[AttributeKey, list[Edge]]

    def links(self) -> Iterator[Link]:
        for node in self.edges:
            for source, handler in self._handlers_of(node) if node.attribute != BIRTH else ():
                for target, use in self._reads(handler):
                    yield Link(source, handler, target, use, handler)
                for birth in self.checked.records[handler].births:
                    for reader, target, use in self._reads_at(birth):
                        yield Link(source, handler, target, use, reader, birth)

    def _handlers_of(self, node: AttributeKey) -> list[tuple[AttributeDecl, HandlerDecl]]:
        inside = (edge for edge in self.edges.get(node, ()) if edge.target in self.edges)
        return [self.declared[name] for name in dict.fromkeys(e.handler.name for e in inside)]

    def _reads(self, handler: HandlerDecl) -> Iterator[tuple[AttributeDecl, Use]]:
        for use in self.checked.records[handler].uses:
            if use.time is Time.CURRENT and use.dependency.target in self.edges:
                target = self.checked.attribute(use.entity, use.attribute)
                if not target.doubtful:
                    yield target, use

    def _reads_at(self, first: Birth) -> Iterator[tuple[HandlerDecl, AttributeDecl, Use]]:
        """Yields what the `init` of a new agent reads of its cell, or of the simulation.

        What it reads of other agents is left out, since there may be none.
        """
        queue = [first.lineage]
        for species, origin in queue:
            for attribute, handler in self._handlers_of(AttributeKey(species, BIRTH)):
                if handler.event in (SETUP, INIT) and _runs_for(attribute, handler, origin):
                    born = [each.lineage for each in self.checked.records[handler].births]
                    queue += [each for each in dict.fromkeys(born) if each not in queue]
                    for target, use in self._reads(handler):
                        if use.via in (Via.HERE, Via.META):
                            yield handler, target, use


def _runs_for(attribute: AttributeDecl, handler: HandlerDecl, origin: str | None) -> bool:
    if handler.origin is not None or origin is None or handler.event != INIT:
        return handler.origin in (None, origin)
    return all(other.origin != origin for other in attribute.handlers)


def _real_loops(links: list[Link]) -> Iterator[Loop]:
    """Handlers of different states of one entity never run together, so tell them apart."""
    variants = _variants(links)
    edges: dict[tuple[AttributeDecl, Variant], dict[tuple[AttributeDecl, Variant], Link]] = {}
    for link in links:
        for variant in variants[link.source.entity.key]:
            state, origin = variant
            if link.handler.state in (None, state) and _runs_for(link.source, link.handler, origin):
                is_own = link.use.via is Via.SELF
                for other in [variant] if is_own else variants[link.target.entity.key]:
                    edges.setdefault((link.source, variant), {}).setdefault(
                        (link.target, other), link
                    )
    seen: set[AttributeDecl] = set()
    for component in cycles(edges):
        if not any(attribute in seen for attribute, _ in component):
            seen.update(attribute for attribute, _ in component)
            nodes = shortest_loop(component[0], edges)
            yield [edges[a][b] for a, b in zip(nodes, [*nodes[1:], nodes[0]], strict=True)]


def _variants(links: list[Link]) -> dict[str, list[Variant]]:
    states: dict[str, dict[str | None, None]] = {}
    origins: dict[str, dict[str | None, None]] = {}
    for link in links:
        key = link.source.entity.key
        states.setdefault(key, {})[link.handler.state] = None
        origins.setdefault(key, {None: None})[link.handler.origin] = None
    return {key: [(s, o) for s in states[key] for o in origins[key]] for key in states}
