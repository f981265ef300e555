"""Constants, branches and returns. A branch narrows the scope; a return ends it with a part."""

from collections.abc import Callable

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Type
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.scope import Part, Scope, merged

Execute = Callable[[Call, Scope, list[Part]], Scope | None]
"""Adds the parts that return, and gives the askers that go on."""


def body(
    compiler: Compiler, statements: tuple[ir.Statement, ...], result: Type | None
) -> Callable[[Call, Scope], list[Part]]:
    execute = _sequence(compiler, statements, result, is_last=True)

    def run(call: Call, scope: Scope) -> list[Part]:
        parts: list[Part] = []
        execute(call, scope, parts)
        return parts

    return run


def block(compiler: Compiler, node: ir.Block) -> Evaluate:
    run = body(compiler, node.statements, node.type)
    return lambda call, scope: merged(scope, run(call, scope))


def local(_: Compiler, node: ir.Local) -> Evaluate:
    return lambda call, scope: call.constants[node.slot].seen_from(scope)


def _sequence(
    compiler: Compiler, statements: tuple[ir.Statement, ...], result: Type | None, is_last: bool
) -> Execute:
    """`is_last` says that nothing follows, so no one needs to know who goes on."""
    steps = [
        _statement(compiler, statement, result, is_last and statement is statements[-1])
        for statement in statements
    ]
    if len(steps) == 1:
        return steps[0]

    def execute(call: Call, scope: Scope | None, parts: list[Part]) -> Scope | None:
        for step in steps:
            if scope is None:
                break
            scope = step(call, scope, parts)
        return scope

    return execute


def _statement(
    compiler: Compiler, statement: ir.Statement, result: Type | None, is_last: bool
) -> Execute:
    if isinstance(statement, ir.Branch):
        return _branch(compiler, statement, result, is_last)
    if isinstance(statement, ir.Return):
        given = compiler.compile_as(statement.value, result or statement.value.type)
        return lambda call, scope, parts: parts.append(Part(scope, given(call, scope)))
    slot, evaluate = statement.slot, compiler.compile(statement.value)

    def let(call: Call, scope: Scope, _: list[Part]) -> Scope:
        call.constants[slot] = Part(scope, evaluate(call, scope))
        return scope

    return let


def _branch(compiler: Compiler, branch: ir.Branch, result: Type | None, is_last: bool) -> Execute:
    arms = [
        (compiler.compile(condition), _sequence(compiler, statements, result, is_last))
        for condition, statements in zip(branch.conditions, branch.bodies, strict=False)
    ]
    has_else = len(branch.bodies) > len(arms)
    otherwise = _sequence(compiler, branch.bodies[-1], result, is_last) if has_else else None
    final_test = arms[-1][0] if arms and is_last and not has_else else None

    def execute(call: Call, scope: Scope, parts: list[Part]) -> Scope | None:
        returned = len(parts)
        going_on: list[Scope | None] = []
        rest: Scope | None = scope
        for test, arm in arms:
            if rest is None:
                break
            condition = test(call, rest)
            taken = rest.where(condition)
            if taken is not None:
                going_on.append(arm(call, taken, parts))
                rest = None if taken is rest or test is final_test else rest.unless(condition)
        going_on.append(otherwise(call, rest, parts) if otherwise and rest else rest)
        if is_last or len(parts) == returned:
            return scope
        return scope.union([askers for askers in going_on if askers is not None])

    return execute
