"""Lines of EcoMod that are legal, and almost surely slips."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise

from ecolang.braces.bounds import MIRRORED, SAME, Arithmetic
from ecolang.braces.findings import Findings
from ecolang.braces.steps import Arm, Conditional, Gap, Loop, Step, all_steps
from ecolang.braces.texts import check_texts
from ecolang.braces.traps import check_rivals, check_shared_traps
from ecolang.core.diagnostics import Code, Label, Safety
from ecolang.ecomod import program
from ecolang.ecomod.context import Environment
from ecolang.ecomod.program import Basic, Function, Operator

_SIZE = "the size of the Habitat"
_HARMLESS = (Operator.SIZE, Operator.PRINT)


class _Arithmetic(Arithmetic):
    def number(self, step: Step) -> float | None:
        match step:
            case program.Constant(value=int() | float() as value):
                return value
            case program.Convert() | program.Test():
                return self.number(step.operand)
            case program.Negate():
                inner = self.number(step.operand)
                return None if inner is None else -inner
        return None

    def text(self, step: Step) -> str | None:
        value = step.value if type(step) is program.Constant else None
        is_written = isinstance(value, str) and step.span.end - step.span.start >= len(value) + 2
        return str(value) if is_written else None

    def name(self, step: Step) -> str | None:
        if isinstance(step, program.Field):
            return step.members[0].name
        return step.variable.name if isinstance(step, program.Local) else None

    def subject(self, step: Step) -> Hashable | None:
        match step:
            case program.Local():
                return step.variable
            case program.This():
                return "this"
            case program.Current():
                return SAME
            case program.Convert():
                return self.subject(step.operand)
            case program.BuiltIn(operator=Operator.SIZE):
                return _SIZE
            case program.Field() if (owner := self.subject(step.owner)) is not None:
                return owner, step.members
            case program.Element() if (index := self.subject(step.index)) is not None:
                return "member", index
            case program.Element() if (place := self.number(step.index)) is not None:
                return "member", place
        return None

    def operations(self, step: Step) -> tuple[Step, Sequence[tuple[str, Step]]]:
        if not isinstance(step, program.Fold):
            return step, ()
        return step.first, [(each.operator, each.operand) for each in step.operations]

    def conjuncts(self, step: Step) -> Sequence[Step]:
        return step.operands if isinstance(step, program.Logic) and step.operator == "&&" else ()

    def assignment(self, step: Step) -> tuple[Step, Step] | None:
        return (step.target, step.value) if isinstance(step, program.Assign) else None

    def is_opaque(self, step: Step) -> bool:
        if isinstance(step, program.BuiltIn):
            return step.operator not in _HARMLESS
        kinds = (program.Invoke, program.UpdateMachines, program.Fresh, program.Return)
        return isinstance(step, (*kinds, program.Unresolved, Gap))

    def is_whole(self, step: Step) -> bool:
        inner = step.operand if isinstance(step, program.Convert) else step
        return isinstance(inner, program.Expression) and inner.type is Basic.INT


_ARITHMETIC = _Arithmetic()


def check_traps(environment: Environment) -> None:
    findings, types = environment.findings, environment.types.values()
    roots: list[Step] = [step for function in environment.routines for step in function.body]
    roots += (it.initial for type in types for it in type.qualities if it.initial)
    for state in (state for type in types for it in type.machines for state in it.states.values()):
        conditions = [transition.condition for transition in state.transitions]
        check_rivals(findings, _ARITHMETIC, conditions, "transition")
        roots += conditions
    steps = list(all_steps(roots))
    check_shared_traps(findings, _ARITHMETIC, steps)
    check_texts(findings, _ARITHMETIC, steps, _handed(environment, steps))
    _check_idle_machines(environment, steps)
    for fold in dict.fromkeys(fold for step in steps for fold in _divisions_made_floats(step)):
        _report_division(findings, fold)
    for step in steps:
        if isinstance(step, program.Element):
            _check_index(findings, step)
    for function in environment.routines:
        _check_hidden_qualities(findings, function)
        _check_idle_locals(findings, function)
        for block in _blocks(function.body):
            _check_block(findings, block)


def _handed(environment: Environment, steps: Sequence[Step]) -> Iterator[tuple[str, Step]]:
    """The first value of each quality, and each argument, with the name that gets it."""
    for type in environment.types.values():
        yield from ((it.name, it.initial) for it in type.qualities if it.initial)
    for call in (step for step in steps if isinstance(step, program.Invoke)):
        names = (parameter.name for parameter in call.functions[0].parameters)
        yield from zip(names, call.arguments, strict=False)


def _check_idle_machines(environment: Environment, steps: Sequence[Step]) -> None:
    """Finds transitions that no `updateFSM` tries, and an `onEntry` that none leads to."""
    findings = environment.findings
    is_begun = any(it.body for it in environment.functions.values())
    if not is_begun or findings.has_errors:
        return
    updates = (step for step in steps if isinstance(step, program.UpdateMachines))
    updated = {machine for update in updates for machine in update.machines}
    read = {member for it in steps if isinstance(it, program.Field) for member in it.members}
    for machine in (it for type in environment.types.values() for it in type.machines):
        first, *_ = states = machine.states.values()
        targets = {transition.target for state in states for transition in state.transitions}
        if targets and machine not in updated:
            message = f"`{machine.name}` stays in `{first.name}`, since nothing updates it"
            advice = f"its transitions are tried only when `updateFSM({machine.name})` is called"
            if machine in read or any(state.on_entry or state.on_exit for state in states):
                findings.warning(Code.UNREACHABLE_CODE, machine.span, message, help=advice)
            else:
                findings.hint(Code.UNUSED, machine.span, message, help=advice)
        elif first.on_entry and first not in targets:
            message = f"this never runs, since no transition leads to `{first.name}`"
            advice = "a machine starts in its first state without running `onEntry`"
            findings.warning(Code.UNREACHABLE_CODE, first.on_entry.span, message, help=advice)


def _blocks(body: Sequence[Step]) -> Iterator[Sequence[Step]]:
    yield body
    for step in all_steps(body):
        if isinstance(step, Arm | Loop):
            yield step.body
        elif isinstance(step, Conditional):
            yield step.otherwise


def _check_block(findings: Findings, block: Sequence[Step]) -> None:
    for before, step in pairwise((None, *block)):
        if isinstance(step, Loop):
            _check_last_round(findings, before, step)


def _check_hidden_qualities(findings: Findings, function: Function) -> None:
    members = function.owner.members if function.owner else {}
    hiding = {it: members[it.name] for it in function.parameters if it.name in members}
    for step in all_steps(function.body if hiding else ()):
        target = step.target if isinstance(step, program.Assign) else None
        if isinstance(target, program.Local) and (quality := hiding.pop(target.variable, None)):
            findings.warning(
                Code.NO_EFFECT,
                target.span,
                f"this changes the parameter `{quality.name}`, and not the quality that it hides",
                related=(Label(quality.span, "this keeps its value"),),
                help="give the parameter another name",
            )


def _check_idle_locals(findings: Findings, function: Function) -> None:
    """Finds `int age = age + 1;`, where the type makes a new variable that nothing reads."""
    members = function.owner.members if function.owner else {}
    named = [
        it for it in all_steps(function.body if members else ()) if isinstance(it, program.Local)
    ]
    mentions = Counter(local.variable for local in named)
    for variable, count in mentions.items():
        if count == 1 and variable.name in members and variable not in function.parameters:
            findings.warning(
                Code.NO_EFFECT,
                variable.span,
                f"this `{variable.name}` is a new variable that nothing reads, and not the quality",
                related=(Label(members[variable.name].span, "this keeps its value"),),
                help="to change the quality, leave out the type before its name",
            )


def _divisions_made_floats(step: Step) -> Iterator[program.Fold]:
    if isinstance(step, program.Convert) and step.type is Basic.FLOAT:
        yield from _whole_divisions(step.operand)
    elif isinstance(step, program.Fold):
        so_far = step.first.type
        for index, operation in enumerate(step.operations):
            kinds = (so_far, operation.operand.type)
            if kinds == (Basic.INT, Basic.FLOAT):
                yield from _whole_divisions(step, index)
            elif kinds == (Basic.FLOAT, Basic.INT):
                yield from _whole_divisions(operation.operand)
            so_far = operation.type


def _whole_divisions(step: Step, count: int | None = None) -> Iterator[program.Fold]:
    """The folds that drop a remainder, among the first `count` operations of an `int`."""
    if isinstance(step, program.Negate):
        yield from _whole_divisions(step.operand)
    if not isinstance(step, program.Fold):
        return
    operations = step.operations[:count]
    if any(each.type is not Basic.INT for each in operations):
        return
    dividend = _ARITHMETIC.number(step.first)
    for operation in operations:
        divisor = _ARITHMETIC.number(operation.operand)
        is_exact = divisor in (0, 1) or (
            divisor and dividend is not None and not dividend % divisor
        )
        if operation.operator == "/" and not is_exact:
            yield step
        dividend = None
    for operand in (step.first, *(each.operand for each in operations)):
        yield from _whole_divisions(operand)


def _report_division(findings: Findings, fold: program.Fold) -> None:
    title = "Divide as floats"
    findings.warning(
        Code.ROUNDED_DOWN,
        fold.span,
        f"`{findings.excerpt(fold.span)}` divides one `int` by another, so the fraction is dropped "
        "before it becomes a `float`",
        help="begin it with `1.0 *`; if the whole part is what you want, keep it in an `int` first",
        fixes=(findings.insertion(fold.span.start, "1.0 * ", title, Safety.UNSAFE),),
    )


def _check_index(findings: Findings, element: program.Element) -> None:
    if (_ARITHMETIC.number(element.index) or 0) < 0:
        message = "the members of the Habitat count from 0, so none has this index"
        findings.warning(Code.OUT_OF_RANGE, element.index.span, message)
    elif _ARITHMETIC.subject(element.index) == _SIZE:
        _report_past_the_end(findings, element.index, "this is one past the last member")


def _check_last_round(findings: Findings, before: Step | None, loop: Loop) -> None:
    """Finds a counter that indexes the Habitat while it equals the size."""
    test = _ARITHMETIC.comparison(loop.condition)
    start = _ARITHMETIC.assignment(before) if before else None
    counter = blamed = None
    if start and _ARITHMETIC.subject(start[1]) == _SIZE:
        counter, blamed = start
    for left, sign, right in (test, (test[2], MIRRORED[test[1]], test[0])) if test else ():
        if _ARITHMETIC.subject(right) == _SIZE:
            counter, blamed = (left, loop.condition) if sign == "<=" else (None, None)
    if not isinstance(counter, program.Local) or blamed is None:
        return
    for step in all_steps(loop.body):
        # Once the counter has been tested or changed, the index may well be safe.
        if isinstance(step, program.Return) or _guards(step, counter.variable):
            return
        if (
            isinstance(step, program.Element)
            and _ARITHMETIC.subject(step.index) is counter.variable
        ):
            message = f"this lets `{counter.variable.name}` be one past the last member"
            _report_past_the_end(findings, blamed, message, Label(step.span, "it is used here"))
            return


def _guards(step: Step, counter: program.Variable) -> bool:
    parts = _ARITHMETIC.comparison(step) or _ARITHMETIC.assignment(step) or ()
    tested = parts if len(parts) == 3 else parts[:1]
    return any(isinstance(it, program.Local) and it.variable is counter for it in tested)


def _report_past_the_end(findings: Findings, at: Step, message: str, *related: Label) -> None:
    advice = "members count from 0 to `Habitat.size() - 1`"
    findings.warning(Code.OUT_OF_RANGE, at.span, message, help=advice, related=related)
