"""`rounded-down`: a constant fraction where a whole number is needed."""

import math
from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Label
from ecolang.josh.program.model import EntityKind
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PERCENT


def check(terms: Terms) -> Iterator[Diagnostic]:
    for term, create in terms.of_kind(nodes.Create):
        if create.count is not None:
            yield from _fraction(terms, term.part(create.count), "`create`", "make")
    for term, sample in terms.of_kind(nodes.Sample):
        if sample.count is not None:
            yield from _fraction(terms, term.part(sample.count), "`sample`", "take")
    for term, drawn in terms.of_kind(nodes.Distribution):
        if drawn.family == "binomial":
            yield from _fraction(terms, term.parts()[0], "`binomial`", "take")
        elif drawn.family == "uniform" and _is_spin_year(terms, term):
            yield warning(
                Code.ROUNDED_DOWN,
                term.span,
                f"the year is rounded down, so {term.parts()[1].quoted} is never drawn",
                "`discrete uniform` draws whole years, and includes both ends",
                guess("Draw whole years", term.replaced(f"discrete {term.text}")),
            )


def _is_spin_year(terms: Terms, draw: Term) -> bool:
    """Whether a draw between whole numbers is all of the `year` of a spin-up or a spin-down."""
    if not draw.handler.attribute.endswith("year"):
        return False
    if any(type(each) not in (nodes.Sample, nodes.Arm, nodes.Handler) for each in draw.ancestors()):
        return False
    simulations = terms.checked.model.of_kind(EntityKind.SIMULATION)
    extras = (pair for each in simulations for pair in each.extras.items())
    is_year = any(name.endswith(".year") and handler is draw.handler for name, handler in extras)
    return is_year and (draw.parts()[1].number or 0.5).is_integer()


def _fraction(terms: Terms, count: Term, form: str, verb: str) -> Iterator[Diagnostic]:
    given = [count] if count.number is not None else [s.term for s in terms.sources(count) or ()]
    if any(each.number is None for each in given):
        return
    source = next((each for each in given if _is_fraction(each.number or 0)), None)
    if source is None:
        return
    number = source.number or 0
    whole, written = math.floor(number), count.handler.span(count.written.start, count.written.end)
    by_chance = f"floor({count.operand} + sample uniform from 0 to 1)"
    help = f"to {verb} {number:g} on average, write `{by_chance}`"
    if source.ty.unit == PERCENT and number < 1:
        help = f"{number * 100:g}% is just {number:g}; for a share, multiply it by a `count(…)`"
    yield warning(
        Code.ROUNDED_DOWN,
        count.span,
        f"{form} rounds {number:g} down, so this {verb}s {whole or 'none'}",
        help,
        guess(f"{verb.capitalize()} {number:g} on average", Edit(written, by_chance)),
        guess("Round up", Edit(written, f"ceil({count.text})")),
        guess("Round down, as now", Edit(written, f"floor({count.text})")),
        related=() if source.span == count.span else (Label(source.span, f"this is {number:g}"),),
    )


def _is_fraction(number: float) -> bool:
    return number > 0 and not math.isclose(number, round(number), rel_tol=1e-12, abs_tol=1e-12)
