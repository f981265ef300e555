"""Hints: attributes that nothing uses, and names against convention."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind, Shape


def check(checked: Checked) -> Iterator[Diagnostic]:
    yield from _naming(checked)
    if not checked.may_hide_uses:
        yield from _unused_attributes(checked)


def _hint(code: Code, span: Span, message: str) -> Diagnostic:
    return Diagnostic(Severity.HINT, code, span, message)


def _naming(checked: Checked) -> Iterator[Diagnostic]:
    for entity in checked.model.entities.values():
        name = entity.name
        if name[:1].islower() and entity.kind is not EntityKind.EXTERNAL:
            message = f"the names of stanzas begin with a capital: `{name[0].upper()}{name[1:]}`"
            yield _hint(Code.NAMING, entity.span, message)
    yield from filter(None, (_attribute_name(checked, it) for it in checked.model.attributes()))
    for _, handler, record in checked.handlers:
        for constant in record.constants:
            name = constant.name.text
            if name[:1].isupper() and name[1:].islower() and not constant.ty.species:
                message = f"the names of constants begin in lower case: `{name.lower()}`"
                yield _hint(
                    Code.NAMING, handler.span(constant.name.start, constant.name.end), message
                )


def _attribute_name(checked: Checked, attribute: AttributeDecl) -> Diagnostic | None:
    """A capital tells a collection of agents from a single value."""
    name, ty, first = attribute.name, checked.types[attribute].ty, attribute.handlers[0]
    # A symbol such as `K` or `NDVI` keeps the capitals that its field gives it.
    if "." in name or len(name) < 3 or not name[1].islower() or ty.kind is Kind.UNKNOWN:
        return None
    if name[0].isupper() and ty.shape is Shape.ONE and ty.kind is not Kind.ENTITY:
        message = f"the names of single values begin in lower case: `{name[0].lower()}{name[1:]}`"
        return _hint(Code.NAMING, first.name_span, message)
    if name[0].islower() and ty.shape is Shape.MANY and ty.kind is Kind.ENTITY:
        message = f"the names of collections begin with a capital: `{name[0].upper()}{name[1:]}`"
        return _hint(Code.NAMING, first.name_span, message)
    return None


def _unused_attributes(checked: Checked) -> Iterator[Diagnostic]:
    warned = {each.span.start for each in checked.diagnostics if each.span.path == checked.root}
    for attribute in filter(checked.is_idle, checked.model.attributes()):
        first, entity = attribute.handlers[0], attribute.entity
        is_unborn = entity.kind is EntityKind.AGENT and entity.key not in checked.births
        matters = checked.types[attribute].ty.species or any(
            checked.records[handler].has_effects for handler in attribute.handlers
        )
        if first.path == checked.root and not (is_unborn or matters or first.head.start in warned):
            yield _hint(
                Code.UNUSED, first.name_span, f"nothing reads or exports `{attribute.name}`"
            )
