"""What must be known of every handler before any is checked, read off its syntax alone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ecolang.josh.builtins.functions import is_reduction
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk


class Summary(NamedTuple):
    sampled: frozenset[tuple[str, ...]]
    """The dotted names that are passed whole to `sample`, to a reduction or to a filter."""
    reduced: frozenset[tuple[str, ...]]
    """Those of them that go to a reduction or a filter, which take every member."""
    undrawn: frozenset[str]
    """The constants that reach any of the three, and so stay distributions if they hold one."""
    units: tuple[nodes.Word, ...]


def summarize(handler: nodes.Handler) -> Summary:
    sampled: list[nodes.Expression] = []
    reduced: list[nodes.Expression] = []
    conditions: list[nodes.Expression] = []
    constants: dict[str, list[nodes.Expression]] = {}
    units = []
    for node in walk(handler):
        if isinstance(node, nodes.Number | nodes.Cast):
            if node.unit:
                units.append(node.unit)
        elif isinstance(node, nodes.Sample):
            sampled.append(node.source)
        elif isinstance(node, nodes.Call) and is_reduction(node.function.text, len(node.arguments)):
            reduced.append(node.arguments[0])
        elif isinstance(node, nodes.Filter):
            reduced.append(node.target)
            conditions.append(node.condition)
        elif isinstance(node, nodes.Const):
            constants.setdefault(node.name.text, []).append(node.value)
    undrawn = _constants_in([*sampled, *reduced, *conditions], constants)
    return Summary(_paths([*sampled, *reduced]), _paths(reduced), undrawn, tuple(units))


def _paths(expressions: list[nodes.Expression]) -> frozenset[tuple[str, ...]]:
    paths = (tuple(word.text for word in dotted(node)) for node in expressions)
    return frozenset(filter(None, paths))


def _constants_in(
    pending: list[nodes.Expression], constants: dict[str, list[nodes.Expression]]
) -> frozenset[str]:
    """The constants that these expressions take in, through arithmetic and other constants."""
    found: set[str] = set()
    while pending and constants:
        node = pending.pop()
        if isinstance(node, nodes.Name) and node.text in constants and node.text not in found:
            found.add(node.text)
            pending += constants[node.text]
        pending += elementwise_operands(node)
    return frozenset(found)


def elementwise_operands(node: nodes.Expression) -> Sequence[nodes.Expression]:
    """The operands that make an expression a distribution if they are one."""
    match node:
        case nodes.Group(inner=operand) | nodes.Cast(value=operand):
            return [operand]
        case nodes.Negate(operand=operand) | nodes.Not(operand=operand):
            return [operand]
        case nodes.Chain(operands=operands) | nodes.Conditional(values=operands):
            return operands
        case nodes.Call() if not is_reduction(node.function.text, len(node.arguments)):
            return node.arguments
        case nodes.Near():
            return node.left, node.right, node.tolerance
        case nodes.Limit():
            return [part for part in (node.value, node.low, node.high) if part]
        case nodes.Map():
            return node.value, node.from_low, node.from_high, node.to_low, node.to_high
    return ()


def returned_by(body: nodes.Body) -> Iterator[nodes.Expression]:
    for statement in body.statements:
        if isinstance(statement, nodes.Return):
            yield statement.value
        elif isinstance(statement, nodes.If):
            for inner in filter(None, (*statement.bodies, statement.otherwise)):
                yield from returned_by(inner)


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
