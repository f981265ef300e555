"""Reads the `source.` settings of an `external` stanza, which are needed before the run."""

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecolang.core.suggest import misspelt
from ecolang.josh.data.slices import AGGREGATES
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl, entity_key
from ecolang.josh.model.merging import Declarations
from ecolang.josh.model.summary import sole_value
from ecolang.josh.program.model import EntityKind
from ecolang.josh.syntax import nodes

SOURCE_LOCATION = "source.location"
SOURCE_UNITS = "source.units"
SOURCE_BAND = "source.band"
SOURCE_AGGREGATE = "source.aggregate"
SOURCE_MONTHS = "source.months"


def stanza_of(name: str, model: Declarations) -> EntityDecl | None:
    return model.entities.get(entity_key(EntityKind.EXTERNAL, name))


class LayerStanza:
    """A setting that is absent, or has a mistake, is None."""

    def __init__(self, entity: EntityDecl | None) -> None:
        self._attributes = entity.attributes if entity else {}
        self.diagnostics: list[Diagnostic] = []
        self.spans: dict[str, Span] = {}
        """Of each text, inside its quotes."""
        self.has_location = SOURCE_LOCATION in self._attributes
        self.location = self._text(SOURCE_LOCATION)
        self.format = self._text("source.format")
        self.units = self._text(SOURCE_UNITS)
        self.variable = self._text("source.variable")
        self.aggregate = self._aggregate()
        self.months = self._months()
        self.band = self._band()
        self.band_varies = self.band is None and SOURCE_BAND in self._attributes

    def _handler(self, key: str) -> HandlerDecl | None:
        return self._attributes[key].handlers[-1] if key in self._attributes else None

    def _text(self, key: str) -> str | None:
        handler = self._handler(key)
        value = handler and sole_value(handler.placed.handler)
        if handler and isinstance(value, nodes.Text):
            self.spans[key] = handler.span(value.start + 1, value.end - 1)
            return value.value
        if handler and key != SOURCE_LOCATION and not handler.broken:
            self._refuse(handler.extent, f"`{key}` must be written out as text in quotes")
        return None

    def _band(self) -> int | None:
        handler = self._handler(SOURCE_BAND)
        value = handler and sole_value(handler.placed.handler)
        if handler is None or len(self._attributes[SOURCE_BAND].handlers) > 1:
            return None
        if isinstance(value, nodes.Number) and value.value.is_integer():
            return int(value.value)
        if isinstance(value, nodes.Number | nodes.Text):
            self._refuse(handler.extent, f"`{SOURCE_BAND}` must be a whole number, counted from 0")
        return None

    def _aggregate(self) -> str | None:
        text = self._text(SOURCE_AGGREGATE)
        if text is None or text in AGGREGATES:
            return text
        message = f'`{SOURCE_AGGREGATE}` must be "mean", "sum", "min" or "max"'
        self.diagnostics.append(misspelt(self.spans[SOURCE_AGGREGATE], text, message, AGGREGATES))
        return None

    def _months(self) -> frozenset[int] | None:
        text = self._text(SOURCE_MONTHS)
        if text is None:
            return None
        numbers = {f"{month:0{width}}": month for month in range(1, 13) for width in (1, 2)}
        months = [numbers.get(word, 0) for word in text.replace(",", " ").split()]
        if months and all(months):
            return frozenset(months)
        message = f'`{SOURCE_MONTHS}` must list months from 1 to 12, as in "6,7,8"'
        self._refuse(self.spans[SOURCE_MONTHS], message)
        return None

    def _refuse(self, span: Span, message: str) -> None:
        self.diagnostics.append(Diagnostic(Severity.ERROR, Code.TYPE_MISMATCH, span, message))
