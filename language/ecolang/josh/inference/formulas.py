"""Checks the conversions in unit stanzas, and enters them in the table."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.suggest import misspelt
from ecolang.josh.inference.handlers import check_handler
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Record
from ecolang.josh.inference.values import NUMBER
from ecolang.josh.model.declarations import HandlerDecl
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import SETUP
from ecolang.josh.units.algebra import Unit
from ecolang.josh.units.table import Context

_ALLOWED = (ir.Input, ir.Literal, ir.Unary, ir.Call, ir.Binary, ir.Limit, ir.Map, ir.Choose)
_UNCHANGED = ir.Input(NUMBER.runtime, 0, 0)
_MOST_PARTS = 200


class Conversion(NamedTuple):
    source: Unit
    target: Unit
    context: Context
    handler: HandlerDecl
    record: Record
    formula: ir.Expr | None


def check_conversions(queries: Queries, diagnostics: list[Diagnostic]) -> list[Conversion]:
    conversions = list(_conversions(queries))
    for source, target, context, handler, record, formula in conversions:
        diagnostics += record.diagnostics
        if formula is None and not record.diagnostics and not handler.broken:
            message = "a conversion must be one formula of `current`, such as `current * 100`"
            diagnostics.append(
                Diagnostic(Severity.ERROR, Code.TYPE_MISMATCH, handler.extent, message)
            )
        if context and not queries.model.open:
            diagnostics += _unknown_context(queries, handler, context)
        # A faulty conversion still counts as one, so that its uses raise no further errors.
        queries.units.define(source, target, context, formula or _UNCHANGED)
    return conversions


def _conversions(queries: Queries) -> Iterator[Conversion]:
    for path, stanza in queries.model.units:
        name = stanza.name.text if stanza.name else ""
        for placed in stanza.handlers:
            target, *where = (word.text for word in placed.handler.head)
            context = (where[0], ".".join(where[1:])) if where else None
            handler = HandlerDecl(path, placed, target, SETUP, name=f"unit {name}.{target}")
            record = check_handler(queries, None, handler, NUMBER)
            units = queries.units.resolve(name).unit, queries.units.resolve(target).unit
            yield Conversion(*units, context, handler, record, _formula(record))


def _formula(record: Record) -> ir.Expr | None:
    match record.statements:
        case [ir.Return(value)] if not record.diagnostics and _is_elementwise(value):
            return value
    return None


def _is_elementwise(expr: ir.Expr) -> bool:
    stack = [expr]
    for count, node in enumerate(stack):
        if not isinstance(node, _ALLOWED) or count > _MOST_PARTS:
            return False
        for name in type(node).__slots__:
            part = getattr(node, name)
            stack.extend(
                each
                for each in (part if type(part) is tuple else [part])
                if isinstance(each, ir.Expr)
            )
    return True


def _unknown_context(
    queries: Queries, handler: HandlerDecl, context: tuple[str, str]
) -> Iterator[Diagnostic]:
    name, attribute = context
    words = handler.placed.handler.head
    entities = {entity.name: entity for entity in queries.model.entities.values()}
    if name not in entities:
        span = handler.span(words[1].start, words[1].end)
        advice = "a conversion is written `unit = …`, or `unit.Entity.attribute = …`"
        yield misspelt(span, name, f"there is no entity named `{name}`", entities, otherwise=advice)
    elif attribute and attribute not in entities[name].attributes and not entities[name].open:
        span = handler.span(words[2].start, words[-1].end)
        message = f"{name} has no attribute named `{attribute}`"
        yield misspelt(span, attribute, message, entities[name].attributes)
