"""Merges stanzas into entities, and tells attribute from event in each handler's head."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Label, Safety, Severity, replacement
from ecolang.core.source import Span
from ecolang.core.spellings import Spelling, with_other_spelling
from ecolang.core.suggest import misspelt, nearest
from ecolang.josh.model.declarations import (
    AttributeDecl,
    EntityDecl,
    HandlerDecl,
    entity_key,
    word_span,
)
from ecolang.josh.model.loading import Loaded
from ecolang.josh.program.model import (
    ASSERTION,
    EXPORT,
    INIT,
    REMOVE,
    SETUP,
    STATE,
    STEP_EVENTS,
    EntityKind,
)
from ecolang.josh.simulation_keys import home_of, is_setting
from ecolang.josh.syntax.tree import Placed, Stanza
from ecolang.josh.vocabulary import VOCABULARY

LOCATION = "location"
SPINS = ("spinup", "spindown")
_SPIN_KEYS = ("duration", "year")
_CORNERS_NAMED_LIKE_EVENTS = ("grid.start", "grid.end")
_MODIFIERS = ("if", "elif", "else")
_OTHER_WORDS = dict.fromkeys(("initial", "initialise", "initialize"), INIT)
_KINDS = {
    "simulation": EntityKind.SIMULATION,
    "external": EntityKind.EXTERNAL,
    "patch": EntityKind.PATCH,
}


def given_twice(what: str, earlier: Span, later: Span) -> Diagnostic:
    """For two in one stanza. A later stanza is meant to override."""
    return Diagnostic(
        Severity.WARNING,
        Code.OVERLAPPING_HANDLERS,
        later,
        f"this {what} takes the place of the one before it",
        related=(Label(earlier, "this is never used"),),
        help="remove one, or join the two",
    )


def _without_its_colon(handler: HandlerDecl) -> Diagnostic:
    """`else = 0` reads as a new handler, though it is meant as a branch of the one before."""
    word, span = handler.attribute, handler.head
    message, advice = f"`:` is missing before `{word}`", f"write `:{word}(condition) = …`"
    fixes: tuple[Fix, ...] = ()
    if word == "else":
        advice = "the last branch of a handler reads `:else = …`"
        fixes = (replacement(span, ":else", Safety.UNSAFE),)
    return Diagnostic(Severity.ERROR, Code.SYNTAX, span, message, help=advice, fixes=fixes)


def reserved(name: str, span: Span, what: str) -> Diagnostic:
    return Diagnostic(
        Severity.ERROR,
        Code.RESERVED_NAME,
        span,
        f"`{name}` is a word of the language, so it cannot name {what}",
        help="choose another name",
    )


class Declarations:
    def __init__(self, loaded: Loaded) -> None:
        self.entities: dict[str, EntityDecl] = {}
        self.units: list[tuple[str, Stanza]] = []
        self.diagnostics: list[Diagnostic] = []
        self.incomplete = loaded.incomplete
        stanzas = [stanza for _, stanza in loaded.stanzas]
        self.is_library = not any(stanza.kind.text == "simulation" for stanza in stanzas)
        phases = [word.text for each in stanzas for part in each.sections for word in part.phases]
        self.events = tuple(dict.fromkeys((INIT, *phases, *STEP_EVENTS, REMOVE)))
        for path, stanza in loaded.stanzas:
            if stanza.name is None:
                self.incomplete = True
            elif stanza.kind.text == "unit":
                self._add_unit(path, stanza)
            else:
                self._add(path, stanza, stanza.name.text, word_span(path, stanza.name))
        for entity in self.entities.values():
            self._finish(entity)

    @property
    def open(self) -> bool:
        """Whether files that are not at hand may define more."""
        return self.is_library or self.incomplete

    def of_kind(self, kind: EntityKind) -> list[EntityDecl]:
        return [entity for entity in self.entities.values() if entity.kind is kind]

    def attributes(self) -> Iterator[AttributeDecl]:
        for entity in self.entities.values():
            yield from entity.attributes.values()

    def _add_unit(self, path: str, stanza: Stanza) -> None:
        if stanza.verb == "replace":
            self.units = [each for each in self.units if each[1].name != stanza.name]
        self.units.append((path, stanza))

    def _add(self, path: str, stanza: Stanza, name: str, span: Span) -> None:
        kind = _KINDS.get(stanza.kind.text, EntityKind.AGENT)
        key = entity_key(kind, name)
        label = "organism" if stanza.kind.text == "agent" else stanza.kind.text
        if name in VOCABULARY.reserved:
            self.diagnostics.append(reserved(name, span, f"this {label}"))
        entity = self.entities.get(key)
        if entity is None:
            entity = EntityDecl(key, name, kind, label, span)
            entity.open = stanza.verb == "update"
            if stanza.verb != "start" and not self.open:
                self._nothing_to_change(entity, stanza.verb)
            self.entities[key] = entity
        elif entity.kind is not kind:
            self._clash(entity, span)
            return
        elif stanza.verb == "replace":
            entity.overridden += _all_handlers(entity)
            entity.attributes, entity.extras, entity.phases = {}, {}, ()
        entity.stanzas.append((path, stanza))
        entity.open |= stanza.damaged
        lists = [section for section in stanza.sections if section.phases]
        for earlier, later in pairwise(lists):
            spans = word_span(path, earlier.kind), word_span(path, later.kind)
            self.diagnostics.append(given_twice("`start phases`", *spans))
        entity.phases = tuple(word.text for word in lists[-1].phases) if lists else entity.phases
        self._merge(entity, list(self._handlers(entity, path, stanza)))

    def _nothing_to_change(self, entity: EntityDecl, verb: str) -> None:
        message = f"there is no earlier {entity.label} named `{entity.name}` to {verb}"
        names = [other.name for other in self.of_kind(entity.kind)]
        advice = "define or import it above, or write `start` to begin a new one"
        self.diagnostics.append(
            misspelt(entity.span, entity.name, message, names, otherwise=advice)
        )

    def _clash(self, entity: EntityDecl, span: Span) -> None:
        self.incomplete = True
        self.diagnostics.append(
            Diagnostic(
                Severity.ERROR,
                Code.DUPLICATE_DEFINITION,
                span,
                f"`{entity.name}` is already the name of this model's {entity.label}",
                related=(Label(entity.span, "first defined here"),),
                help="a patch type and an agent need different names",
            )
        )

    def _handlers(self, entity: EntityDecl, path: str, stanza: Stanza) -> Iterator[HandlerDecl]:
        for placed in stanza.handlers:
            handler = self._split(entity, path, placed)
            is_location = (handler.attribute, handler.event) == (LOCATION, SETUP)
            if is_location and entity.kind is EntityKind.PATCH:
                self._add_extra(entity, LOCATION, handler)
            else:
                yield handler
        for section in stanza.sections:
            kind, name = section.kind.text, section.name.text if section.name else ""
            for placed in section.handlers:
                handler = self._split(entity, path, placed)
                if kind in SPINS:
                    self._add_spin(entity, kind, handler)
                    continue
                if kind == STATE:
                    handler.state = name
                else:
                    handler.origin = name
                    handler.event = INIT if handler.event == SETUP else handler.event
                yield handler

    def _split(self, entity: EntityDecl, path: str, placed: Placed) -> HandlerDecl:
        whole = ".".join([word.text for word in placed.handler.head])
        attribute, _, event = whole.rpartition(".")
        stanza = len(entity.stanzas) - 1
        is_corner = whole in _CORNERS_NAMED_LIKE_EVENTS and entity.kind is EntityKind.SIMULATION
        if attribute and event in self.events and not is_corner:
            return HandlerDecl(path, placed, attribute, event, stanza=stanza)
        # The Java engine calls the lack of an event `constant`, and lets it be written.
        return HandlerDecl(path, placed, whole.removesuffix(".constant"), SETUP, stanza=stanza)

    def _add_extra(self, entity: EntityDecl, name: str, handler: HandlerDecl) -> None:
        if earlier := entity.extras.get(name):
            entity.overridden.append(earlier)
            if earlier.stanza == handler.stanza and not (earlier.broken or handler.broken):
                what = f"`{handler.attribute}`"
                self.diagnostics.append(given_twice(what, earlier.head, handler.head))
        handler.name = f"{entity.key}/{name}"
        entity.extras[name] = handler

    def _add_spin(self, entity: EntityDecl, kind: str, handler: HandlerDecl) -> None:
        key = handler.attribute
        if key not in _SPIN_KEYS and not handler.broken:
            message = f"`{kind}` has no setting named `{key}`"
            advice = "it has `duration` and `year`"
            self.diagnostics.append(
                misspelt(handler.name_span, key, message, _SPIN_KEYS, otherwise=advice)
            )
            entity.open = True
        self._add_extra(entity, f"{kind}.{key}", handler)

    def _merge(self, entity: EntityDecl, handlers: list[HandlerDecl]) -> None:
        """A later stanza's handlers take the place of those for the same occasion."""
        if entity.attributes:
            named = {_occasion(handler) for handler in handlers}
            for name in {handler.attribute for handler in handlers} & entity.attributes.keys():
                earlier = entity.attributes[name].handlers
                entity.overridden += [each for each in earlier if _occasion(each) in named]
                earlier[:] = [each for each in earlier if _occasion(each) not in named]
        before: AttributeDecl | None = None
        for handler in handlers:
            if before and handler.attribute in _MODIFIERS and handler.event == SETUP:
                self.diagnostics.append(_without_its_colon(handler))
                before.doubtful = True
            else:
                before = _attach(entity, handler)

    def _finish(self, entity: EntityDecl) -> None:
        for attribute in list(entity.attributes.values()):
            first = attribute.handlers[0]
            if first.event == SETUP:
                attribute.doubtful |= first.broken
                if "." in attribute.name:
                    self._check_event(entity, attribute)
        for attribute in entity.attributes.values():
            name = attribute.name
            is_reserved = name in VOCABULARY.reserved and name != STATE
            if is_reserved or name.endswith("evalDuration"):
                self._check_reserved(attribute)
            _name_handlers(attribute)

    def _check_reserved(self, attribute: AttributeDecl) -> None:
        first = attribute.handlers[0]
        word = attribute.name.rpartition(".")[2]
        if not first.broken and (word == "evalDuration" or word in VOCABULARY.reserved):
            self.diagnostics.append(reserved(word, first.name_span, "an attribute"))

    def _check_event(self, entity: EntityDecl, attribute: AttributeDecl) -> None:
        """`height.stpe` has a misspelt event, while `fire.damage.grass` is a dotted name."""
        stem, _, last = attribute.name.rpartition(".")
        if not self._looks_like_event(entity, stem, last) or self._is_read(attribute):
            entity.open |= attribute.handlers[0].broken
            return
        del entity.attributes[attribute.name]
        advice = "the events are " + ", ".join(f"`{event}`" for event in self.events)
        meant = self._event_like(last)
        for handler in attribute.handlers:
            word = handler.placed.handler.head[-1]
            span, message = handler.span(word.start, word.end), f"there is no event named `{last}`"
            if not handler.broken and not self.incomplete and not self._may_be_phase(last):
                found = Diagnostic(Severity.ERROR, Code.UNKNOWN_EVENT, span, message, help=advice)
                if meant:
                    found = with_other_spelling(found, *self._spellings(last, span, meant))
                self.diagnostics.append(found)
            handler.attribute, handler.event = stem, meant or last
            _attach(entity, handler).doubtful = True

    def _spellings(self, word: str, span: Span, event: str) -> tuple[Spelling, Spelling]:
        """The name of a phase is the model's own, so the slip may be in that."""
        if event in (INIT, *STEP_EVENTS, REMOVE):
            return Spelling(word, [span]), Spelling(event, (), is_fixed=True)
        return Spelling(word, self._places_of(word)), Spelling(event, self._places_of(event))

    def _places_of(self, event: str) -> list[Span]:
        places: list[Span] = []
        for path, stanza in (each for entity in self.entities.values() for each in entity.stanzas):
            parts = stanza.sections
            places += (word_span(path, w) for part in parts for w in part.phases if w.text == event)
            for placed in (*stanza.handlers, *(each for part in parts for each in part.handlers)):
                if len(head := placed.handler.head) > 1 and head[-1].text == event:
                    start, end = (placed.offset + at for at in (head[-1].start, head[-1].end))
                    places.append(Span(path, start, end))
        return places

    def _may_be_phase(self, word: str) -> bool:
        """The simulation that imports a library may name phases of its own."""
        return self.is_library and self._event_like(word) is None

    def _looks_like_event(self, entity: EntityDecl, stem: str, last: str) -> bool:
        if stem.startswith((EXPORT, ASSERTION)):
            return True
        is_simulation = entity.kind is EntityKind.SIMULATION
        if stem in ("export", "assert") or (is_simulation and is_setting(stem)):
            return False
        owner = entity.attributes.get(stem)
        if owner is None and home_of(stem) is entity.kind:
            return False
        has_events = owner is not None and any(each.event != SETUP for each in owner.handlers)
        return (has_events and not is_simulation) or self._event_like(last) is not None

    def _event_like(self, word: str) -> str | None:
        return _OTHER_WORDS.get(word) or nearest(word, self.events)

    def _is_read(self, attribute: AttributeDecl) -> bool:
        """`height.max` and `fire.stop` are names where something reads them as such."""
        name = re.compile(rf"\b{re.escape(attribute.name)}\b")
        handlers = (each for entity in self.entities.values() for each in _all_handlers(entity))
        return any(
            name.search(each.placed.text, each.placed.handler.head[-1].end)
            for each in handlers
            if attribute.name in each.placed.text
        )


def _attach(entity: EntityDecl, handler: HandlerDecl) -> AttributeDecl:
    attribute = entity.attributes.get(handler.attribute)
    if attribute is None:
        attribute = entity.attributes[handler.attribute] = AttributeDecl(entity, handler.attribute)
    attribute.handlers.append(handler)
    return attribute


def _all_handlers(entity: EntityDecl) -> list[HandlerDecl]:
    own = [handler for attribute in entity.attributes.values() for handler in attribute.handlers]
    return [*own, *entity.extras.values()]


def _occasion(handler: HandlerDecl) -> tuple[str, str, str | None, str | None]:
    return handler.attribute, handler.event, handler.state, handler.origin


def _name_handlers(attribute: AttributeDecl) -> None:
    seen: dict[str, int] = {}
    for handler in attribute.handlers:
        name = f"{attribute.entity.key}.{attribute.name}"
        if handler.event != SETUP:
            name += f".{handler.event}"
        if handler.state is not None:
            name += f' in state "{handler.state}"'
        if handler.origin is not None:
            name += f' through "{handler.origin}"'
        count = seen[name] = seen.get(name, 0) + 1
        handler.name = f"{name} ({count})" if count > 1 else name
