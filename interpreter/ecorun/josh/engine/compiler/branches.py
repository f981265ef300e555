"""`and`, `or` and `a if c else b`: what is not wanted creates nothing and raises no fault.

There are two ways to see to that. Narrowing works a branch out only for the askers that take it.
Guarding works it out for all, and overlooks the faults of those that do not. Guarding serves where
the branch is cheap, and where the condition differs from member to member of a collection.
"""

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays import operations
from ecorun.josh.engine.arrays.values import FALSE, TRUE, UNIFORM, Value
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import applying, elementwise
from ecorun.josh.engine.world.call import Call, Guard
from ecorun.josh.engine.world.scope import Part, Scope, merged


def binary(compiler: Compiler, node: ir.Binary) -> Evaluate:
    if node.operator not in ("and", "or") or node.type.shape is Shape.VIRTUAL:
        return elementwise(compiler, node)
    left, right = compiler.compile(node.left), compiler.compile(node.right)
    undecided = node.operator == "and"
    apply = applying(compiler, node, operations.BINARY[node.operator], (node.left, node.right))

    def narrowing(call: Call, scope: Scope, first: Value) -> Value:
        rest = scope.where(first) if undecided else scope.unless(first)
        if rest is None:
            return first
        settled = Part(scope, FALSE if undecided else TRUE)
        return merged(scope, [settled, Part(rest, right(call, rest))])

    def guarding(call: Call, scope: Scope, first: Value) -> Value:
        call.guards.append(Guard(scope, first, undecided))
        second = right(call, scope)
        call.guards.pop()
        return apply(call, scope, (first, second))

    guarded = node.type.shape is Shape.MANY or compiler.is_cheap(node.right)
    finish = guarding if guarded else narrowing
    return lambda call, scope: finish(call, scope, left(call, scope))


def choose(compiler: Compiler, node: ir.Choose) -> Evaluate:
    if any(condition.type.shape is not Shape.ONE for condition in node.conditions):
        return _guarded(compiler, node)
    later = (*node.conditions[1:], *node.values)
    if node.type.kind is not Kind.ENTITY and len(later) < 8 and all(map(compiler.is_cheap, later)):
        return _guarded(compiler, node)
    return _narrowed(compiler, node)


def _narrowed(compiler: Compiler, node: ir.Choose) -> Evaluate:
    arms = [
        (compiler.compile(condition), compiler.compile_as(value, node.type))
        for condition, value in zip(node.conditions, node.values, strict=False)
    ]
    otherwise = compiler.compile_as(node.values[-1], node.type)

    def evaluate(call: Call, scope: Scope) -> Value:
        parts = []
        rest = scope
        for test, arm in arms:
            condition = test(call, rest)
            if taken := rest.where(condition):
                parts.append(Part(taken, arm(call, taken)))
                others = None if taken is rest else rest.unless(condition)
                if others is None:
                    return merged(scope, parts)
                rest = others
        return merged(scope, [*parts, Part(rest, otherwise(call, rest))])

    return evaluate


def _guarded(compiler: Compiler, node: ir.Choose) -> Evaluate:
    # One value beside a collection is the same for each member, not a collection of one.
    values = [value.value if isinstance(value, ir.Box) else value for value in node.values]
    arms = [
        (compiler.compile(condition), compiler.compile(value))
        for condition, value in zip(node.conditions, values, strict=False)
    ]
    otherwise = compiler.compile(values[-1])
    apply = applying(compiler, node, operations.CHOOSE, (*node.conditions, *values))
    may_skip = node.type.shape is Shape.ONE

    def evaluate(call: Call, scope: Scope) -> Value:
        operands = []
        depth, last = len(call.guards), otherwise
        for test, arm in arms:
            condition = test(call, scope)
            if may_skip and condition.level is UNIFORM:
                if condition.data[0]:
                    last = arm
                    break
                continue
            call.guards.append(Guard(scope, condition, True))
            operands += [condition, arm(call, scope)]
            call.guards[-1] = Guard(scope, condition, False)
        operands.append(last(call, scope))
        del call.guards[depth:]
        return apply(call, scope, operands)

    return evaluate
