"""Lines that are legal and almost surely slips, in any of the languages with braces."""

from collections.abc import Iterable, Sequence

from ecolang.braces.bounds import MIRRORED, SAME, Arithmetic, Bounds
from ecolang.braces.findings import Findings
from ecolang.braces.steps import Conditional, Loop, Step, all_steps
from ecolang.core.diagnostics import Code, Label

_MOST_RIVALS = 50


def check_shared_traps(findings: Findings, arithmetic: Arithmetic, steps: Iterable[Step]) -> None:
    inner: set[int] = set()
    for step in steps:
        if parts := arithmetic.conjuncts(step):
            if id(step) not in inner:
                _check_bounds(findings, arithmetic, step)
            inner.update(map(id, parts))
        elif isinstance(step, Conditional):
            check_rivals(findings, arithmetic, [arm.condition for arm in step.arms], "branch")
        elif isinstance(step, Loop):
            _check_direction(findings, arithmetic, step)
        for sign, operand in arithmetic.operations(step)[1]:
            if sign in ("/", "%") and arithmetic.number(operand) == 0:
                message = "this divides by zero, which stops the run"
                findings.warning(Code.RUN_FAULT, operand.span, message)


def _check_bounds(findings: Findings, arithmetic: Arithmetic, condition: Step) -> None:
    if value := Bounds(condition, arithmetic).impossible:
        findings.warning(
            Code.NEVER_TRUE,
            condition.span,
            f"never true: no value of `{findings.excerpt(value.span)}` meets all its bounds",
            help="turn a comparison round or, for a value outside a range, join them with an `or`",
        )


def check_rivals(
    findings: Findings, arithmetic: Arithmetic, conditions: Sequence[Step], word: str
) -> None:
    """Of these conditions the first that holds wins, so narrow ones must come before wide ones."""
    earlier: list[tuple[Step, Bounds]] = []
    for condition in conditions:
        # After a condition that is simply true, the rest is reported as unreachable code.
        if not arithmetic.is_pure(condition) or arithmetic.number(condition) is not None:
            earlier.clear()
            continue
        bounds = Bounds(condition, arithmetic)
        winner = next((it for it, wider in earlier[-_MOST_RIVALS:] if wider.covers(bounds)), None)
        if winner and not bounds.impossible:
            findings.warning(
                Code.NEVER_TRUE,
                condition.span,
                f"this {word} is never taken: whenever it could be, an earlier one is",
                related=(Label(winner.span, "this holds too, and comes first"),),
                help="put the narrower condition first",
            )
        earlier.append((condition, bounds))


def _check_direction(findings: Findings, arithmetic: Arithmetic, loop: Loop) -> None:
    """Finds a loop whose counter only ever moves away from its bound."""
    test, inside = arithmetic.comparison(loop.condition), list(all_steps([loop]))
    if test is None or test[1] == "==" or any(map(arithmetic.is_opaque, inside)):
        return
    changes = [found for step in inside if (found := arithmetic.assignment(step))]
    changed = {arithmetic.subject(target) for target, _ in changes}
    left, sign, right = test
    for counter, towards, bound in ((left, sign, right), (right, MIRRORED[sign], left)):
        key = arithmetic.subject(counter)
        read = {arithmetic.subject(step) for step in all_steps([bound])} - {None}
        if key is None or key not in changed or None in changed or read & changed:
            continue
        own = (change for change in changes if arithmetic.subject(change[0]) == key)
        wrong_way = -1 if towards[0] == "<" else 1
        if all(_increase(arithmetic, *change) * wrong_way > 0 for change in own):
            name, way = findings.excerpt(counter.span), "down" if wrong_way < 0 else "up"
            findings.warning(
                Code.ENDLESS_LOOP,
                loop.head,
                f"once this loop starts, `{name}` counts {way}, away from its bound",
                help="count the other way, or turn the comparison round",
            )


def _increase(arithmetic: Arithmetic, target: Step, value: Step) -> float:
    """By how much an assignment raises its target. Zero if that is not plain."""
    first, operations = arithmetic.operations(value)
    if len(operations) != 1 or arithmetic.subject(first) not in (arithmetic.subject(target), SAME):
        return 0
    ((sign, operand),) = operations
    return {"+": 1, "-": -1}.get(sign, 0) * (arithmetic.number(operand) or 0)
