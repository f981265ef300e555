"""Finds loops that never end or never run, dead code, and missing returns."""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any

from ecolang.braces.loops import EffectFinder, Effects, report_endless, report_idle
from ecolang.braces.steps import Conditional, Gap, Loop, Step, all_steps
from ecolang.core.conditions import COMPARISONS
from ecolang.core.diagnostics import Code, Label
from ecolang.ecomod import program
from ecolang.ecomod.context import Environment
from ecolang.ecomod.program import Basic, Function, Literal, Machine, Operator, Variable
from ecolang.ecomod.types import described

Known = dict[Variable, Literal]

_GROWS, _SHRINKS, _ORDER, _CURSOR = "Habitat grows", "Habitat shrinks", "Habitat order", "next()"
_READS = {Operator.SIZE: {_GROWS, _SHRINKS}, Operator.NEXT: {_CURSOR}}
_WRITES = {
    Operator.ADD: {_GROWS},
    Operator.ADD_COPY: {_GROWS},
    Operator.REMOVE: {_SHRINKS, _ORDER},
    Operator.NEXT: {_CURSOR},
}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    **COMPARISONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}


def check_flow(environment: Environment) -> None:
    flow = _Flow(environment)
    for function in environment.routines:
        flow.function(function)


def _note(step: Step, effects: Effects) -> None:
    match step:
        case program.Local():
            effects.reads.add(step.variable)
        case program.Field():
            effects.reads.update(step.members)
        case program.Element():
            effects.reads.update((_ORDER, _GROWS))
        case program.Assign(target=program.Local(variable=variable)):
            effects.writes.add(variable)
        case program.Assign():
            effects.writes.update(getattr(step.target, "members", [_ORDER]))
        case program.Invoke():
            effects.calls.update(step.functions)
        case program.UpdateMachines():
            effects.calls.update(step.machines)
            effects.writes.update(step.machines)
        case program.BuiltIn():
            effects.reads.update(_READS.get(step.operator, ()))
            effects.writes.update(_WRITES.get(step.operator, ()))
        case program.Fresh():
            effects.calls.add(step.type)
        case program.Failed():
            effects.unknown = True


def _body_of(callee: Hashable) -> Iterator[Step]:
    if isinstance(callee, Function):
        yield from callee.body
    elif isinstance(callee, program.ObjectType):
        yield from (quality.initial for quality in callee.qualities if quality.initial)
    elif isinstance(callee, Machine):
        for state in callee.states.values():
            yield from (transition.condition for transition in state.transitions)
            for hook in (state.on_entry, state.on_exit):
                yield from hook.body if hook else ()


def _evaluated(step: Step, known: Known) -> Literal | None:
    """The value of an expression, where that is plain from the text."""
    match step:
        case program.Constant():
            return step.value
        case program.Local():
            return known.get(step.variable)
        case program.Test() | program.Not():
            value = _evaluated(step.operand, known)
            return None if value is None else bool(value) != isinstance(step, program.Not)
        case program.Logic():
            decisive = step.operator == "||"
            values = [_evaluated(operand, known) for operand in step.operands]
            return decisive if decisive in values else None if None in values else not decisive
        case program.Fold():
            return _folded(step, known)
    return None


def _folded(fold: program.Fold, known: Known) -> Literal | None:
    value = _evaluated(fold.first, known)
    for step in fold.operations:
        other = None if value is None else _evaluated(step.operand, known)
        if other is None or step.operator not in _OPERATORS or step.type is Basic.STRING:
            return None
        value = _OPERATORS[step.operator](value, other)
        if not program.LEAST_INT <= value <= program.GREATEST_INT:
            return None
    return value


def _is_size(step: Step) -> bool:
    return isinstance(step, program.BuiltIn) and step.operator is Operator.SIZE


class _Flow:
    def __init__(self, environment: Environment) -> None:
        self.findings = environment.findings
        self.effects = EffectFinder(_note, _body_of, lambda key: type(key) is not Variable)

    def function(self, function: Function) -> None:
        reaches_end = self._block(function.body, {})
        if not reaches_end or function.type in (Basic.VOID, Basic.ANY):
            return
        if not any(isinstance(step, Gap | program.Failed) for step in all_steps(function.body)):
            self.findings.warning(
                Code.MISSING_RETURN,
                function.span,
                f"`{function.name}` can reach its end without returning {described(function.type)}",
                related=(Label(function.end, "a run that gets here stops with an error"),),
                help="end it with a `return`",
            )

    def _block(self, steps: Sequence[Step], known: Known) -> bool:
        """Whether the end can be reached. `known` holds the locals with a plain value."""
        for index, step in enumerate(steps):
            if self._step(step, known):
                continue
            rest = [it for it in steps[index + 1 :] if not isinstance(it, Gap)]
            if rest and not any(isinstance(it, Gap) for it in steps[max(index - 1, 0) : index + 2]):
                self._unreachable(rest, "the code before it never goes on to it")
            return False
        return True

    def _unreachable(self, steps: Sequence[Step], why: str) -> None:
        span = min(step.span for step in steps)._replace(end=max(step.span.end for step in steps))
        self.findings.warning(Code.UNREACHABLE_CODE, span, f"this never runs: {why}")

    def _step(self, step: Step, known: Known) -> bool:
        if isinstance(step, Conditional):
            return self._conditional(step, known)
        if isinstance(step, Loop):
            return self._loop(step, known)
        inner = step.value if isinstance(step, program.Assign) else step
        self._forget([inner], known)
        value = _evaluated(inner, known) if inner is not step else None
        self._forget([step], known)
        target = getattr(step, "target", None)
        if isinstance(target, program.Local) and value is not None:
            known[target.variable] = value
        return not isinstance(step, program.Return)

    def _forget(self, steps: Iterable[Step], known: Known) -> None:
        for step in all_steps(steps if known else ()):
            if isinstance(step, Gap | program.Failed):
                known.clear()
            elif isinstance(step, program.Assign) and isinstance(step.target, program.Local):
                known.pop(step.target.variable, None)

    def _conditional(self, step: Conditional, known: Known) -> bool:
        self._forget([step], known)
        ends = []
        for arm in step.arms:
            if arm.body and _evaluated(arm.condition, {}) is False:
                self._unreachable(
                    arm.body, f"`{self.findings.excerpt(arm.condition.span)}` is false"
                )
            ends.append(self._block(arm.body, dict(known)))
        return self._block(step.otherwise, dict(known)) or any(ends)

    def _loop(self, loop: Loop, known: Known) -> bool:
        self._forget([loop.condition], known)
        at_first = _evaluated(loop.condition, known)
        inside = list(all_steps([loop.condition]))
        if at_first is False:
            values = {
                it.variable.name: known.get(it.variable)
                for it in inside
                if isinstance(it, program.Local)
            }
            facts = [f"`{name}` is {_written(it)}" for name, it in values.items() if it is not None]
            report_idle(self.findings, loop, "here " + " and ".join(facts) if facts else "")
        self._forget([loop], known)
        self._block(loop.body, dict(known))
        forever = _evaluated(loop.condition, {}) is True
        if at_first is False or any(isinstance(it, program.Unresolved) for it in inside):
            return True
        returns = any(isinstance(it, program.Return) for it in all_steps(loop.body))
        if not returns and (self.effects.is_stuck(loop) or self._chases_growth(loop)):
            report_endless(self.findings, loop, at_first is True)
        return not forever or self.effects.of(loop.body).unknown

    def _chases_growth(self, loop: Loop) -> bool:
        """Whether it waits for a fixed value to pass the size of a Habitat that only grows."""
        test = loop.condition
        if not isinstance(test, program.Fold) or len(test.operations) != 1:
            return False
        sign, sides = test.operations[0].operator, (test.first, test.operations[0].operand)
        less, more = sides if sign[0] == "<" else sides[::-1]
        if sign[0] not in "<>" or not _is_size(more):
            return False
        whole = self.effects.of([loop])
        return not whole.unknown and whole.writes.isdisjoint(
            {_SHRINKS, *self.effects.of([less]).reads}
        )


def _written(value: Literal) -> str:
    return str(value).lower() if isinstance(value, bool) else repr(value).replace("'", '"')
