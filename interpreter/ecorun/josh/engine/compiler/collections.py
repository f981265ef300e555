"""Making, joining, filtering and reducing collections."""

from collections.abc import Callable

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Shape
from ecorun.josh.engine.arrays import sets
from ecorun.josh.engine.arrays.alignment import SizeError, align, side_by_side
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.reductions import reduce
from ecorun.josh.engine.arrays.values import UNIFORM, Many, Value, boxed, nothing
from ecorun.josh.engine.compiler.context import Compiler, Evaluate, EvaluateMany
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.scope import Part, Scope


def box(compiler: Compiler, node: ir.Box) -> Evaluate:
    value = compiler.compile_as(node.value, node.type)
    wrap = boxed if node.type.shape is Shape.MANY else compiler.world.recipes.constant
    return lambda call, scope: wrap(value(call, scope))


def reduction(compiler: Compiler, node: ir.Reduce) -> Evaluate:
    counting = node.function == "count" and compiler.world.tuning.masks
    if counting and isinstance(node.source, ir.Filter):
        source = filtered(compiler, node.source, Many.headcount)
    else:
        source = compiler.many(node.source)
    return lambda call, scope: reduce(node.function, source(call, scope), scope)


def combine(compiler: Compiler, node: ir.Combine) -> Evaluate:
    if node.operator == "without":
        return _difference(compiler, node)
    sides = [compiler.many(side, node.type) for side in (node.left, node.right)]

    def evaluate(call: Call, scope: Scope) -> Value:
        both = sets.joined(*side_by_side([side(call, scope) for side in sides], scope))
        return sets.distinct(both) if node.operator == "union" else both

    return evaluate


def _difference(compiler: Compiler, node: ir.Combine) -> Evaluate:
    sides = [compiler.many(node.left, node.type), compiler.many(node.right)]
    mine, theirs = compiler.world.species(node.type), compiler.world.species(node.right.type)
    common = compiler.world.species(node.type, node.right.type)

    def evaluate(call: Call, scope: Scope) -> Value:
        left, right = side_by_side([side(call, scope) for side in sides], scope)
        wanted = sets.absent(
            left.like(mine.translate(left.data, common)),
            right.like(theirs.translate(right.data, common)),
        )
        return sets.distinct(left.keep(wanted))

    return evaluate


def filtered(
    compiler: Compiler, node: ir.Filter, keep: Callable[[Many, Bools], Many] = Many.keep
) -> EvaluateMany:
    subject, test = compiler.many(node.subject), compiler.compile(node.condition)

    def evaluate(call: Call, scope: Scope) -> Many:
        members = subject(call, scope)
        call.constants[node.slot] = Part(scope, members)
        condition = test(call, scope)
        if not isinstance(condition, Many) and condition.level is UNIFORM:
            return members if condition.data[0] else nothing(members.data.dtype.type)
        if isinstance(condition, Many):  # Only the subject's weights count.
            condition = condition.rebuilt(condition.data, condition.groups, None)
        try:
            layout, (_, wanted) = align([members, condition], scope)
        except SizeError as error:
            asker = int(error.differ.argmax())
            size, answers = error.sizes[:, asker]
            message = f"the filter's condition gives {answers} answers for {size} members"
            advice = "write the condition in terms of the collection that is being filtered"
            raise call.fault(node.condition, scope, asker, message, help=advice) from None
        assert isinstance(layout, Many)
        return keep(layout, wanted)

    return evaluate
