"""The questions that a handler may ask about the rest of its model.

An answer holds no place in a file, so that moving text about changes none.
"""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

from ecolang.core.data.header import Header
from ecolang.core.diagnostics import has_errors
from ecolang.core.memo import Memo
from ecolang.core.source import Span
from ecolang.core.suggest import nearest
from ecolang.josh.inference.values import UNKNOWN, Known
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.model.inputs import Inputs
from ecolang.josh.model.layer_stanza import stanza_of
from ecolang.josh.model.layers import FoundLayer, LayerRequest
from ecolang.josh.model.merging import Declarations
from ecolang.josh.model.summary import Summary, summarize
from ecolang.josh.program.model import MAIN, EntityKind
from ecolang.josh.settings.file import SettingsFile, parse_value, setting_symbol
from ecolang.josh.settings.values import Content
from ecolang.josh.units.algebra import Unit
from ecolang.josh.units.table import Context, Resolved, Route, UnitTable

_ABSENT = object()


class SettingValue(NamedTuple):
    content: Content | None
    """None if its line has a mistake, or its file cannot be had."""
    symbol: str | None = None


class LayerFacts(NamedTuple):
    unit: str | None
    moving: bool
    """Its location is worked out at each step."""
    band_varies: bool
    is_text: bool
    header: Header | None
    is_reported: bool
    """Its file has a problem with a message of its own."""


class Queries:
    def __init__(self, model: Declarations, inputs: Inputs, units: UnitTable, memo: Memo) -> None:
        self.model = model
        self.inputs = inputs
        self.units = units
        self.memo = memo
        self.answers: dict[Hashable, object] = {}
        self.deciders: dict[tuple[str, str], HandlerDecl] = {}
        """The handler that gave each attribute its type."""
        self.undecided: Callable[[AttributeDecl], Known] = lambda _: Known(UNKNOWN)
        """Stands in for an attribute whose type is not known yet."""
        self.settings_sought: set[str] = set()
        self.settings_found: dict[str, Content | None] = {}
        """By `FILE.KEY`."""

    def answer(self, question: Any) -> object:
        """A question is one of the methods below, then its arguments."""
        found = self.answers.get(question, _ABSENT)
        if found is _ABSENT:
            found = question[0](self, *question[1:])
            if found is None or question[0] is not Queries.attribute:
                self.answers[question] = found
        return found

    def summary(self, handler: HandlerDecl) -> Summary:
        placed = handler.placed
        return self.memo.get((summarize, placed.text), lambda: summarize(placed.handler))

    @cached_property
    def summaries(self) -> list[tuple[AttributeDecl, HandlerDecl, Summary]]:
        every = self.model.attributes()
        return [
            (each, handler, self.summary(handler)) for each in every for handler in each.handlers
        ]

    @cached_property
    def unit_names_used(self) -> frozenset[str]:
        return frozenset(word.text for _, _, summary in self.summaries for word in summary.units)

    @cached_property
    def sampled(self) -> set[AttributeDecl]:
        """The attributes that are themselves passed to `sample`, a reduction or a filter."""
        return self._named((each, summary.sampled) for each, _, summary in self.summaries)

    @cached_property
    def _reduced(self) -> set[AttributeDecl]:
        return self._named((each, summary.reduced) for each, _, summary in self.summaries)

    def _named(
        self, paths: Iterable[tuple[AttributeDecl, Iterable[tuple[str, ...]]]]
    ) -> set[AttributeDecl]:
        """The attributes of one entity that dotted names stand for, each name with its reader."""
        found: set[AttributeDecl | None] = set()
        homes = {"here": EntityKind.PATCH, "meta": EntityKind.SIMULATION}
        for reader, path in ((reader, path) for reader, own in paths for path in own):
            words = [word for word in path if word not in ("current", "prior")]
            owners = [reader.entity]
            if words and words[0] in homes:
                owners = self.model.of_kind(homes[words.pop(0)])
            found.update(each.attributes.get(".".join(words)) for each in owners)
        return set(filter(None, found))

    def is_reduced(self, entity: str, name: str) -> bool:
        return self.model.entities[entity].attributes.get(name) in self._reduced

    def attribute(self, entity: str, name: str) -> Known | None:
        found = self.model.entities[entity].attributes.get(name)
        return self.undecided(found) if found else None

    def kind_of(self, entity: str) -> EntityKind | None:
        found = self.model.entities.get(entity)
        return found.kind if found else None

    def entities(self, kind: EntityKind) -> frozenset[str]:
        every = self.model.of_kind(kind)
        options = self.inputs.options
        chosen = options.simulation or (MAIN if options.running else None)
        named = [each for each in every if each.name == chosen and kind is EntityKind.SIMULATION]
        return frozenset(entity.key for entity in named or every)

    def is_running(self) -> bool:
        return self.inputs.options.running

    def is_library(self) -> bool:
        return self.model.is_library

    def is_incomplete(self) -> bool:
        return self.model.incomplete

    def may_define_more(self) -> bool:
        return self.model.open

    def is_open(self, entity: str) -> bool:
        return self.model.entities[entity].open

    def has_near(self, entity: str, name: str) -> bool:
        return nearest(name, self.model.entities[entity].attributes) is not None

    def unit(self, text: str) -> Resolved:
        return self.units.resolve(text)

    def is_declared_unit(self, name: str) -> bool:
        return name in self.units.canonical

    def is_unit_name(self, name: str) -> bool:
        return name in self.units.canonical or name in self.unit_names_used

    def unit_among(self, names: tuple[str, ...]) -> Unit:
        """The model's own spelling of a unit that the language hands out, such as years."""
        declared = (name for name in names if name in self.units.canonical)
        used = (name for name in names if name in self.unit_names_used)
        return self.units.resolve(next(declared, None) or next(used, names[0])).unit

    def route(self, source: Unit, target: Unit, context: Context) -> Route | None:
        return self.units.route(source, target, context)

    def has_contextual_conversions(self) -> bool:
        return any(where for each in self.units.conversions.values() for _, where in each)

    def has_damaged_units(self) -> bool:
        stanzas = [stanza for _, stanza in self.model.units]
        broken = any(not each.handler.arms for stanza in stanzas for each in stanza.handlers)
        return broken or any(stanza.damaged for stanza in stanzas)

    def has_configs(self) -> bool:
        return bool(self.inputs.configs)

    def setting(self, file: str, key: str, named_in: str) -> SettingValue | None:
        found = self.inputs.settings_file(file, named_in)
        return self._setting([found] if isinstance(found, SettingsFile) else [], key, [file])

    def is_config(self, name: str) -> bool:
        return any(each == name for each, _ in self.inputs.configs)

    def config(self, name: str | None, key: str) -> SettingValue | None:
        """From the JSON settings of that name, or from the last that has the key."""
        configs = [each for each in reversed(self.inputs.configs) if name in (None, each[0])]
        names = [*(each for each, _ in configs), "config"]
        found = self._setting([file for _, file in configs if file], key, names)
        return SettingValue(None) if not found and not all(f for _, f in configs) else found

    def _setting(
        self, files: list[SettingsFile], key: str, names: list[str]
    ) -> SettingValue | None:
        file = next((each for each in files if key in each.settings), None)
        symbol = file and setting_symbol(file.source.path, file.settings[key]).id
        overrides = self.inputs.options.settings
        given = [full for name in names if (full := f"{name}.{key}") in overrides]
        self.settings_sought.update(f"{name}.{key}" for name in names)
        if given:
            content = parse_value(overrides[given[0]])
        elif file:
            content = file.settings[key].content
        else:
            return SettingValue(None) if any(key in each.broken for each in files) else None
        self.settings_found[f"{names[0]}.{key}"] = content
        return SettingValue(content, symbol)

    def external(self, name: str) -> str | None:
        stanza = stanza_of(name, self.model)
        return stanza.key if stanza else None

    def layer(self, request: LayerRequest, named_in: str) -> LayerFacts:
        found = FoundLayer(request, Span(named_in, 0, 0), self.model, self.inputs)
        layer, band_varies = found.layer, found.stanza.band_varies
        is_moving, is_reported = layer.location is None, has_errors(found.diagnostics)
        return LayerFacts(
            found.unit, is_moving, band_varies, layer.is_text, found.header, is_reported
        )

    def attribute_names(self, entity: str) -> tuple[str, ...]:
        return tuple(self.model.entities[entity].attributes)
