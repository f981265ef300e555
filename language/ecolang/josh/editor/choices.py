"""What could stand at each place where a name was looked up. Lists are made only when asked for."""

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from ecolang.core.facts import Candidate, Choice, SymbolKind
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.data.headers import DATA_EXTENSIONS
from ecolang.josh.inference.members import TRAITS
from ecolang.josh.inference.ranges import METHODS
from ecolang.josh.inference.record import Lookup, Record, Sought
from ecolang.josh.inference.values import describe
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl
from ecolang.josh.model.layer_stanza import SOURCE_LOCATION
from ecolang.josh.model.layers import layer_names
from ecolang.josh.model.summary import sole_value
from ecolang.josh.program.model import INIT, EntityKind
from ecolang.josh.rules.states import Machine
from ecolang.josh.settings.file import SettingsFile, setting_symbol
from ecolang.josh.simulation_keys import KEYS_BY_HOME
from ecolang.josh.syntax.nodes import Text
from ecolang.josh.units.algebra import Unit

MODEL_FILES = (".josh",)
SETTINGS_FILES = (".json",)


def _all(names: Iterable[str], kind: SymbolKind, detail: str = "") -> list[Candidate]:
    return [Candidate(name, kind, detail) for name in names]


class Choices:
    def __init__(self, checked: Checked, machines: Mapping[str, Machine]) -> None:
        self._checked = checked
        self._model = checked.model
        self._machines = machines

    def in_handler(
        self, entity: EntityDecl | None, handler: HandlerDecl, record: Record
    ) -> Iterator[Choice]:
        for lookup in record.lookups:
            offer = partial(self._for_lookup, entity, handler, record, lookup)
            yield Choice(
                handler.span(lookup.start, lookup.end), offer, lookup.sought is Sought.VALUE
            )
        head = handler.placed.handler.head
        for index, word in enumerate(head):
            offer = partial(self._for_head, entity, [each.text for each in head[:index]], handler)
            yield Choice(handler.span(word.start, word.end), offer, open=False)
        value = sole_value(handler.placed.handler)
        if isinstance(value, Text):
            inside = handler.span(value.start + 1, value.end - 1)
            if handler.attribute == SOURCE_LOCATION:
                yield self.of_path(inside, value.value, DATA_EXTENSIONS)
            elif handler.attribute == "grid.patch":
                yield Choice(inside, partial(self.entities, EntityKind.PATCH))

    def of_path(self, span: Span, written: str, extensions: tuple[str, ...]) -> Choice:
        """For the last part of a location."""
        folder, slash, _ = written.rpartition("/")

        def files() -> Iterator[Candidate]:
            relative = (folder + slash).removeprefix("file://")
            where = os.path.normpath(os.path.join(os.path.dirname(span.path), relative))
            for name in self._checked.files.reader.entries(where):
                is_self = os.path.join(where, name) == span.path
                if name[0] != "." and not is_self and name.lower().endswith((*extensions, "/")):
                    yield Candidate(name, SymbolKind.FILE, fits=not name.endswith("/"))

        return Choice(span._replace(start=span.start + len(folder + slash)), files)

    def entities(self, kind: EntityKind) -> list[Candidate]:
        return [Candidate(e.name, SymbolKind.ENTITY, e.label) for e in self._model.of_kind(kind)]

    def states(self, species: Iterable[str], but: Span | None = None) -> list[Candidate]:
        """Without a name that only the place `but` gives."""
        found = []
        for machine in (self._machines[key] for key in sorted(species)):
            named = [*machine.sections, *((c.to.text, c.span) for c in machine.changes)]
            names = [name for name, span in named if span != but]
            names += sorted(machine.initial - {name for name, _ in named})
            found += _all(dict.fromkeys(names), SymbolKind.STATE, f"of {machine.entity.name}")
        return found

    def units(self, wanted: Unit | None = None) -> Iterator[Candidate]:
        table, queries = self._checked.units, self._checked.queries
        for name in dict.fromkeys([*table.canonical, *sorted(queries.unit_names_used)]):
            unit = table.resolve(name).unit
            fits = wanted is not None and (unit == wanted or bool(table.route(unit, wanted, None)))
            if name.isidentifier() or name == "%":
                main = table.canonical.get(name, name)
                yield Candidate(name, SymbolKind.UNIT, "" if main == name else f"= {main}", fits)

    def _for_lookup(
        self, entity: EntityDecl | None, handler: HandlerDecl, record: Record, lookup: Lookup
    ) -> Iterable[Candidate]:
        inputs = self._checked.inputs
        match lookup.sought:
            case Sought.VALUE:
                return self._values(entity, record, lookup)
            case Sought.MEMBER:
                return self._members(lookup.among, lookup.prefix, entity)
            case Sought.NEIGHBOUR:
                patches = [each.key for each in self._model.of_kind(EntityKind.PATCH)]
                return [*self._attributes(patches, ""), *self.entities(EntityKind.PATCH)]
            case Sought.SPECIES:
                return self.entities(EntityKind.AGENT)
            case Sought.ORIGIN:
                sections = self._model.entities[min(lookup.among)].sections(INIT)
                return _all((s.name.text for _, s in sections if s.name), SymbolKind.EVENT)
            case Sought.STATE:
                return self.states(lookup.among, handler.span(lookup.start, lookup.end))
            case Sought.UNIT:
                typed = handler.placed.text[lookup.start : lookup.end]
                offered = self.units(record.wanted_units.get(lookup.start))
                known = self._checked.units.canonical
                return [each for each in offered if each.name != typed or typed in known]
            case Sought.METHOD:
                return _all(METHODS, SymbolKind.FUNCTION)
            case Sought.LAYER:
                return _all(layer_names(self._model, inputs), SymbolKind.LAYER)
            case Sought.VARIABLE:
                return _all(lookup.among, SymbolKind.LAYER)
            case Sought.SETTINGS_FILE:
                return _all(inputs.settings_names(), SymbolKind.FILE)
            case Sought.SETTING:
                return self._settings(lookup, handler.path)

    def _values(self, entity: EntityDecl | None, record: Record, at: Lookup) -> Iterator[Candidate]:
        for constant in reversed(record.constants):
            if constant.name.text in at.among and constant.end <= at.start:
                yield Candidate(
                    constant.name.text, SymbolKind.CONSTANT, describe(constant.ty), True
                )
        if entity:
            yield from self._attributes([entity.key], "")
            yield from _all((name for name, _ in self._checked.inputs.configs), SymbolKind.FILE)

    def _members(
        self, species: Iterable[str], prefix: str, reader: EntityDecl | None
    ) -> Iterator[Candidate]:
        yield from self._attributes(species, prefix)
        owners = [] if prefix else [self._model.entities[key] for key in sorted(species)]
        for owner in owners:
            yield from _all(
                (trait.value for trait in TRAITS[owner.kind]), SymbolKind.ATTRIBUTE, "built in"
            )
            if owner.kind is EntityKind.PATCH:
                externals = self._model.of_kind(EntityKind.EXTERNAL)
                yield from _all((each.name for each in externals), SymbolKind.LAYER)
            elif owner is reader and owner.kind is EntityKind.AGENT:
                yield Candidate("here", SymbolKind.KEYWORD)

    def _attributes(self, species: Iterable[str], prefix: str) -> Iterator[Candidate]:
        for key in sorted(species):
            for name, attribute in self._model.entities[key].attributes.items():
                if name.startswith(prefix) and not name.startswith("assert."):
                    detail = describe(self._checked.types[attribute].ty)
                    is_data = not name.startswith(("export", "grid.", "steps.", "debugFiles."))
                    yield Candidate(
                        name.removeprefix(prefix), SymbolKind.ATTRIBUTE, detail, is_data
                    )

    def _settings(self, lookup: Lookup, path: str) -> Iterator[Candidate]:
        inputs = self._checked.inputs
        name = lookup.prefix or min(lookup.among, default="")
        files = [file for each, file in inputs.configs if name in ("", each)]
        for file in [*files, inputs.settings_file(name, path) if lookup.prefix else None]:
            if isinstance(file, SettingsFile):
                for key, setting in file.settings.items():
                    detail = setting_symbol(file.source.path, setting).detail
                    yield Candidate(key, SymbolKind.SETTING, detail)

    def _for_head(
        self, entity: EntityDecl | None, before: list[str], handler: HandlerDecl
    ) -> Iterable[Candidate]:
        if entity is None:
            return self.entities(EntityKind.AGENT) if before else self.units()
        prefix = "".join(f"{word}." for word in before)
        keys = KEYS_BY_HOME.get(entity.kind, ())
        found = [
            Candidate(key.removeprefix(prefix), SymbolKind.SETTING, fits=True)
            for key in keys
            if key.startswith(prefix) and key not in entity.attributes
        ]
        if before and not found and prefix not in ("export.", "assert."):
            attribute = entity.attributes.get(prefix[:-1])
            taken = {each.event for each in attribute.handlers} if attribute else set()
            events = self._model.events
            return [Candidate(each, SymbolKind.EVENT, fits=each not in taken) for each in events]
        own = self._attributes([entity.key], "")
        others = [each for each in own if entity.attributes[each.name].handlers != [handler]]
        if prefix in ("export.", "assert."):
            return [each for each in others if "." not in each.name]
        return [*found, *([] if before else others)]
