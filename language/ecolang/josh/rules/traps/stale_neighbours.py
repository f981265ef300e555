"""`stale-neighbours`: `within` sees a value as the step began, beside this cell's newer one."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label
from ecolang.josh.inference.record import Record, Use
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import (
    ASSERTION,
    EXPORT,
    INIT,
    SETUP,
    STEP_EVENTS,
    EntityKind,
    Program,
)
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes

_VALUES = (Kind.NUMBER, Kind.TRUTH, Kind.TEXT)


def check(terms: Terms, program: Program) -> Iterator[Diagnostic]:
    queries = [term for term, _ in terms.of_kind(nodes.Within)]
    if not queries:
        return
    owners = terms.checked.owners
    orders = {each.events for each in program.simulations.values()} or {STEP_EVENTS}
    for handler in dict.fromkeys(query.handler for query in queries if query.handler in owners):
        own = [query for query in queries if query.handler is handler]
        if _is_before_the_run(terms, owners[handler], handler):
            yield from map(_finds_nothing, own)
        for events in orders:
            if handler.event in events:
                yield from _stale_reads(terms, owners[handler], own, events)


def _stale_reads(
    terms: Terms, owner: AttributeDecl, queries: list[Term], events: tuple[str, ...]
) -> Iterator[Diagnostic]:
    handler, record = queries[0].handler, queries[0].record
    earlier = events[: events.index(handler.event)]
    gathered = {use[:2]: use for use in reversed(record.uses) if use.time is Time.STEP_START}
    for key, use in gathered.items():
        attribute = terms.checked.attribute(*key)
        if terms.checked.types[attribute].ty.kind not in _VALUES:
            continue
        changers = [each for each in attribute.handlers if each.event in earlier]
        newer = _newer_reads(handler, record, use)
        if handler.placed.text.startswith("current.", use.start):
            # That word asks for the newest value, and `within` passes over it.
            changers += [each for each in attribute.handlers if each.event == handler.event]
            yield from (_report(handler, use, attribute, e, [], events[-1]) for e in changers[-1:])
            continue
        if changers and not newer and attribute is not owner:
            newer = _mixed_later(terms, owner, use, events[len(earlier) :])
        if not changers:
            # Taking this cell out of a sum needs its old value, even in the event that changes it.
            newer = [(handler, e) for _, e in newer if _is_taken_out(handler, e, use, queries)]
            changers = [
                each for each in attribute.handlers if newer and each.event == handler.event
            ]
        if changers and (newer or attribute is owner):
            yield _report(handler, use, attribute, changers[-1], newer, events[-1])


def _newer_reads(handler: HandlerDecl, record: Record, old: Use) -> list[tuple[HandlerDecl, Use]]:
    same = (use for use in record.uses if use[:2] == old[:2])
    return [(handler, use) for use in same if use.time is not Time.STEP_START]


def _mixed_later(
    terms: Terms, holder: AttributeDecl, old: Use, events: tuple[str, ...]
) -> list[tuple[HandlerDecl, Use]]:
    """The newer reads in a handler that also reads the attribute which holds what was gathered."""
    for handler, record in terms.checked.records_of(holder.entity):
        reads_it = any(
            use[:3] == (holder.entity.key, holder.name, Time.CURRENT) for use in record.uses
        )
        is_report = handler.attribute.startswith((EXPORT, ASSERTION))
        newer = _newer_reads(handler, record, old)
        if newer and reads_it and not is_report and handler.event in events:
            return newer
    return []


def _is_taken_out(handler: HandlerDecl, own: Use, old: Use, queries: list[Term]) -> bool:
    """Whether the handler says `sum(x within …) - x`, in either order, with this event's `x`."""
    if own.time is not Time.CURRENT or not handler.placed.text[: own.start].rstrip().endswith("-"):
        return False
    around = (each for each in queries if each.node.start <= old.start < each.node.end)
    calls = (holder for query in around for holder in query.ancestors()[:1])
    return any(isinstance(call, nodes.Call) and call.function.text == "sum" for call in calls)


def _report(
    handler: HandlerDecl,
    old: Use,
    attribute: AttributeDecl,
    changer: HandlerDecl,
    newer: list[tuple[HandlerDecl, Use]],
    last_event: str,
) -> Diagnostic:
    name, event = attribute.name, changer.event
    related = [Label(changer.head, f"`{name}` changes here")]
    related += (Label(e.span(use.start, use.end), "this is its new value") for e, use in newer[:1])
    is_own = attribute.entity.kind is EntityKind.PATCH
    return warning(
        Code.STALE_NEIGHBOURS,
        handler.span(old.start, old.end),
        f"`within` gives `{name}` as it was when the step began, "
        f"so it misses what `{name}.{event}` has done since",
        f"work `{name}` out in `{last_event}` of the step before, so that all cells see one value",
        _moved(attribute, changer, last_event) if handler.event != last_event else None,
        _read_as_old(name, newer) if newer and is_own else None,
        related=tuple(related),
    )


def _moved(attribute: AttributeDecl, changer: HandlerDecl, event: str) -> Fix | None:
    events = {each.event for each in attribute.handlers}
    if event in events or INIT not in events:  # The first step would have no value to read.
        return None
    word = changer.placed.handler.head[-1]
    edit = Edit(changer.span(word.start, word.end), event)
    return guess(f"Work `{attribute.name}` out in `{event}`, ready for the next step", edit)


def _read_as_old(name: str, newer: list[tuple[HandlerDecl, Use]]) -> Fix | None:
    """A radius of no cells reaches this cell alone, and sees it as `within` sees the others."""
    if any(use.via is Via.OTHERS for _, use in newer):
        return None
    text = f"(sample ({name} within 0 count radial at prior))"
    edits = dict.fromkeys(Edit(each.span(use.start, use.end), text) for each, use in newer)
    return guess(f"Use this cell's `{name}` from the start of the step too", *edits)


def _is_before_the_run(terms: Terms, attribute: AttributeDecl, handler: HandlerDecl) -> bool:
    """Whether the handler runs only before the first step. A later newborn's `init` does not."""
    is_once = handler.event in (SETUP, INIT) and not terms.checked.model.open
    return is_once and attribute.entity.key not in terms.checked.born_in_steps


def _finds_nothing(query: Term) -> Diagnostic:
    return warning(
        Code.STALE_NEIGHBOURS,
        query.span,
        "`within` finds nothing here, since it sees the start of a step and none has begun",
        "gather in `start` instead: on the first step, that sees what `init` left",
    )
