"""The symbols of units, with what a hover says of each."""

from ecolang.core.facts import Facts, Reference, Role, Symbol, SymbolKind
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import (
    attribute_symbol,
    entity_symbol,
    unit_symbol,
    word_span,
)
from ecolang.josh.units.algebra import show
from ecolang.josh.units.table import BUILT_IN

_BUILT_IN_UNITS = frozenset(name for main, rest in BUILT_IN.items() for name in (main, *rest))


def add_units(facts: Facts, checked: Checked) -> None:
    for path, stanza in checked.model.units:
        if stanza.name:
            extent = Span(path, stanza.start, stanza.end)
            facts.define(
                describe_unit(checked, stanza.name.text),
                word_span(path, stanza.name),
                extent,
            )
        for alias in stanza.aliases:
            facts.define(describe_unit(checked, alias.text), word_span(path, alias), None)
    for conversion in checked.conversions:
        handler = conversion.handler
        target, *where = handler.placed.handler.head
        facts.references.append(
            Reference(handler.span(target.start, target.end), unit_symbol(target.text), Role.READ)
        )
        if conversion.context:
            entity, attribute = conversion.context
            span = handler.span(where[0].start, where[0].end)
            facts.references.append(Reference(span, entity_symbol(entity), Role.READ))
            if attribute:
                span = handler.span(where[1].start, where[-1].end)
                facts.references.append(
                    Reference(span, attribute_symbol(entity, attribute), Role.READ)
                )


def describe_unit(checked: Checked, name: str) -> Symbol:
    table = checked.units
    unit, main = table.resolve(name).unit, table.canonical.get(name)
    notes = [] if main else ["Not declared, so it converts to nothing"]
    others = [f"`{each}`" for each in table.names_of(main or "") if each != name]
    if others:
        notes.append("Also written " + ", ".join(others))
    formulas = {each.target: each.handler for each in checked.conversions if each.source == unit}
    for target, _ in table.conversions.get(unit, {}):
        handler = formulas.get(target)
        how = f": `{' '.join(handler.placed.text.split())}`" if handler else ""
        notes.append(f"Converts to {show(target)}{how}")
    return Symbol(
        unit_symbol(name), name, SymbolKind.UNIT, "", tuple(dict.fromkeys(notes)), "units",
        renamable=name not in _BUILT_IN_UNITS,
    )  # fmt: skip
