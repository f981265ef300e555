"""A comparison with a text that the other side never holds, and a text that is spelt two ways."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Label
from ecolang.core.source import Span
from ecolang.core.spellings import Spelling, places_by_text, reconciling, stray_texts
from ecolang.core.suggest import is_slip, nearest
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import SETUP, STATE, EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.terms import Source, Term, Terms, alternatives, guess, warning
from ecolang.josh.syntax import nodes

_PHASES = ("spinup", "observed", "spindown")
_MOST_LISTED = 8

Held = dict[str, list[Span]]
"""The texts that an expression can have, each with the places where it is written."""


class _Test(NamedTuple):
    subject: Term
    sign: str
    text: Term
    wanted: str


def check(terms: Terms) -> Iterator[Diagnostic]:
    tests = [
        _Test(subject, sign, text, text.node.value)
        for left, sign, right in terms.comparisons
        for subject, other in ((left, right), (right, left))
        if subject.ty.kind is Kind.TEXT and sign in ("==", "!=")
        if isinstance((text := other.resolved()).node, nodes.Text)
    ]
    tested = places_by_text((each.wanted, _inside(each.text)) for each in tests)
    yield from _strays(terms, tested)
    for test in () if terms.checked.model.open else tests:  # An importer may give further texts.
        yield from _compare(terms, test, tested)


def _strays(terms: Terms, tested: Held) -> Iterator[Diagnostic]:
    for attribute, known in terms.checked.types.items():
        if known.ty.kind is Kind.TEXT and attribute.name != STATE:
            results = (each for handler in attribute.handlers for each in terms.results(handler))
            given = places_by_text(
                (term.node.value, _inside(term))
                for result in results
                for term in _written_choices(result)
                if isinstance(term.node, nodes.Text)
            )
            yield from stray_texts(attribute.name, given, tested)


def _written_choices(term: Term) -> Iterator[Term]:
    """Takes apart the branches of one handler, and the texts of `sample ("oak" | "pine")`."""
    choices = alternatives(term) or _sampled(term)
    yield from (each for one in choices for each in _written_choices(one)) if choices else [term]


def _sampled(term: Term) -> list[Term]:
    joined = term.part(term.node.source) if isinstance(term.node, nodes.Sample) else term
    return joined.parts() if joined is not term and isinstance(joined.node, nodes.Chain) else []


def _inside(text: Term) -> Span:
    return text.span._replace(start=text.span.start + 1, end=text.span.end - 1)


def _compare(terms: Terms, test: _Test, tested: Held) -> Iterator[Diagnostic]:
    subject, sign, _, wanted = test
    # A state that is never held is `unknown-state`.
    if any(use.attribute == STATE for use in subject.resolved().reads()):
        return
    held: Held = {}
    sources = _choices(terms, subject)
    for term, attribute in sources:
        if isinstance(term.node, nodes.Text) and not (attribute and attribute.name == STATE):
            held.setdefault(term.node.value, []).append(_inside(term))
        elif _is_phase(term):
            held |= {phase: [] for phase in _PHASES}
        else:
            return
    if not held or wanted in held or isinstance(subject.node, nodes.Text):
        return
    slip = next((each for each in held if is_slip(wanted, each)), None)
    # An imported file may provide for texts that only other models give.
    is_shared = subject.handler.path != terms.checked.root
    is_deliberate = is_shared or (subject.in_assertion and sign == "!=")
    is_switch = len(held) == 1 and all(map(_is_switch, sources))
    if slip is not None or not (is_deliberate or is_switch):
        yield _report(test, tested, held, slip or nearest(wanted, held))


def _choices(terms: Terms, subject: Term) -> list[Source]:
    """The sources of a text, with `sample ("oak" | "pine")` taken apart. Empty if unknown."""
    return [
        source._replace(term=each.resolved())
        for source in terms.sources(subject) or ()
        for each in _sampled(source.term) or [source.term]
    ]


def _is_phase(term: Term) -> bool:
    expr = term.value.expr if term.value else None
    return isinstance(expr, ir.Builtin) and expr.trait is ir.Trait.PHASE


def _is_switch(source: Source) -> bool:
    """Whether a text is a parameter, such as a scenario's name, that is edited between runs."""
    attribute = source.attribute
    if attribute is None or attribute.entity.kind is EntityKind.SIMULATION:
        return True
    return attribute.entity.kind is not EntityKind.AGENT and source.term.handler.event == SETUP


def _report(test: _Test, tested: Held, held: Held, near: str | None) -> Diagnostic:
    subject, sign, text, wanted = test
    listed = [f'"{each}"' for each in list(held)[:_MOST_LISTED]]
    shown = [near] if near is not None else list(held)[:_MOST_LISTED]
    fixes = [guess(f'Compare with "{each}"', text.replaced(f'"{each}"')) for each in shown]
    if near is not None and held[near]:
        given = Spelling(near, [*held[near], *tested.get(near, ())])
        fixes = list(reconciling(Spelling(wanted, tested[wanted]), given))
    outcome = "always" if sign == "!=" else "never"
    return warning(
        Code.NEVER_TRUE,
        text.span,
        f'{subject.quoted} is never "{wanted}", so this comparison is {outcome} true',
        f"it can only be {' or '.join(listed)}{' or others' * (len(held) > _MOST_LISTED)}",
        *fixes,
        related=tuple(
            Label(held[each][0], f'it is given "{each}" here') for each in shown if held[each]
        ),
    )
