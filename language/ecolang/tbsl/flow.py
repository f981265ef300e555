"""Finds loops that never end or never run, and relations that never run."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import takewhile

from ecolang.braces.findings import Findings
from ecolang.braces.loops import EffectFinder, Effects, report_endless, report_idle
from ecolang.braces.steps import Loop, Step, all_steps
from ecolang.core.diagnostics import Code
from ecolang.tbsl import program
from ecolang.tbsl.points_to import PointsTo

_TURN = "the turn"


def check_loops(findings: Findings, points_to: PointsTo, steps: Sequence[Step]) -> None:
    rules = [part for step in steps if isinstance(step, program.Relation) for part in step.body]

    def note(step: Step, effects: Effects) -> None:
        if isinstance(step, program.Access):
            # In a function that nothing calls yet, None stands for any object.
            owners: Sequence[Hashable] = points_to.objects(step.owner.variable) or [None]
            touched = effects.reads if isinstance(step, program.Read) else effects.writes
            touched.update((owner, step.name) for owner in owners)
            if isinstance(step, program.Write):
                touched.add((None, step.name))
            else:
                effects.unknown |= not points_to.kinds(step) and owners != [None]
        elif isinstance(step, program.Invoke):
            effects.calls.add(step.function)
        elif isinstance(step, program.Advance):
            effects.calls.add(_TURN)
            effects.writes.add(_TURN)
        elif isinstance(step, program.Turn):
            effects.reads.add(_TURN)
        effects.unknown |= isinstance(step, program.Unresolved)

    def body_of(callee: Hashable) -> Iterable[Step]:
        return callee.body if isinstance(callee, program.Function) else rules

    finder = EffectFinder(note, body_of)
    for loop in steps:
        if isinstance(loop, Loop):
            value = getattr(loop.condition, "value", None)
            if value == 0:
                report_idle(findings, loop)
            elif not isinstance(value, str) and finder.is_stuck(loop):
                report_endless(findings, loop, value is not None)


def check_relations(
    findings: Findings, points_to: PointsTo, body: Sequence[Step], steps: Sequence[Step]
) -> None:
    """`body` is the file's top level, and `steps` is all that the program holds."""
    if findings.has_errors:
        return
    has_turns = any(isinstance(step, program.Advance) for step in steps)
    too_late = set(takewhile(lambda step: not _may_advance(step), reversed(body)))
    for relation in (step for step in steps if isinstance(step, program.Relation)):
        empty = [
            subject.variable.name
            for subject, member in zip(relation.subjects, relation.members, strict=True)
            if points_to.origins(subject.variable) and not points_to.origins(member)
        ]
        if not has_turns or relation in too_late:
            why = "no `Turns;` comes after it"
            advice = "a relation runs in each turn that begins after it is defined"
        elif empty:
            why = f"nothing is ever put in `{empty[0]}`"
            advice = f"it runs once for each member, so add some with `{empty[0]}.Append(…);`"
        else:
            continue
        head = relation.span._replace(end=relation.span.start + len("Relation"))
        message = f"`{relation.name}` never runs, since {why}"
        findings.warning(Code.UNREACHABLE_CODE, head, message, help=advice)


def _may_advance(statement: Step) -> bool:
    inside = () if isinstance(statement, program.Relation) else all_steps([statement])
    return any(isinstance(step, program.Advance | program.Invoke) for step in inside)
