"""Reads the settings that must be known before a run starts."""

from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.inference.values import in_words
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import INIT, SETUP
from ecolang.josh.program.types import Kind
from ecolang.josh.units.algebra import Unit

_EXAMPLES = {
    Kind.NUMBER: "a number",
    Kind.TEXT: "text in quotes",
    Kind.POSITION: "a position, such as `34 degrees latitude, -116 degrees longitude`",
}


class Quantity(NamedTuple):
    value: float
    unit: Unit
    span: Span


class BadSettingError(Exception):
    """A setting is wrong, or not known yet. Whatever there is to say has been reported."""


class Settings:
    def __init__(self, checked: Checked, entity: EntityDecl) -> None:
        self.checked = checked
        self.entity = entity

    def has(self, key: str) -> bool:
        return key in self.entity.attributes

    def gives_text(self, key: str) -> bool:
        attribute = self.entity.attributes.get(key)
        return attribute is not None and self.checked.types[attribute].ty.kind is Kind.TEXT

    def handler(self, key: str) -> HandlerDecl:
        return self.entity.attributes[key].handlers[-1]

    def number(self, key: str) -> Quantity | None:
        match self._read(key, Kind.NUMBER):
            case (ir.Literal(value=float(value)), unit, span):
                return Quantity(value, unit, span)
        return None

    def whole(self, key: str) -> int | None:
        found = self.number(key)
        if found and not found.value.is_integer():
            raise self.refuse(Code.TYPE_MISMATCH, found.span, f"`{key}` must be a whole number")
        return found and int(found.value)

    def text(self, key: str) -> tuple[str, Span] | None:
        match self._read(key, Kind.TEXT):
            case (ir.Literal(value=str(value)), _, span):
                quoted = self.checked.files.sources[span.path].text[span.start : span.end]
                inside = Span(span.path, span.start + 1, span.end - 1)
                return value, inside if quoted[1:-1] == value else span
        return None

    def position(self, key: str) -> tuple[Quantity, Quantity] | None:
        """The latitude and the longitude."""
        match self._read(key, Kind.POSITION):
            case (ir.Point(latitude=ir.Literal() as y, longitude=ir.Literal() as x), unit, _):
                handler = self.handler(key)
                first, second = (
                    Quantity(float(each.value), unit, handler.span(each.start, each.end))
                    for each in (y, x)
                )
                return first, second
        return None

    def refuse(
        self, code: Code, span: Span, message: str, help: str = "", related: tuple[Label, ...] = ()
    ) -> BadSettingError:
        found = Diagnostic(Severity.ERROR, code, span, message, related=related, help=help)
        return self.report(found)

    def report(self, diagnostic: Diagnostic) -> BadSettingError:
        self.checked.diagnostics.append(diagnostic)
        return BadSettingError()

    def ignore(self, handler: HandlerDecl, why: str, help: str = "") -> None:
        """Reports a setting that the run passes over, unless the model has a use for it."""
        attribute = self.entity.attributes[handler.attribute]
        if not (self.entity.open or self.checked.is_read(attribute)):
            message = f"`{attribute.name}` has no effect{why}"
            code, span = Code.IGNORED_SETTING, handler.name_span
            self.report(Diagnostic(Severity.WARNING, code, span, message, help=help))

    def constant(self, key: str, handler: HandlerDecl, kind: Kind) -> ir.Expr:
        record = self.checked.records[handler]
        is_faulty = any(each.severity is not Severity.HINT for each in record.diagnostics)
        if handler.broken or record.ty.kind is Kind.UNKNOWN:
            raise BadSettingError
        if record.ty.kind is not kind:
            message = f"`{key}` must be {_EXAMPLES[kind]}, but this is {in_words(record.ty)}"
            raise self.refuse(Code.TYPE_MISMATCH, handler.extent, message)
        match record.statements:
            case [ir.Return(value)] if _is_written_out(value) and handler.event in (SETUP, INIT):
                return value
        if is_faulty or self._waits_for_settings(handler):
            raise BadSettingError
        message = f"`{key}` must be known before the run starts"
        advice = "it may use numbers, settings files and attributes that have no event"
        raise self.refuse(Code.TYPE_MISMATCH, handler.extent, message, advice)

    def _waits_for_settings(self, handler: HandlerDecl) -> bool:
        types = self.checked.records[handler].types.values()
        return any(ty.unit is None for ty in types)

    def _read(self, key: str, kind: Kind) -> tuple[ir.Expr, Unit, Span] | None:
        attribute = self.entity.attributes.get(key)
        if attribute is None:
            return None
        handler = attribute.handlers[-1]
        value = self.constant(key, handler, kind)
        unit = self.checked.types[attribute].ty.unit
        if unit is None:
            raise BadSettingError
        return value, unit, handler.span(value.start, value.end)


def _is_written_out(expr: ir.Expr) -> bool:
    if isinstance(expr, ir.Point):
        return _is_written_out(expr.latitude) and _is_written_out(expr.longitude)
    return isinstance(expr, ir.Literal) and expr.value == expr.value  # NaN stands for unknown.
