"""Finds the attributes that would pass a missing value on from step to step."""

from collections.abc import Iterator

from ecolang.core.graphs import strongly_connected_components
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import LayerRead
from ecolang.josh.program.model import INIT, REMOVE, SETUP, Attribute, Entity, Handler
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.program.walk import bindings, is_self, nodes_of, returned


def carried_over(entity: Entity) -> set[tuple[str, str]]:
    """Returns the events and attributes in which a number that goes missing would stay so.

    Those are the attributes whose values flow round a loop that passes through `prior`.
    """
    numbers = {
        name: attribute
        for name, attribute in entity.attributes.items()
        if attribute.type[:2] == (Kind.NUMBER, Shape.ONE)
    }
    flows = {name: _flows_into(attribute, entity) for name, attribute in numbers.items()}

    def sources(name: str) -> list[str]:
        found = (read.attribute for reads in flows[name] for read in reads)
        return [source for source in found if source in numbers]

    found: set[tuple[str, str]] = set()
    for loop in strongly_connected_components(numbers, sources):
        inside = {
            name: [[read for read in reads if read.attribute in loop] for reads in flows[name]]
            for name in loop
        }
        every = (read for returns in inside.values() for reads in returns for read in reads)
        if all(read.time is ir.Time.CURRENT for read in every):
            continue
        for name in loop:
            found.update((event, name) for event in _later_handlers(numbers[name]))
            # A first value counts if nothing can replace it, unless it is the gap of a map.
            first = tuple(h.statements for h in numbers[name].handlers.get(INIT, ()))
            if all(inside[name]) and not any(isinstance(n, LayerRead) for n in nodes_of(first)):
                found.add((INIT, name))
    return found


def _later_handlers(attribute: Attribute) -> dict[str, tuple[Handler, ...]]:
    handlers = attribute.handlers.items()
    return {event: found for event, found in handlers if event not in (SETUP, INIT, REMOVE)}


def _flows_into(attribute: Attribute, entity: Entity) -> list[list[ir.Read]]:
    """Returns, for each `return` after `init`, the entity's own numbers that it is made from."""
    return [
        list(_numbers_in(value, bindings(handler.statements), entity))
        for handlers in _later_handlers(attribute).values()
        for handler in handlers
        for value in returned(handler.statements)
    ]


def _numbers_in(value: ir.Expr, bound: dict[int, ir.Expr], entity: Entity) -> Iterator[ir.Read]:
    waiting = [value]
    while waiting:
        for node in nodes_of(waiting.pop(), skip=_stops_missing_values):
            if isinstance(node, ir.Local) and node.slot in bound:
                waiting.append(bound.pop(node.slot))
            elif isinstance(node, ir.Read):
                of_neighbours = isinstance(node.of, ir.Within)
                if is_self(node.of) or (of_neighbours and entity.name in node.of.type.species):
                    yield node


def _stops_missing_values(node: ir.Expr) -> bool:
    is_count = isinstance(node, ir.Reduce) and node.function == "count"
    return is_count or node.type.kind is not Kind.NUMBER
