"""`never-true`: a comparison with a text that the other side never holds."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Label
from ecolang.core.source import Span
from ecolang.core.suggest import is_slip, nearest
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import SETUP, STATE, EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.terms import Source, Term, Terms, guess, warning
from ecolang.josh.syntax import nodes

_PHASES = ("spinup", "observed", "spindown")
_MOST_LISTED = 8

Held = dict[str, list[Span]]
"""The texts that an expression can have, each with the places where it is written."""


def check(terms: Terms) -> Iterator[Diagnostic]:
    if terms.checked.model.open:  # An importing file may give further texts.
        return
    for left, sign, right in terms.comparisons:
        for subject, other in ((left, right), (right, left)):
            text = other.resolved()
            is_text = subject.ty.kind is Kind.TEXT and sign in ("==", "!=")
            if is_text and isinstance(text.node, nodes.Text):
                yield from _compare(terms, subject, sign, text, text.node.value)


def _compare(
    terms: Terms, subject: Term, sign: str, text: Term, wanted: str
) -> Iterator[Diagnostic]:
    # A state that is never held is `unknown-state`.
    if any(use.attribute == STATE for use in subject.resolved().reads()):
        return
    held: Held = {}
    sources = _choices(terms, subject)
    for term, attribute in sources:
        if isinstance(term.node, nodes.Text) and not (attribute and attribute.name == STATE):
            held.setdefault(term.node.value, []).append(term.span)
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
        yield _report(subject, sign, text, wanted, held, slip or nearest(wanted, held))


def _choices(terms: Terms, subject: Term) -> list[Source]:
    """The sources of a text, with `sample ("oak" | "pine")` taken apart. Empty if unknown."""
    found: list[Source] = []
    for source in terms.sources(subject) or ():
        term = source.term
        joined = term.part(term.node.source) if isinstance(term.node, nodes.Sample) else term
        if joined is not term and isinstance(joined.node, nodes.Chain):
            found += (source._replace(term=each.resolved()) for each in joined.parts())
        else:
            found.append(source)
    return found


def _is_phase(term: Term) -> bool:
    expr = term.value.expr if term.value else None
    return isinstance(expr, ir.Builtin) and expr.trait is ir.Trait.PHASE


def _is_switch(source: Source) -> bool:
    """Whether a text is a parameter, such as a scenario's name, that is edited between runs."""
    attribute = source.attribute
    if attribute is None or attribute.entity.kind is EntityKind.SIMULATION:
        return True
    return attribute.entity.kind is not EntityKind.AGENT and source.term.handler.event == SETUP


def _report(
    subject: Term, sign: str, text: Term, wanted: str, held: Held, near: str | None
) -> Diagnostic:
    listed = [f'"{each}"' for each in list(held)[:_MOST_LISTED]]
    shown = [near] if near is not None else list(held)[:_MOST_LISTED]
    fixes = [guess(f'Compare with "{each}"', text.replaced(f'"{each}"')) for each in shown]
    if near is not None and held[near]:
        renamed = (Edit(span, f'"{wanted}"') for span in held[near])
        fixes.append(guess(f'Give it "{wanted}" in place of "{near}"', *renamed))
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
