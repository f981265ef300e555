"""Finds loops that never end or never run."""

from collections.abc import Hashable, Iterable, Sequence

from ecolang.braces.findings import Findings
from ecolang.braces.loops import EffectFinder, Effects, report_endless, report_idle
from ecolang.braces.steps import Loop, Step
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
