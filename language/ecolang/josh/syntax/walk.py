"""Goes through the nodes of a handler."""

from collections.abc import Iterator
from dataclasses import fields
from functools import cache

from ecolang.josh.syntax.nodes import Node


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if field.compare)


def children(node: Node) -> Iterator[Node]:
    """The nodes directly inside one, Words too, in the order of the text."""
    return iter(_children(node))


def _children(node: Node) -> list[Node]:
    found: list[Node] = []
    kind: type = type(node)
    for name in _field_names(kind):
        value = getattr(node, name)
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, tuple):
            found += value
    if len(found) > 1:
        found.sort(key=lambda child: child.start)
    return found


def walk(node: Node) -> Iterator[Node]:
    """The node and all that is inside it, each before its children."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(_children(node))
