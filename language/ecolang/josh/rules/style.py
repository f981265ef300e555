"""Hints: what nothing uses, names against convention, and units that are not declared."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Safety, Severity, has_errors
from ecolang.core.source import Span
from ecolang.core.suggest import misspelt, nearest
from ecolang.josh.builtins.functions import CONSTANTS
from ecolang.josh.checked import Checked
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.model.editing import append_stanza
from ecolang.josh.program.model import ASSERTION, EXPORT, STATE, EntityKind
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.simulation_keys import is_setting

_READ_BY_THE_RUN = (EXPORT, ASSERTION, "source.")


def check(checked: Checked) -> Iterator[Diagnostic]:
    yield from _naming(checked)
    # While something is broken or absent, it may be just what uses a name.
    if not checked.model.open and not has_errors(checked.diagnostics):
        yield from _unused_entities(checked)
        yield from _unused_attributes(checked)
        yield from _undeclared_units(checked)


def _hint(code: Code, span: Span, message: str, help: str = "") -> Diagnostic:
    return Diagnostic(Severity.HINT, code, span, message, help=help)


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


def _unused_entities(checked: Checked) -> Iterator[Diagnostic]:
    for entity in checked.model.entities.values():
        if entity.span.path != checked.root:  # Other models may use an imported one.
            continue
        if entity.kind is EntityKind.AGENT and entity.key not in checked.births:
            advice = (
                f"a patch makes some with `{entity.name}s.init = create 10 count of {entity.name}`"
            )
            yield _hint(Code.UNUSED, entity.span, f"nothing creates `{entity.name}`", advice)
        elif entity.kind is EntityKind.EXTERNAL and not checked.layer_named(entity.name):
            yield _hint(Code.UNUSED, entity.span, f"nothing reads the layer `{entity.name}`")


def _unused_attributes(checked: Checked) -> Iterator[Diagnostic]:
    read = {
        (use.entity, use.attribute)
        for handler, record in checked.records.items()
        for use in record.uses
        if use.attribute != handler.attribute or use.via is not Via.SELF
    }
    for attribute in checked.model.attributes():
        name, entity = attribute.name, attribute.entity
        if (entity.key, name) in read or name == STATE or name.startswith(_READ_BY_THE_RUN):
            continue
        first = attribute.handlers[0]
        is_idle = entity.kind is EntityKind.AGENT and entity.key not in checked.births
        is_own = entity.kind is EntityKind.SIMULATION and is_setting(name)
        matters = checked.types[attribute].ty.species or any(
            checked.records[handler].has_effects for handler in attribute.handlers
        )
        if first.path == checked.root and not (is_idle or is_own or matters):
            yield _hint(Code.UNUSED, first.name_span, f"nothing reads or exports `{name}`")


def _undeclared_units(checked: Checked) -> Iterator[Diagnostic]:
    targets = {conversion.handler.attribute for conversion in checked.conversions}
    declared = checked.units.canonical
    unmet = {name for name in checked.queries.unit_names_used if name.isidentifier()}
    unmet -= {*declared, *targets, *CONSTANTS, "bool", "string"}
    for _, handler, summary in checked.queries.summaries if unmet else ():
        for word in summary.units:
            if word.text in unmet:
                unmet.remove(word.text)
                yield _undeclared(checked, word.text, handler.span(word.start, word.end))


def _undeclared(checked: Checked, name: str, span: Span) -> Diagnostic:
    message = f"the unit `{name}` is not declared, so it has no other names and no conversions"
    if len(name) > 3 and nearest(name, checked.units.canonical):
        known = checked.units.canonical
        return misspelt(
            span, name, message, known, code=Code.UNDECLARED_UNIT, severity=Severity.HINT
        )
    edit = append_stanza(checked.files.sources[span.path], "unit", name)
    fix = Fix(f"Declare the unit `{name}`", (edit,), Safety.MANUAL)
    return _hint(Code.UNDECLARED_UNIT, span, message)._replace(fixes=(fix,))
