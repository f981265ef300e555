"""`unset-read`: an attribute is read from several kinds of entity, and one of them lacks it."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.inference.members import TRAITS
from ecolang.josh.inference.record import Guard, Use
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import EntityDecl
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import STATE, EntityKind


def check(checked: Checked) -> Iterator[Diagnostic]:
    """Only reads with no condition count, since a condition may rule that kind out."""
    if checked.model.is_library or checked.model.incomplete:
        return
    seen: set[Span] = set()
    for reader, handler, record in checked.handlers:
        for use in record.uses if handler.state is None else ():
            if use.guard is not Guard.NONE or use.time is Time.STEP_START:
                continue
            for entity, label in _met(checked, reader.entity, use):
                span = handler.span(use.start, use.end)
                if span not in seen and _lacks(entity, use.attribute):
                    seen.add(span)
                    yield _report(entity, use, span, label)


def _met(checked: Checked, reader: EntityDecl, use: Use) -> Iterator[tuple[EntityDecl, Label]]:
    """The kinds of entity that a read is sure to meet, each with the `create` that shows it."""
    if use.via is Via.HERE:
        for attribute, handler, birth in checked.births.get(reader.key, ()):
            if attribute.entity.kind is EntityKind.PATCH:
                text = f"{attribute.entity.name} creates {reader.name} here"
                yield attribute.entity, Label(handler.span(birth.start, birth.end), text)
    elif use.via is Via.OTHERS and use.holder:
        for handler in checked.attribute(*use.holder).handlers:
            for birth in checked.records[handler].births:
                text = f"`{use.holder[1]}` is given {birth.species} here"
                label = Label(handler.span(birth.start, birth.end), text)
                yield checked.model.entities[birth.species], label


def _lacks(entity: EntityDecl, name: str) -> bool:
    built_in = (STATE, *(trait.value for trait in TRAITS[entity.kind]))
    return not entity.open and name not in entity.attributes and name not in built_in


def _report(entity: EntityDecl, use: Use, span: Span, label: Label) -> Diagnostic:
    message = f"{entity.name} has no `{use.attribute}`, so the run will stop if it meets one here"
    help = f"give {entity.name} this attribute too"
    if use.via is Via.OTHERS:
        help += ", or filter it out first"
    return Diagnostic(Severity.WARNING, Code.UNSET_READ, span, message, "", (label,), help)
