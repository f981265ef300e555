"""`and`, `or` and `a if c else b`: what is not wanted creates nothing and raises no fault.

There are two ways to see to that. Narrowing works a branch out only for the rows that take it.
Guarding works it out for all, and overlooks the faults of those that do not. Guarding serves where
the branch is cheap, and where the condition differs from member to member of a collection.
"""

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays.partials import Partial, merged
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import CONSTANT, FALSE, TRUE, Value
from ecorun.josh.engine.compiler import comparisons
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import Apply, applying, elementwise
from ecorun.josh.engine.events.call import Guard, HandlerCall
from ecorun.josh.engine.kernels import elementwise as kernels

Arms = list[tuple[Evaluate, Evaluate]]
"""Each condition, with the value that it chooses."""
_MOST_GUARDED = 7


def binary(compiler: Compiler, node: ir.Binary) -> Evaluate:
    if node.operator not in ("and", "or") or node.type.shape is Shape.VIRTUAL:
        return comparisons.by_rank(compiler, node) or elementwise(compiler, node)
    left, right = compiler.compile(node.left), compiler.compile(node.right)
    undecided = node.operator == "and"
    apply = applying(compiler, node, kernels.BINARY[node.operator], (node.left, node.right))

    def narrowing(call: HandlerCall, selection: Selection, first: Value) -> Value:
        rest = selection.where(first) if undecided else selection.unless(first)
        if rest is None:
            return first
        decided = Partial(selection, FALSE if undecided else TRUE)
        return merged(selection, [decided, Partial(rest, right(call, rest))])

    def guarding(call: HandlerCall, selection: Selection, first: Value) -> Value:
        call.guards.append(Guard(selection, first, undecided))
        second = right(call, selection)
        call.guards.pop()
        if undecided and (both := comparisons.conjunction(first, second, selection)):
            return both
        return apply(call, selection, (first, second))

    if node.type.shape is Shape.MANY:
        return lambda call, selection: guarding(call, selection, left(call, selection))
    is_cheap = compiler.is_cheap(node.right)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        finish = guarding if is_cheap and call.trace is None else narrowing
        return finish(call, selection, left(call, selection))

    return evaluate


def choose(compiler: Compiler, node: ir.Choose) -> Evaluate:
    by_member = any(condition.type.shape is not Shape.ONE for condition in node.conditions)
    values = node.values
    if by_member:
        # One value beside a collection is the same for each member, not a collection of one.
        values = tuple(value.value if isinstance(value, ir.Box) else value for value in values)
    arms = [
        (compiler.compile(condition), compiler.compile_as(value, node.type))
        for condition, value in zip(node.conditions, values, strict=False)
    ]
    otherwise = compiler.compile_as(values[-1], node.type)
    narrowed = _narrowed(arms, otherwise)
    later = (*node.conditions[1:], *values)
    is_short = node.type.kind is not Kind.ENTITY and len(later) <= _MOST_GUARDED
    if not by_member and not (is_short and all(map(compiler.is_cheap, later))):
        return narrowed
    apply = applying(compiler, node, kernels.CHOOSE, (*node.conditions, *values))
    guarded = _guarded(arms, otherwise, apply, may_skip=node.type.shape is Shape.ONE)
    if by_member:
        return guarded
    return lambda call, selection: (guarded if call.trace is None else narrowed)(call, selection)


def _narrowed(arms: Arms, otherwise: Evaluate) -> Evaluate:
    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        partials = []
        rest = selection
        for test, arm in arms:
            condition = test(call, rest)
            if taken := rest.where(condition):
                partials.append(Partial(taken, arm(call, taken)))
                others = None if taken is rest else rest.unless(condition)
                if others is None:
                    return merged(selection, partials)
                rest = others
        return merged(selection, [*partials, Partial(rest, otherwise(call, rest))])

    return evaluate


def _guarded(arms: Arms, otherwise: Evaluate, apply: Apply, may_skip: bool) -> Evaluate:
    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        operands = []
        depth, last = len(call.guards), otherwise
        for test, arm in arms:
            condition = test(call, selection)
            if may_skip and condition.level is CONSTANT:
                if condition.data[0]:
                    last = arm
                    break
                continue
            call.guards.append(Guard(selection, condition, True))
            operands += [condition, arm(call, selection)]
            call.guards[-1] = Guard(selection, condition, False)
        operands.append(last(call, selection))
        del call.guards[depth:]
        return apply(call, selection, operands)

    return evaluate
