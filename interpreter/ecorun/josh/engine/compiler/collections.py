"""Making, joining, filtering and reducing collections."""

from typing import cast

import numpy as np

from ecolang.josh.builtins.functions import REDUCTIONS
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays import row_ranges, sets
from ecorun.josh.engine.arrays.alignment import SizeError, align, side_by_side
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.ranks import RankTest
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import CONSTANT, Many, Value, boxed, no_members
from ecorun.josh.engine.compiler.context import Compiler, Evaluate, EvaluateMany
from ecorun.josh.engine.compiler.elementwise import verify
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.kernels.elementwise import on_arrays
from ecorun.josh.engine.kernels.order_statistics import ORDER_STATISTICS, mode_of_texts
from ecorun.josh.engine.kernels.reductions import reduce


def box(compiler: Compiler, node: ir.Box) -> Evaluate:
    value = compiler.compile_as(node.value, node.type)
    if node.type.shape is Shape.MANY:
        return lambda call, selection: boxed(value(call, selection))
    return lambda call, selection: call.state.formulas.constant(value(call, selection))


def reduction(compiler: Compiler, node: ir.Reduce) -> Evaluate:
    if node.function in ORDER_STATISTICS:
        return _order_statistic(compiler, node)
    if tested := _truths_counted(node):
        return _count_of_truths(compiler, tested)
    if node.function == "count" and compiler.tuning.masks and isinstance(node.source, ir.Filter):
        counted = filtered(compiler, node.source, for_counting=True)
        source = cast(EvaluateMany, compiler.traced(node.source, counted))
    else:
        source = compiler.many(node.source)
    return lambda call, selection: reduce(node.function, source(call, selection), selection)


def _truths_counted(node: ir.Reduce) -> ir.Expr | None:
    """Returns the truths, if the node is the sum of them as ones and zeros."""
    source = node.source
    if node.function == "sum" and isinstance(source, ir.Unary) and source.operator == "number":
        return source.operand
    return None


def _count_of_truths(compiler: Compiler, tested: ir.Expr) -> Evaluate:
    test = compiler.many(tested)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        truths = test(call, selection)
        if isinstance(truths, RankTest):
            passing = truths.passing()
            return reduce("sum", passing.like(np.ones(len(passing.data))), selection)
        return reduce("sum", truths, selection)

    return evaluate


def _order_statistic(compiler: Compiler, node: ir.Reduce) -> Evaluate:
    source, kernel = compiler.many(node.source), ORDER_STATISTICS[node.function]
    arguments = [compiler.compile(argument) for argument in node.arguments]
    checks = on_arrays(REDUCTIONS[node.function].checks)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        many = selection.listed(source(call, selection))
        values = [selection.broadcastable(argument(call, selection)) for argument in arguments]
        if values:
            verify(call, selection, node, checks, *align(values, selection))
        if any(value.level is not CONSTANT for value in values):
            many = selection.spread(many)
        if many.weights is not None:
            selection.space.require_alone()  # One running sum goes through all the groups.
        if node.type.kind is Kind.TEXT:
            return Value(many.level, mode_of_texts(many, call.state.texts))
        return Value(many.level, kernel(many, *(value.data for value in values)))

    return evaluate


def combine(compiler: Compiler, node: ir.Combine) -> Evaluate:
    if node.operator == "without":
        return _difference(compiler, node)
    sides = [compiler.many(side, node.type) for side in (node.left, node.right)]

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        left, right = side_by_side([side(call, selection) for side in sides], selection)
        if compiler.tuning.row_ranges:
            both = row_ranges.joined(left, right, selection.space)
        else:
            both = sets.joined(left, right)
        return sets.distinct(both) if node.operator == "union" else both

    return evaluate


def _difference(compiler: Compiler, node: ir.Combine) -> Evaluate:
    sides = [compiler.many(node.left, node.type), compiler.many(node.right)]
    mine, theirs = compiler.schema.codec(node.type), compiler.schema.codec(node.right.type)
    common = compiler.schema.codec(node.type, node.right.type)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        left, right = side_by_side([side(call, selection) for side in sides], selection)
        wanted = sets.absent(
            left.like(mine.translate(left.data, common)),
            right.like(theirs.translate(right.data, common)),
        )
        return sets.distinct(left.keep(wanted))

    return evaluate


def filtered(compiler: Compiler, node: ir.Filter, for_counting: bool = False) -> EvaluateMany:
    subject, test = compiler.many(node.subject), compiler.compile(node.condition)

    def evaluate(call: HandlerCall, selection: Selection) -> Many:
        members = subject(call, selection)
        call.constants[node.slot] = Partial(selection, members)
        condition = test(call, selection)
        if not isinstance(condition, Many) and condition.level is CONSTANT:
            return members if condition.data[0] else no_members(members.data.dtype.type)
        if isinstance(condition, RankTest):
            if ranked := condition.filter(members, selection):
                return ranked
            condition = condition.list_for(selection)
        if isinstance(condition, Many):  # Only the subject's weights count.
            condition = condition.rebuilt(condition.data, condition.groups, None)
        try:
            layout, (_, wanted) = align([members, condition], selection)
        except SizeError as error:
            position = int(error.differ.argmax())
            size, answers = error.sizes[:, position]
            message = f"the filter's condition gives {answers} answers for {size} members"
            advice = "write the condition in terms of the collection that is being filtered"
            raise call.fault(node.condition, selection, position, message, help=advice) from None
        assert isinstance(layout, Many)
        if for_counting and call.trace is None:
            return layout.keep_for_counting(wanted)
        if compiler.tuning.row_ranges:
            return row_ranges.filtered(layout, wanted, selection.space)
        return layout.keep(wanted)

    return evaluate
