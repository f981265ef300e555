"""Lines of TBSL that are legal, and almost surely slips."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from ecolang.braces.bounds import Arithmetic
from ecolang.braces.findings import Findings
from ecolang.braces.steps import Arm, Gap, Loop, Step, all_steps
from ecolang.braces.texts import check_texts
from ecolang.braces.traps import check_shared_traps
from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.spellings import Spelling, places_by_text, with_other_spelling
from ecolang.core.suggest import is_slip, nearest
from ecolang.tbsl import program
from ecolang.tbsl.uses import certain_steps


class _Arithmetic(Arithmetic):
    def number(self, step: Step) -> float | None:
        if isinstance(step, program.Negate):
            inner = self.number(step.operand)
            return None if inner is None else -inner
        if isinstance(step, program.Constant) and not isinstance(step.value, str):
            return step.value
        return None

    def text(self, step: Step) -> str | None:
        value = step.value if isinstance(step, program.Constant) else None
        return value if isinstance(value, str) else None

    def name(self, step: Step) -> str | None:
        return step.name if isinstance(step, program.Access) else None

    def subject(self, step: Step) -> Hashable | None:
        if isinstance(step, program.Access):
            return step.owner.variable, step.name
        return "the turn" if isinstance(step, program.Turn) else None

    def operations(self, step: Step) -> tuple[Step, Sequence[tuple[str, Step]]]:
        if not isinstance(step, program.Fold):
            return step, ()
        return step.first, [(each.operator, each.operand) for each in step.operations]

    def conjuncts(self, step: Step) -> Sequence[Step]:
        return step.operands if isinstance(step, program.Logic) and step.operator == "&" else ()

    def assignment(self, step: Step) -> tuple[Step, Step] | None:
        return (step, step.value) if isinstance(step, program.Write) else None

    def is_opaque(self, step: Step) -> bool:
        return isinstance(step, program.Invoke | program.Advance | program.Unresolved | Gap)


def check_traps(
    findings: Findings, bodies: Iterable[Sequence[Step]], steps: Sequence[Step]
) -> None:
    """`bodies` are the file and its functions, and `steps` is all that they hold."""
    check_shared_traps(findings, _Arithmetic(), steps)
    check_texts(findings, _Arithmetic(), steps)
    writes: dict[str, list[program.Write]] = defaultdict(list)
    blocks = list(bodies)
    for step in steps:
        if isinstance(step, program.Fold):
            _check_chain(findings, step)
        elif isinstance(step, program.Write) and not findings.is_doubtful(step.name):
            writes[step.name].append(step)
        elif isinstance(step, Arm | Loop | program.Relation):
            blocks.append(step.body)
    _check_unread(findings, writes, steps)
    only = {name: found[0] for name, found in writes.items() if len(found) == 1}
    for block in blocks:
        _check_order(findings, block, only)


def _check_chain(findings: Findings, fold: program.Fold) -> None:
    signs = [operation.operator for operation in fold.operations]
    if len(signs) < 2 or not all(sign[0] in "<>" for sign in signs):
        return
    middle = fold.operations[0].operand.span
    text = findings.source.text[middle.start : middle.end]
    findings.warning(
        Code.NEVER_TRUE,
        fold.span,
        "this does not test a range: the first comparison gives 1 or 0, and the next compares that",
        help="write two comparisons, joined by `&`",
        fixes=(findings.replacement(middle.start, middle.end, f"{text} & {text}"),),
    )


def _check_unread(
    findings: Findings, writes: dict[str, list[program.Write]], steps: Sequence[Step]
) -> None:
    accesses = [step for step in steps if isinstance(step, program.Access)]
    places = places_by_text((step.name, step.name_span) for step in accesses)
    read = {step.name for step in accesses if isinstance(step, program.Read)}
    creations = (step for step in steps if isinstance(step, program.Create))
    declared = {write.name for creation in creations for write in creation.attributes}
    # A name that is read and never set has an error of its own, which says the same.
    meant = sorted(read & writes.keys())
    for name in sorted(writes.keys() - read - declared):
        printed = (each for each in sorted(declared) if is_slip(name, each))
        near = nearest(name, meant) or next(printed, None)
        if near and near.rstrip("0123456789") != name.rstrip("0123456789"):
            message = f"this makes a new attribute, `{name}`, which nothing reads"
            found = Diagnostic(Severity.WARNING, Code.NO_EFFECT, writes[name][0].name_span, message)
            spellings = Spelling(name, places[name]), Spelling(near, places[near])
            findings.report(with_other_spelling(found, *spellings))


def _check_order(findings: Findings, block: Sequence[Step], only: dict[str, program.Write]) -> None:
    """Finds a read that is sure to come before the one line that sets its attribute."""
    early: dict[str, program.Read] = {}
    for statement in block if only else ():
        if isinstance(statement, program.Relation):
            continue
        for step in all_steps([statement]):
            if isinstance(step, program.Write) and step.name in early and step.name in only:
                findings.warning(
                    Code.UNSET_READ,
                    early.pop(step.name).name_span,
                    f"`{step.name}` is read here before the only line that sets it",
                    related=(Label(only.pop(step.name).span, "it is set here"),),
                    help="give it a first value in the `Init`",
                )
        for step in certain_steps([statement]):
            if isinstance(step, program.Read):
                early.setdefault(step.name, step)
