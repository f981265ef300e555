"""Constants, branches and returns. A branch narrows the selection, and a return adds a partial."""

from collections.abc import Callable

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Type
from ecorun.josh.engine.arrays.partials import Partial, merged, union
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.events.call import HandlerCall

Execute = Callable[[HandlerCall, Selection, list[Partial]], Selection | None]
"""A compiled statement. It adds a partial for rows that return, and gives the rows that go on."""


def body(
    compiler: Compiler, statements: tuple[ir.Statement, ...], result: Type | None
) -> Callable[[HandlerCall, Selection], list[Partial]]:
    execute = _sequence(compiler, statements, result, is_last=True)

    def run(call: HandlerCall, selection: Selection) -> list[Partial]:
        partials: list[Partial] = []
        execute(call, selection, partials)
        return partials

    return run


def block(compiler: Compiler, node: ir.Block) -> Evaluate:
    run = body(compiler, node.statements, node.type)
    return lambda call, selection: merged(selection, run(call, selection))


def local(_: Compiler, node: ir.Local) -> Evaluate:
    return lambda call, selection: call.constants[node.slot].narrowed_to(selection)


def _sequence(
    compiler: Compiler, statements: tuple[ir.Statement, ...], result: Type | None, is_last: bool
) -> Execute:
    """`is_last` says that nothing follows, so the rows that go on need not be found."""
    steps = [
        _statement(compiler, statement, result, is_last and statement is statements[-1])
        for statement in statements
    ]
    if len(steps) == 1:
        return steps[0]

    def execute(
        call: HandlerCall, selection: Selection | None, partials: list[Partial]
    ) -> Selection | None:
        for step in steps:
            if selection is None:
                break
            selection = step(call, selection, partials)
        return selection

    return execute


def _statement(
    compiler: Compiler, statement: ir.Statement, result: Type | None, is_last: bool
) -> Execute:
    if isinstance(statement, ir.Branch):
        return _branch(compiler, statement, result, is_last)
    if isinstance(statement, ir.Return):
        given = compiler.compile_as(statement.value, result or statement.value.type)
        return lambda call, selection, partials: partials.append(
            Partial(selection, given(call, selection))
        )
    slot, evaluate = statement.slot, compiler.compile(statement.value)

    def let(call: HandlerCall, selection: Selection, _: list[Partial]) -> Selection:
        call.constants[slot] = Partial(selection, evaluate(call, selection))
        return selection

    return let


def _branch(compiler: Compiler, branch: ir.Branch, result: Type | None, is_last: bool) -> Execute:
    arms = [
        (compiler.compile(condition), _sequence(compiler, statements, result, is_last))
        for condition, statements in zip(branch.conditions, branch.bodies, strict=False)
    ]
    has_else = len(branch.bodies) > len(arms)
    otherwise = _sequence(compiler, branch.bodies[-1], result, is_last) if has_else else None
    final_test = arms[-1][0] if arms and is_last and not has_else else None

    def execute(
        call: HandlerCall, selection: Selection, partials: list[Partial]
    ) -> Selection | None:
        returned = len(partials)
        going_on: list[Selection | None] = []
        rest: Selection | None = selection
        for test, arm in arms:
            if rest is None:
                break
            condition = test(call, rest)
            taken = rest.where(condition)
            if taken is not None:
                going_on.append(arm(call, taken, partials))
                rest = None if taken is rest or test is final_test else rest.unless(condition)
        going_on.append(otherwise(call, rest, partials) if otherwise and rest else rest)
        if is_last or len(partials) == returned:
            return selection
        return union(selection, [rows for rows in going_on if rows is not None])

    return execute
