"""Handlers and sections that are out of place, or that undo one another."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.suggest import misspelt
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl, word_span
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT

_AGENTS = ("organism", "agent", "disturbance", "management")
_HOMES = {
    "spinup": ("simulation",),
    "spindown": ("simulation",),
    "phases": ("simulation",),
    "init": _AGENTS,
    "state": (*_AGENTS, "patch", "simulation"),
}


def check(checked: Checked) -> Iterator[Diagnostic]:
    for attribute in checked.model.attributes():
        if len(attribute.handlers) > 1 and not attribute.doubtful:
            yield from _overlapping(checked, attribute)
    yield from _misplaced_sections(checked)
    yield from _unknown_origins(checked)
    yield from _idle_origins(checked)


def _overlapping(checked: Checked, attribute: AttributeDecl) -> Iterator[Diagnostic]:
    last: dict[tuple[str, str | None, str | None], HandlerDecl] = {}
    for handler in attribute.handlers:
        occasion = handler.event, handler.state, handler.origin
        earlier, last[occasion] = last.get(occasion), handler
        if earlier is None or earlier.broken or handler.broken:
            continue
        record = checked.records[handler]
        if record.always_fires and not any(use.time is Time.SO_FAR for use in record.uses):
            head = handler.placed.text[: handler.placed.handler.head[-1].end]
            yield Diagnostic(
                Severity.WARNING,
                Code.OVERLAPPING_HANDLERS,
                handler.head,
                f"this `{head}` always overwrites the one before it",
                related=(Label(earlier.head, "this value is never used"),),
                help=f"remove one, add an `:if(…)`, or build on `current.{attribute.name}`",
            )


def _misplaced_sections(checked: Checked) -> Iterator[Diagnostic]:
    for path, stanza in checked.loaded.stanzas:
        for section in stanza.sections:
            homes = _HOMES[section.kind.text]
            if stanza.kind.text not in homes and not stanza.damaged:
                message = (
                    f"`start {section.kind.text}` cannot stand inside `start {stanza.kind.text}`"
                )
                help = f"it belongs inside `start {homes[0]}`"
                span = word_span(path, section.kind)
                yield Diagnostic(Severity.ERROR, Code.SYNTAX, span, message, help=help)


def _unknown_origins(checked: Checked) -> Iterator[Diagnostic]:
    for species, births in checked.births.items():
        entity = checked.model.entities[species]
        origins = [section.name.text for _, section in entity.sections(INIT) if section.name]
        for _, handler, birth in births if not (entity.open or checked.model.open) else ():
            if birth.origin and birth.origin.text not in origins:
                name = birth.origin.text
                found = misspelt(
                    handler.span(birth.origin.start, birth.origin.end),
                    name,
                    f'{entity.name} has no `start init through "{name}"`',
                    origins,
                    otherwise="these agents get the ordinary `init`",
                )
                # With no near miss, the origin may be just a label.
                yield (
                    found
                    if found.fixes
                    else found._replace(severity=Severity.HINT, code=Code.UNUSED)
                )


def _idle_origins(checked: Checked) -> Iterator[Diagnostic]:
    # A near miss is an error at its `create`.
    if checked.may_hide_uses:
        return
    for species, births in checked.births.items():
        used = [birth.origin.text for _, _, birth in births if birth.origin]
        for path, section in checked.model.entities[species].sections(INIT):
            # Other models may use an imported one.
            if section.name and path == checked.root and (name := section.name.text) not in used:
                yield Diagnostic(
                    Severity.WARNING,
                    Code.UNREACHABLE_CODE,
                    word_span(path, section.name),
                    f'this never runs, since no {species} is created through "{name}"',
                    help=f'write `create … of {species} through "{name}"`',
                )
