"""Decides which distributions are drawn once for each member of a collection.

`poisson with mean of Trees.seeds` gives each tree a draw of its own if the draws reach something
that takes a value for each member: a reduction, a filter, or arithmetic with a collection.
Anywhere else one tree is picked to give the parameter, and `implicit-draw` says so.

What a draw reaches depends on the types round it. So a handler is first checked with every such
parameter picked, and then again with the draws that are found here.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.josh.builtins.functions import is_reduction
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.model.summary import elementwise_operands, returned_by, ungrouped
from ecolang.josh.program.members import Context, Members, Membership
from ecolang.josh.program.types import Shape
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk


class Demand(NamedTuple):
    """An expression of which a value for each member is wanted."""

    node: nodes.Expression
    beside: nodes.Expression | None = None
    """The collection that those values will be paired with, if any."""
    is_strict: bool = False
    """Whether the run would stop if they were the values of other members, as in a filter."""


def reached_draws(scope: HandlerScope) -> frozenset[tuple[int, int]]:
    """Returns the spans of the distributions to draw for each member, and of `sample` over them."""
    if not scope.picked_parameters:
        return frozenset()
    # The event is one that no handler has, so that `Trees` and `prior.Trees` count as the same.
    membership = Membership(scope.record.statements, Context(event=""))

    def members(node: nodes.Expression) -> Members:
        value = scope.record.values.get((node.start, node.end))
        return membership.of(value.expr) if value else Members()

    def suits(parameter: nodes.Expression, demand: Demand) -> bool:
        own = members(parameter)
        is_foreign = demand.beside is not None and own.differ_from(members(demand.beside))
        # A layer's pixels are there to be picked from, when it is agents that draw.
        return not (is_foreign and (demand.is_strict or own.are_pixels))

    reached: set[tuple[int, int]] = set()
    refused: set[tuple[int, int]] = set()
    pending = list(_demands(scope))
    seen: set[tuple[int, int, bool]] = set()
    for demand in pending:
        node = ungrouped(demand.node)
        if (visit := (id(node), id(demand.beside), demand.is_strict)) in seen:
            continue
        seen.add(visit)
        if isinstance(node, nodes.Distribution):
            is_suited = all(suits(each, demand) for each in node.parameters)
            (reached if is_suited else refused).add((node.start, node.end))
        inner = _passed_on(scope, node)
        if isinstance(node, nodes.Sample) and inner:
            reached.add((node.start, node.end))
        pending += (demand._replace(node=each) for each in inner)
    return frozenset(reached - refused)


def _demands(scope: HandlerScope) -> Iterator[Demand]:
    handler = scope.handler
    if scope.entity and scope.ask(Queries.is_reduced, scope.entity.key, handler.attribute):
        yield from (Demand(arm.value) for arm in handler.placed.handler.arms)
    for node in walk(handler.placed.handler):
        if isinstance(node, nodes.Filter):
            yield Demand(node.target)
            yield Demand(node.condition, node.target, is_strict=True)
        elif isinstance(node, nodes.Call) and is_reduction(node.function.text, len(node.arguments)):
            yield Demand(node.arguments[0])
        elif isinstance(node, nodes.Expression):
            operands = _operands(node)
            if collection := next((each for each in operands if _is_many(scope, each)), None):
                yield from (Demand(e, collection) for e in operands if not _is_many(scope, e))


def _passed_on(scope: HandlerScope, node: nodes.Expression) -> list[nodes.Expression]:
    """Returns the expressions which, with a value for each member, would give the node one too."""
    match node:
        case nodes.Distribution():
            return list(node.parameters)
        case nodes.Sample(count=None):
            # `sample Trees.height` picks one tree on purpose.
            is_pick = (
                _is_many(scope, node.source) and (node.start, node.end) not in scope.per_member
            )
            return [] if is_pick else [node.source]
        case nodes.Body():
            return list(returned_by(node))
        case nodes.Setting(default=default) if default:
            return [default]
        case nodes.Name():
            constant = scope.record.constant_named_at(node.start)
            return [constant.value] if constant else []
    return _operands(node)


def _operands(node: nodes.Expression) -> list[nodes.Expression]:
    conditions = node.conditions if isinstance(node, nodes.Conditional) else ()
    return [*conditions, *elementwise_operands(node)]


def _is_many(scope: HandlerScope, node: nodes.Expression) -> bool:
    ty = scope.record.types.get((node.start, node.end))
    return ty is not None and ty.shape is Shape.MANY and not ty.species
