"""`same-as-prior`: `x` is set against `prior.x` in an event that cannot change `x`."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ecolang.core.conditions import COMPARISONS
from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label
from ecolang.josh.inference.record import Use
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.model.editing import insert_before
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT, REMOVE, SETUP, STEP_EVENTS, EntityKind
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes

_TIME_OR_SPACE = re.compile(r"\b(?:prior|current)\s*\.|\s")
_OPPOSED = {("+", "-"), ("-", "+"), ("+", "/"), ("*", "/"), ("/", "*")}
"""The signs before two operands that set them against each other. A first operand has `+`."""


def check(terms: Terms) -> Iterator[Diagnostic]:
    if terms.checked.model.open:  # An importing file may add the handler that changes it.
        return
    reported: set[HandlerDecl] = set()
    for left, right in _contrasts(terms):
        first, second = left.resolved(), right.resolved()
        is_alike = _TIME_OR_SPACE.sub("", first.text) == _TIME_OR_SPACE.sub("", second.text)
        if not is_alike or left.handler in reported:
            continue
        # Only the reads that differ in time can make the two sides differ.
        pairs = zip(first.uses(), second.uses(), strict=False)
        earlier = [
            a if a.time is Time.PRIOR else b
            for a, b in pairs
            if {a.time, b.time} == {Time.PRIOR, Time.CURRENT}
        ]
        if earlier and not any(_may_change(terms, use, left.handler) for use in earlier):
            reported.add(left.handler)
            yield _report(terms, left, right, earlier[-1])


def _contrasts(terms: Terms) -> Iterator[tuple[Term, Term]]:
    """The sides of each subtraction, division or comparison in a handler that reads `prior`."""
    for term, chain in terms.of_kind(nodes.Chain):
        if _looks_back(term):
            before = ["+", *(operator.text for operator in chain.operators)]
            for index, (left, right) in enumerate(pairwise(chain.operands)):
                signs = before[index], before[index + 1]
                if signs[1] in COMPARISONS or signs in _OPPOSED:
                    yield term.part(left), term.part(right)
    for term, near in terms.of_kind(nodes.Near):
        if _looks_back(term):
            yield term.part(near.left), term.part(near.right)
    for term, call in terms.of_kind(nodes.Call):
        if call.function.text == "difference" and len(call.arguments) == 2 and _looks_back(term):
            yield term.part(call.arguments[0]), term.part(call.arguments[1])


def _looks_back(term: Term) -> bool:
    """An assertion is left alone, as it may check just that nothing has changed."""
    handler = term.handler
    return (
        "prior" in handler.placed.text
        and handler.event not in (SETUP, INIT)
        and not term.in_assertion
    )


def _may_change(terms: Terms, use: Use, reader: HandlerDecl) -> bool:
    attribute = terms.checked.attribute(use.entity, use.attribute)
    if not terms.is_fully_known(attribute) or attribute.entity.kind is EntityKind.EXTERNAL:
        return True
    is_any_state = use.via is not Via.SELF or reader.state is None
    return any(
        each.event == reader.event and (is_any_state or each.state in (None, reader.state))
        for each in attribute.handlers
    )


def _report(terms: Terms, left: Term, right: Term, use: Use) -> Diagnostic:
    handler, attribute = left.handler, terms.checked.attribute(use.entity, use.attribute)
    changers = [
        each
        for each in attribute.handlers
        if each.event not in (SETUP, INIT, REMOVE, handler.event)
    ]
    help = "`prior` gives the value from before this event, not from the step before"
    move = None
    if changers:
        event, word = changers[-1].event, handler.placed.handler.head[-1]
        help += f"; `{attribute.name}` changes in `{event}`"
        move = guess(f"Work this out in `{event}`", Edit(handler.span(word.start, word.end), event))
    return warning(
        Code.SAME_AS_PRIOR,
        left.span._replace(end=right.span.end),
        f"{left.quoted} and {right.quoted} are always equal here, "
        f"since nothing changes `{attribute.name}` in `{handler.event}`",
        help,
        move,
        _kept_copy(terms, left, attribute, use) if changers else None,
        related=tuple(Label(each.head, "it changes here") for each in changers[:1]),
    )


def _kept_copy(terms: Terms, term: Term, attribute: AttributeDecl, use: Use) -> Fix | None:
    """The fix that keeps the value from the start of the step in an attribute of its own."""
    handler, name, first = term.handler, attribute.name, STEP_EVENTS[0]
    copy = f"{name}AtStart"
    is_later = handler.event in STEP_EVENTS[1:] and any(
        each.event in STEP_EVENTS[: STEP_EVENTS.index(handler.event)] for each in attribute.handlers
    )
    is_simple = use.via is Via.SELF and not terms.checked.types[attribute].ty.species
    if not (is_later and is_simple) or copy in attribute.entity.attributes:
        return None
    source = terms.checked.files.sources[handler.path]
    reads = (each for each in term.record.uses if each[:4] == use[:4])
    return guess(
        f"Compare with `{name}` as the step began",
        insert_before(source, handler.placed.offset, f"{copy}.{first} = prior.{name}"),
        *(Edit(handler.span(each.start, each.end), copy) for each in reads),
    )
