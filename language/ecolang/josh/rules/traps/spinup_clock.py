"""`spinup-clock`: a test of the year or the step count that spin-up also answers.

`meta.stepCount` counts the steps of spin-up too, and `meta.year` is then the year that was drawn.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.conditions import COMPARISONS, MIRRORED
from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.model.declarations import HandlerDecl
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import INIT, SETUP, EntityKind, Program, Simulation, Spin
from ecolang.josh.program.types import Kind
from ecolang.josh.program.walk import nodes_of, returned
from ecolang.josh.rules.terms import Term, Terms, guess, warning

_DEEPEST = 4


class Test(NamedTuple):
    """A comparison, turned so that the clock is on its left."""

    clock: Term
    sign: str
    constant: Term
    number: float


def check(terms: Terms, program: Program) -> Iterator[Diagnostic]:
    spun = [each for each in program.simulations.values() if each.spinup or each.spindown]
    for left, sign, right in terms.comparisons if spun else ():
        for clock, turned, other in ((left, sign, right), (right, MIRRORED[sign], left)):
            trait, number = _clock_of(terms, clock), _constant(terms, other)
            if trait is None or number is None or _heeds_phase(terms, left.handler, _DEEPEST):
                continue
            test, find = Test(clock, turned, other, number), _FINDERS[trait]
            yield from [found for each in spun if (found := find(terms, test, each))][:1]


def _clock_of(terms: Terms, term: Term) -> ir.Trait | None:
    values = [source.term.value for source in terms.sources(term) or ()]
    traits = {getattr(value and value.expr, "trait", None) for value in values}
    return traits.pop() if len(traits) == 1 and traits <= _FINDERS.keys() else None


def _constant(terms: Terms, term: Term) -> float | None:
    if term.number is not None:
        return term.number
    numbers = {source.term.number for source in terms.sources(term) or ()}
    return numbers.pop() if len(numbers) == 1 else None


def _heeds_phase(terms: Terms, handler: HandlerDecl, depth: int) -> bool:
    """Whether the handler tests `meta.phase`, or only handlers that do so read what it sets."""
    if _reads_phase(terms, handler, depth):
        return True
    checked = terms.checked
    owner = checked.owners.get(handler)
    own = (owner.entity.key, owner.name) if owner else None
    readers = [
        one
        for _, one, record in checked.handlers
        if one is not handler and any(use[:2] == own for use in record.uses)
    ]
    is_flag = checked.records[handler].always_fires and bool(readers)
    return is_flag and all(_reads_phase(terms, each, depth) for each in readers)


def _reads_phase(terms: Terms, handler: HandlerDecl, depth: int) -> bool:
    """An attribute such as `isObserved` counts too, but not a number that only depends on it."""
    checked, record = terms.checked, terms.checked.records[handler]
    if any(getattr(each, "trait", None) is ir.Trait.PHASE for each in nodes_of(record.statements)):
        return True
    read = (checked.attribute(*use[:2]) for use in record.uses if depth)
    flags = (each for each in read if checked.types[each].ty.kind in (Kind.TRUTH, Kind.TEXT))
    return any(_reads_phase(terms, one, depth - 1) for each in flags for one in each.handlers)


def _of_the_count(terms: Terms, test: Test, simulation: Simulation) -> Diagnostic | None:
    handler, spin = test.clock.handler, simulation.spinup
    if handler.event in (SETUP, INIT) and (test.number == 0 or not _is_of_agent(terms, handler)):
        return None  # That is the test for founders.
    # A threshold at the end of spin-up is a way to ask whether it is over.
    last = spin.steps - (test.sign in ("<=", ">")) if spin else 0
    if spin is None or not spin.steps or (test.sign not in ("==", "!=") and test.number == last):
        return None
    is_early = test.number < spin.steps and test.sign in ("==", "<", "<=")
    observed = f"({test.clock.text} - {spin.steps})"
    return warning(
        Code.SPINUP_CLOCK,
        test.clock.span,
        f"{test.clock.quoted} counts the {spin.steps} steps of spin-up too, "
        f"so it is {spin.steps} in the first observed step",
        f"to count from the first observed step, write `{observed}`",
        guess("Count from the first observed step", test.clock.replaced(observed)),
        _guarded(test, 'meta.phase == "spinup" and', "Keep it in spin-up") if is_early else None,
    )


def _is_of_agent(terms: Terms, handler: HandlerDecl) -> bool:
    owner = terms.checked.owners.get(handler)
    return owner is not None and owner.entity.kind is EntityKind.AGENT


def _of_the_year(_: Terms, test: Test, simulation: Simulation) -> Diagnostic | None:
    """A test is right if it answers in spin-up as it would for a time before all the years."""
    holds = COMPARISONS[test.sign]
    for name, spin, nearest, beyond in (
        ("spin-up", simulation.spinup, simulation.first_step, -math.inf),
        ("spin-down", simulation.spindown, simulation.last_step, math.inf),
    ):
        if spin is None or not spin.steps:
            continue
        low, high = (
            simulation.year_of(int(step)) if math.isfinite(step) else step
            for step in _steps_read(spin, nearest)
        )
        expected = holds(beyond, test.number)
        years = (low, high, min(max(test.number, low), high))
        if any(holds(year, test.number) != expected for year in years):
            return _year_report(test, name, spin, expected)
    return None


def _steps_read(spin: Spin, nearest: int) -> tuple[float, float]:
    """The first and the last step whose data a spin may read. They are infinite if not known."""
    if spin.year is None:
        return nearest, nearest
    numbers: list[float] = []
    for value in returned(spin.year.statements):
        while isinstance(value, ir.Sample):
            value = value.source
        bounds: tuple[ir.Expr, ...] = (value,)
        if isinstance(value, ir.Distribution) and DISTRIBUTIONS[value.family].has_bounds:
            bounds = value.parameters
        for bound in bounds:
            if not isinstance(bound, ir.Literal):
                return -math.inf, math.inf
            numbers.append(float(bound.value))
    return min(numbers, default=nearest), max(numbers, default=nearest)


def _year_report(test: Test, name: str, spin: Spin, expected: bool) -> Diagnostic:
    phase = name.replace("-", "")
    guard = f'meta.phase == "{phase}" or' if expected else f'meta.phase != "{phase}" and'
    year = "the year that was drawn" if spin.year else "the nearest observed year"
    return warning(
        Code.SPINUP_CLOCK,
        test.clock.span,
        f"in {name}, {test.clock.quoted} is {year}, "
        f"so this test can {'fail' if expected else 'hold'} there too",
        f"to go by the observed years alone, put `{guard}` before it",
        _guarded(test, guard, "Go by the observed years alone"),
    )


def _guarded(test: Test, guard: str, title: str) -> Fix:
    sides, handler = (test.clock.written, test.constant.written), test.clock.handler
    start, end = min(each.start for each in sides), max(each.end for each in sides)
    text = f"({guard} {handler.placed.text[start:end]})"
    return guess(title, Edit(handler.span(start, end), text))


_FINDERS = {ir.Trait.STEP_COUNT: _of_the_count, ir.Trait.YEAR: _of_the_year}
