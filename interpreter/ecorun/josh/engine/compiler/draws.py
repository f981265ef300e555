"""Distributions, and drawing from them and from collections."""

from collections.abc import Callable

import numpy as np

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays import sampling
from ecorun.josh.engine.arrays.alignment import align
from ecorun.josh.engine.arrays.distributions import FAMILIES
from ecorun.josh.engine.arrays.groups import Array, Groups
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.recipes import DrawError, Draws
from ecorun.josh.engine.arrays.texts import MISSING
from ecorun.josh.engine.arrays.values import ROW, Many, Value
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import elementwise, verify
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.population import DTYPES
from ecorun.josh.engine.world.scope import Scope
from ecorun.josh.ports import Indices

Counts = Callable[[Call, Scope], Indices]
_MISSING = {Kind.NUMBER: np.nan, Kind.TRUTH: False, Kind.TEXT: MISSING, Kind.POSITION: np.nan}


def distribution(compiler: Compiler, node: ir.Distribution) -> Evaluate:
    parameters, family = _parameters(compiler, node), FAMILIES[node.family]
    return lambda call, scope: call.world.recipes.compose(family, parameters(call, scope), scope)


def sample(compiler: Compiler, node: ir.Sample) -> Evaluate:
    if node.source.type.shape is Shape.VIRTUAL:
        if node.count is None:
            return _one_draw(compiler, node.source)
        return _realized(compiler, node.source, _counts(compiler, node.count))
    if node.count is not None:
        return _several_members(compiler, node, _counts(compiler, node.count))
    source, place = compiler.many(node.source), compiler.drawing_place()
    missing = _MISSING[node.type.kind]

    def evaluate(call: Call, scope: Scope) -> Value:
        members = scope.plain(source(call, scope))
        return sampling.draw_one(members, scope, call.stream(place), missing)

    return evaluate


def realize(compiler: Compiler, node: ir.Realize) -> Evaluate:
    if node.like is None:
        draws = compiler.world.simulation.draws
        return _realized(compiler, node.source, lambda _, scope: np.full(scope.size, draws))
    like = compiler.many(node.like)
    return _realized(
        compiler, node.source, lambda call, scope: scope.spread(like(call, scope)).groups.sizes
    )


def _parameters(compiler: Compiler, node: ir.Distribution) -> Callable[[Call, Scope], list[Value]]:
    first, second = map(compiler.compile, node.parameters)
    checks = FAMILIES[node.family].checks

    def evaluate(call: Call, scope: Scope) -> list[Value]:
        values = [first(call, scope), second(call, scope)]
        if checks:
            verify(call, scope, node, checks, *align(values, scope))
        return values

    return evaluate


def _one_draw(compiler: Compiler, node: ir.Expr) -> Evaluate:
    """Where the distribution is written on the spot, no recipe need be made of it."""
    if node.type.shape is Shape.ONE:
        return compiler.compile(node)
    if isinstance(node, ir.Unary | ir.Binary | ir.Convert | ir.Limit | ir.Map):
        return elementwise(compiler, node, lambda operand: _one_draw(compiler, operand))
    if not isinstance(node, ir.Distribution):
        draws = _realized(compiler, node, lambda _, scope: np.ones(scope.size, np.intp))
        return lambda call, scope: Value(ROW, draws(call, scope).data)
    parameters, place = _parameters(compiler, node), compiler.drawing_place()
    draw = FAMILIES[node.family].draw

    def evaluate(call: Call, scope: Scope) -> Value:
        first, second = parameters(call, scope)
        arrays = scope.compact(first).data, scope.compact(second).data
        return Value(ROW, draw(call.stream(place), scope.size, *arrays))

    return evaluate


def _realized(compiler: Compiler, node: ir.Expr, counts: Counts) -> Evaluate:
    source, place = compiler.many(node), compiler.drawing_place()

    def evaluate(call: Call, scope: Scope) -> Value:
        virtual, groups = source(call, scope), Groups.of_sizes(counts(call, scope))
        scope.admit(groups.total)
        wanted = Draws(scope.entries(virtual), groups.sizes, lambda at: call.stream(place, at))
        try:
            data = call.world.recipes.draw(virtual, wanted, DTYPES[node.type.kind])
        except DrawError as error:
            raise call.fault(node, scope, error.asker, error.message) from None
        return Many(ROW, data, groups)

    return evaluate


def _counts(compiler: Compiler, node: ir.Expr) -> Counts:
    count = compiler.compile(node)

    def evaluate(call: Call, scope: Scope) -> Indices:
        counts = sampling.whole_numbers(scope.spread(count(call, scope)).data)
        require_members(counts.max(initial=0))
        return counts.astype(np.intp)

    return evaluate


def _several_members(compiler: Compiler, node: ir.Sample, how_many: Counts) -> Evaluate:
    source, place = compiler.many(node.source), compiler.drawing_place()

    def evaluate(call: Call, scope: Scope) -> Value:
        counts, members = how_many(call, scope), scope.plain(source(call, scope))
        if node.replace:
            drawn = sampling.with_replacement(members, counts, scope, call.stream(place))
        else:
            members = scope.spread(members)
            counts = _at_most_all(call, scope, node, members, counts)
            drawn = sampling.without_replacement(members, counts, scope, call.stream(place))
        # An agent still stands for as many as it did; a value that was drawn is one value.
        return drawn if node.type.kind is Kind.ENTITY else Many(ROW, drawn.data, drawn.groups)

    return evaluate


def _at_most_all(call: Call, scope: Scope, node: ir.Expr, many: Many, counts: Indices) -> Array:
    sizes = many.groups.sizes
    there = sizes if many.weights is None else np.rint(many.groups.fold(np.add, many.weights, 0))
    short = counts > there
    if short.any() and (found := call.culprit(scope, Value(ROW, short))):
        asker = found.asker
        message = f"cannot draw {counts[asker]} without replacement from only {there[asker]:.0f}"
        advice = "`limit` the number to the `count(…)` of what is drawn from"
        raise call.fault(node, scope, asker, message, help=advice)
    fewer: Array = np.minimum(counts, sizes)
    return fewer
