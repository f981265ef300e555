"""What must be known of every handler before any is checked, read off its syntax alone."""

from typing import NamedTuple

from ecolang.josh.builtins.functions import is_reduction
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk


class Summary(NamedTuple):
    sampled: frozenset[tuple[str, ...]]
    """The dotted names that are passed whole to `sample` or to a reduction."""
    units: tuple[nodes.Word, ...]


def summarize(handler: nodes.Handler) -> Summary:
    drawn_from: list[nodes.Expression] = []
    units = []
    for node in walk(handler):
        if isinstance(node, nodes.Number | nodes.Cast):
            if node.unit:
                units.append(node.unit)
        elif isinstance(node, nodes.Sample):
            drawn_from.append(node.source)
        elif isinstance(node, nodes.Call) and is_reduction(node.function.text, len(node.arguments)):
            drawn_from.append(node.arguments[0])
    paths = (tuple(word.text for word in dotted(node)) for node in drawn_from)
    return Summary(frozenset(filter(None, paths)), tuple(units))


def ungrouped(node: nodes.Expression) -> nodes.Expression:
    while isinstance(node, nodes.Group):
        node = node.inner
    return node


def dotted(node: nodes.Expression) -> tuple[nodes.Word, ...]:
    """The words of a name such as `here.Trees.height`; none for any other expression."""
    node = ungrouped(node)
    if isinstance(node, nodes.Name):
        return (nodes.Word(node.start, node.end, node.text),)
    if isinstance(node, nodes.Member) and isinstance(node.target, nodes.Name):
        return (*dotted(node.target), *node.names)
    return ()


def sole_value(handler: nodes.Handler) -> nodes.Expression | None:
    """The value of a handler that has no modifiers."""
    arms = handler.arms
    return ungrouped(arms[0].value) if len(arms) == 1 and arms[0].modifier is None else None
