"""What a debugger asks of a checked model: the units of its parts, and expressions of its own."""

from functools import cached_property
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Severity
from ecolang.core.identity import Identities
from ecolang.core.language import Analysis, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecolang.core.source import Span
from ecolang.ide.overlay import Overlay
from ecolang.josh.analyze import analyze
from ecolang.josh.checked import Checked
from ecolang.josh.program.model import Entity, Handler, Program
from ecolang.josh.program.types import Type
from ecolang.josh.settings.file import setting_symbol

_NAME = "watchedByEcolsp"
_MISLEADING = (Code.PLAIN_NUMBER, Code.UNDECLARED_UNIT)


class ExpressionError(Exception):
    """An expression cannot be checked or evaluated. The message says why, in plain words."""


class Probe(NamedTuple):
    """An expression as a handler that is no part of the model."""

    handler: Handler
    type: Type
    unit: str
    warnings: tuple[str, ...]


class NamedConstant(NamedTuple):
    """The read of an attribute that never changes, which the checker replaced with its value."""

    read: Span
    name: str
    """As `--set` spells it."""
    handler: Handler


class Prober:
    def __init__(self, analysis: Analysis, reader: Reader, options: Options, memo: Memo) -> None:
        assert isinstance(analysis.program, Program)
        self._program, self._root = analysis.program, analysis.root
        # The files may change on disk while the model is being looked into.
        self._texts = {path: source.text for path, source in analysis.sources.items()}
        self._reader, self._options, self._memo = reader, options, memo
        self._probes: dict[tuple[str, str], Probe] = {}

    def unit_at(self, span: Span) -> str:
        """The unit of the expression that fills the span. It is empty for a plain number."""
        return self._units.get(span, "")

    def setting_at(self, span: Span) -> Span | None:
        """Where a settings file gives the value of the expression that fills the span."""
        return next((given for read, given in self._settings if span.contains(read)), None)

    def constants_in(self, span: Span) -> list[NamedConstant]:
        return [each for each in self._constants if span.contains(each.read)]

    def probe(self, entity: Entity, text: str, event: str) -> Probe:
        """Checks an expression as if it were one more handler. Raises ExpressionError."""
        if (entity.name, text) not in self._probes:
            self._probes[entity.name, text] = self._check(entity, text, event)
        return self._probes[entity.name, text]

    def _check(self, entity: Entity, text: str, event: str) -> Probe:
        if not text.strip():
            raise ExpressionError("the expression is empty")
        model, name = self._texts[self._root], entity.name.rpartition(" ")[2]
        stanza = f"\nupdate {entity.label} {name}\n{_NAME}.{event} = {text}\nend {entity.label}\n"
        analysis = analyze(self._root, self._with_root(model + stanza), self._options, self._memo)
        added = Span(self._root, len(model), len(model) + len(stanza))
        own = [found for found in analysis.diagnostics if added.contains(found.span)]
        errors = (f for f in (*own, *analysis.diagnostics) if f.severity is Severity.ERROR)
        if error := next(errors, None):
            raise ExpressionError("; ".join(filter(None, (error.message, error.help))))
        program = analysis.program
        assert isinstance(program, Program)
        self._require_same_model(program)
        attribute = program.entities[entity.name].attributes[_NAME]
        doubts = (
            found.message
            for found in own
            if found.severity is Severity.WARNING or found.code in _MISLEADING
        )
        return Probe(
            attribute.handlers[event][0], attribute.type, attribute.shown_unit, tuple(doubts)
        )

    def _require_same_model(self, program: Program) -> None:
        for layer in program.layers.keys() - self._program.layers.keys():
            raise ExpressionError(f"the model itself does not read `{layer}`, so it is not open")
        for entity in self._program.entities.values():
            for name, attribute in entity.attributes.items():
                if program.entities[entity.name].attributes[name].type != attribute.type:
                    raise ExpressionError(
                        f"`{name}` holds one draw in this run, and not a whole distribution"
                    )

    def _with_root(self, text: str) -> Reader:
        texts = self._texts | {self._root: text}
        return Overlay(self._reader, texts, self._reader.working_folder, Identities())

    @cached_property
    def _checked(self) -> Checked:
        reader = self._with_root(self._texts[self._root])
        return Checked(self._root, reader, self._options, self._memo)

    @cached_property
    def _units(self) -> dict[Span, str]:
        return {
            handler.span(start, end): ty.shown_unit
            for handler, record in self._checked.records.items()
            for (start, end), ty in record.types.items()
        }

    @cached_property
    def _constants(self) -> list[NamedConstant]:
        checked = self._checked
        fixed = {
            (each.entity.key, each.name): each
            for each, known in checked.types.items()
            if known.constant is not None
        }
        return [
            NamedConstant(
                handler.span(use.start, use.end),
                f"{attribute.entity.name}.{attribute.name}",
                checked.lowered(attribute.handlers[0]),
            )
            for handler, record in checked.records.items()
            for use in record.uses
            if (attribute := fixed.get((use.entity, use.attribute)))
        ]

    @cached_property
    def _settings(self) -> list[tuple[Span, Span]]:
        given = {
            setting_symbol(path, setting).id: setting.value_span
            for path, file in self._checked.inputs.settings_files.items()
            for setting in file.settings.values()
        }
        return [
            (handler.span(mention.start, mention.end), given[mention.symbol])
            for handler, record in self._checked.records.items()
            for mention in record.mentions
            if mention.symbol in given
        ]
