"""Recognises loops that only count up, which Python runs much faster over a `range`."""

from typing import NamedTuple

from ecolang.braces.steps import Loop, Step, all_steps
from ecolang.ecomod import program
from ecolang.ecomod.program import LEAST_INT, Basic, Constant, Fold, Local, Variable


class Counting(NamedTuple):
    counter: Variable
    least: int
    """What is known of its first value."""
    limit: Constant | Local
    inclusive: bool
    body: tuple[Step, ...]
    """Without the step that counts."""


def counting(loop: Loop, before: Step | None) -> Counting | None:
    """`before` is the statement just above the loop."""
    test, steps = loop.condition, (*loop.body, *loop.update)
    if not steps or not isinstance(test, Fold) or len(test.operations) != 1:
        return None
    counter, sign, limit = test.first, test.operations[0].operator, test.operations[0].operand
    if not isinstance(counter, Local) or not isinstance(limit, Constant | Local):
        return None
    if sign not in ("<", "<=") or {counter.type, limit.type} != {Basic.INT}:
        return None
    fixed = {counter.variable, *([limit.variable] if isinstance(limit, Local) else [])}
    changed = {_target(step) for step in all_steps(steps[:-1])}
    if getattr(limit, "variable", None) is counter.variable or not fixed.isdisjoint(changed):
        return None
    if not _adds_one(steps[-1], counter.variable):
        return None
    least = LEAST_INT
    if _target(before) is counter.variable and isinstance(before, program.Assign):
        least = int(before.value.value) if isinstance(before.value, Constant) else least
    return Counting(counter.variable, least, limit, sign == "<=", steps[:-1])


def _target(step: Step | None) -> Variable | None:
    if isinstance(step, program.Assign) and isinstance(step.target, Local):
        return step.target.variable
    return None


def _adds_one(step: Step, counter: Variable) -> bool:
    match step:
        case program.Assign(
            value=Fold(
                first=first,
                operations=(program.Operation(operator="+", operand=Constant(value=1)),),
            )
        ) if _target(step) is counter:
            return isinstance(first, program.Current) or getattr(first, "variable", None) is counter
    return False
