"""Unit stanzas: the names that they declare, and how a fix adds to them."""

from collections.abc import Sequence

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Severity
from ecolang.core.source import Source
from ecolang.josh.model.declarations import word_span
from ecolang.josh.model.editing import append_stanza, insert_below
from ecolang.josh.syntax.tree import Stanza
from ecolang.josh.units.table import UnitTable

UnitStanzas = Sequence[tuple[str, Stanza]]


def declare_units(stanzas: UnitStanzas, diagnostics: list[Diagnostic]) -> UnitTable:
    table = UnitTable()
    for path, stanza in stanzas:
        name = stanza.name.text if stanza.name else ""
        table.declare(name)
        for alias in stanza.aliases:
            if not table.alias(name, alias.text):
                message = f"`{alias.text}` already names another unit, so it cannot mean `{name}`"
                span = word_span(path, alias)
                diagnostics.append(
                    Diagnostic(Severity.ERROR, Code.DUPLICATE_DEFINITION, span, message)
                )
    return table


def written(unit: str) -> str:
    """As it must be typed after a number."""
    return unit if unit.isidentifier() or unit == "%" else f'"{unit}"'


def add_to_unit(
    unit: str, line: str, source: Source, stanzas: UnitStanzas, table: UnitTable
) -> Edit:
    for path, stanza in stanzas:
        if path == source.path and stanza.name and table.canonical.get(stanza.name.text) == unit:
            if stanza.aliases:
                return insert_below(source, stanza.aliases[-1].end, line)
            end = stanza.name.end + (source.text[stanza.name.end : stanza.name.end + 1] == '"')
            return insert_below(source, end, line, deeper=True)
    return append_stanza(source, "unit", written(unit), line)
