"""Distributions, and drawing from them and from collections."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays.alignment import align
from ecorun.josh.engine.arrays.groups import Groups
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.texts import MISSING
from ecorun.josh.engine.arrays.values import ROW, Many, Value
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import elementwise, paired, verify
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.kernels import sampling
from ecorun.josh.engine.kernels.distributions import FAMILIES
from ecorun.josh.engine.kernels.formulas import DrawError, Draws
from ecorun.josh.engine.state.schema import DTYPES
from ecorun.josh.ports import Indices

Counts = Callable[[HandlerCall, Selection], Indices]
_MISSING = {Kind.NUMBER: np.nan, Kind.TRUTH: False, Kind.TEXT: MISSING, Kind.POSITION: np.nan}


def distribution(compiler: Compiler, node: ir.Distribution) -> Evaluate:
    parameters, family = _parameters(compiler, node), FAMILIES[node.family]
    return lambda call, selection: call.state.formulas.compose(
        family, parameters(call, selection), selection
    )


def draw_each(compiler: Compiler, node: ir.DrawEach) -> Evaluate:
    parameters = [compiler.compile(parameter) for parameter in node.parameters]
    family, pairing, place = (
        FAMILIES[node.family],
        compiler.drawing_place(),
        compiler.drawing_place(),
    )

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        # Rows that share their members still draw for themselves.
        given = (selection.listed(parameter(call, selection)) for parameter in parameters)
        values = [selection.broadcastable(value) for value in given]
        layout, arrays = paired(call, selection, node, values, pairing)
        assert isinstance(layout, Many)
        verify(call, selection, node, family.checks, layout, arrays)
        sampler = call.stream(place).sampler(selection, layout.groups)
        return layout.like(family.draw(sampler, *arrays))

    return evaluate


def sample(compiler: Compiler, node: ir.Sample) -> Evaluate:
    if node.source.type.shape is Shape.VIRTUAL:
        if node.count is None:
            return _one_draw(compiler, node.source)
        return _realized(compiler, node.source, _counts(compiler, node.count))
    if node.count is not None:
        return _several_members(compiler, node, _counts(compiler, node.count))
    source, place = compiler.many(node.source), compiler.drawing_place()
    missing = _MISSING[node.type.kind]
    is_unasked = node.is_implicit and bool(compiler.membership.of(node.source).species)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        members = selection.listed(source(call, selection))
        if is_unasked and not call.has_warned(node, Code.IMPLICIT_DRAW):
            _warn_of_pick(call, selection, node, members)
        return sampling.draw_one(members, selection, call.stream(place), missing)

    return evaluate


def _warn_of_pick(call: HandlerCall, selection: Selection, node: ir.Sample, members: Many) -> None:
    """The check passes over what is meant to have one member, so the run must hold it to that."""
    if members.groups.sizes.max(initial=0) > 1:
        sizes = members.groups.sizes.take(selection.entries(members))
        call.warn(
            node,
            selection,
            Value(ROW, sizes > 1),
            Code.IMPLICIT_DRAW,
            lambda position: f"one value is needed here, so one of {sizes[position]:,} is picked",
            "say which is meant, with `mean(…)` or `max(…)`, or with `sample` for any one",
        )


def realize(compiler: Compiler, node: ir.Realize) -> Evaluate:
    if node.like is None:
        draws = compiler.schema.simulation.draws
        return _realized(compiler, node.source, lambda _, selection: np.full(selection.size, draws))
    like = compiler.many(node.like)
    return _realized(
        compiler,
        node.source,
        lambda call, selection: selection.spread(like(call, selection)).groups.sizes,
    )


def _parameters(
    compiler: Compiler, node: ir.Distribution
) -> Callable[[HandlerCall, Selection], list[Value]]:
    parameters = [compiler.compile(parameter) for parameter in node.parameters]
    checks = FAMILIES[node.family].checks

    def evaluate(call: HandlerCall, selection: Selection) -> list[Value]:
        values = [parameter(call, selection) for parameter in parameters]
        if checks:
            verify(call, selection, node, checks, *align(values, selection))
        return values

    return evaluate


def _one_draw(compiler: Compiler, node: ir.Expr) -> Evaluate:
    if node.type.shape is Shape.ONE:
        return compiler.compile(node)
    return compiler.traced(node, _draw_on_the_spot(compiler, node))


def _draw_on_the_spot(compiler: Compiler, node: ir.Expr) -> Evaluate:
    """Draws once. Where the distribution is written out here, no formula need be made of it."""
    if isinstance(node, ir.Unary | ir.Binary | ir.Call | ir.Convert | ir.Limit | ir.Map):
        return elementwise(compiler, node, lambda operand: _one_draw(compiler, operand))
    if not isinstance(node, ir.Distribution):
        draws = _realized(compiler, node, lambda _, selection: np.ones(selection.size, np.intp))
        return lambda call, selection: Value(ROW, draws(call, selection).data)
    parameters, place = _parameters(compiler, node), compiler.drawing_place()
    draw = FAMILIES[node.family].draw

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        arrays = [selection.broadcastable(value).data for value in parameters(call, selection)]
        return Value(ROW, draw(call.stream(place).sampler(selection), *arrays))

    return evaluate


def _realized(compiler: Compiler, node: ir.Expr, counts: Counts) -> Evaluate:
    source, place = compiler.many(node), compiler.drawing_place()

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        virtual, groups = source(call, selection), Groups.of_sizes(counts(call, selection))
        selection.admit(groups.total)
        wanted = Draws(
            selection, selection.entries(virtual), groups.sizes, partial(call.stream, place)
        )
        try:
            data = call.state.formulas.draw(
                virtual, wanted, DTYPES[node.type.kind], call.state.texts
            )
        except DrawError as error:
            raise call.fault(node, selection, error.position, error.message) from None
        return Many(ROW, data, groups)

    return evaluate


def _counts(compiler: Compiler, node: ir.Expr) -> Counts:
    count = compiler.compile(node)

    def evaluate(call: HandlerCall, selection: Selection) -> Indices:
        counts = sampling.whole_numbers(selection.spread(count(call, selection)).data)
        require_members(counts.max(initial=0))
        return counts.astype(np.intp)

    return evaluate


def _several_members(compiler: Compiler, node: ir.Sample, how_many: Counts) -> Evaluate:
    source, place = compiler.many(node.source), compiler.drawing_place()
    of_agents = node.type.kind is Kind.ENTITY

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        counts, members = how_many(call, selection), selection.listed(source(call, selection))
        streams = partial(call.stream, place)
        if node.replace and of_agents:
            return sampling.agents_with_replacement(members, counts, selection, streams)
        if node.replace:
            return sampling.values_with_replacement(members, counts, selection, streams(0))
        members = selection.spread(members)
        counts = _at_most_all(call, selection, node, members, counts)
        if of_agents:
            return sampling.agents_without_replacement(members, counts, selection, streams)
        return sampling.values_without_replacement(members, counts, selection, streams(0))

    return evaluate


def _at_most_all(
    call: HandlerCall, selection: Selection, node: ir.Expr, many: Many, counts: Indices
) -> Indices:
    """Raises if a row wants more than there are. Rows that only look ahead get all there are."""
    there = np.rint(many.groups.fold(np.add, many.full_weights(), 0)).astype(np.intp)
    short = counts > there
    if short.any() and (found := call.first_fault(selection, Value(ROW, short))):
        wanted, held = counts[found.position], there[found.position]
        message = f"cannot draw {wanted} without replacement from only {held}"
        advice = "`limit` the number to the `count(…)` of what is drawn from"
        raise call.fault(node, selection, found.position, message, help=advice)
    return np.minimum(counts, there)
