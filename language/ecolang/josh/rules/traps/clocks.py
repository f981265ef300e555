"""`never-true`: the count of steps is compared with a year, or the year with a count of steps."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.calendar import FIRST_YEAR_STEP
from ecolang.josh.program.model import Program
from ecolang.josh.rules.terms import Term, Terms, guess, warning


def check(terms: Terms, program: Program) -> Iterator[Diagnostic]:
    """Only where the steps are years can the two be told apart, whatever the run's length."""
    simulations = program.simulations.values()
    if not simulations or any(each.first_step < FIRST_YEAR_STEP for each in simulations):
        return
    first = min(each.first_step for each in simulations)
    last = max(each.last_step for each in simulations)
    spins = (spin for each in simulations for spin in (each.spinup, each.spindown) if spin)
    if last - first + sum(spin.steps for spin in spins) >= first // 2:
        return
    for left, _, right in terms.comparisons:
        for clock, other in ((left.resolved(), right), (right.resolved(), left)):
            trait, number = _trait(clock), other.number
            if number is None:
                continue
            if trait is ir.Trait.STEP_COUNT and first <= number <= last:
                yield _report(clock, f"counts the steps from 0, so it never gets to {number:g}")
            elif trait is ir.Trait.YEAR and 0 < number <= last - first + 1:
                yield _report(clock, f"is the year, from {first} on, so it is never {number:g}")


def _trait(term: Term) -> ir.Trait | None:
    expr = term.value.expr if term.value else None
    return expr.trait if isinstance(expr, ir.Builtin) else None


def _report(clock: Term, clause: str) -> Diagnostic:
    other = "meta.stepCount" if _trait(clock) is ir.Trait.YEAR else "meta.year"
    return warning(
        Code.NEVER_TRUE,
        clock.span,
        f"{clock.quoted} {clause}",
        "`meta.year` is the year, and `meta.stepCount` is the number of steps so far",
        guess(f"Read `{other}`", clock.replaced(other)),
    )
