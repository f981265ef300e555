"""Entities, their attributes and their handlers, once stanzas are merged."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ecolang.core.source import Span
from ecolang.josh.program.model import EntityKind
from ecolang.josh.syntax.nodes import Word
from ecolang.josh.syntax.tree import Placed, Section, Stanza


@dataclass(slots=True, eq=False)
class HandlerDecl:
    path: str
    placed: Placed
    attribute: str
    event: str
    state: str | None = None
    origin: str | None = None
    name: str = ""
    """Unique in the model, and independent of the handler's place in the file."""
    stanza: int = 0
    """Which of its entity's stanzas holds it, from 0."""

    def span(self, start: int, end: int) -> Span:
        return Span(self.path, self.placed.offset + start, self.placed.offset + end)

    @property
    def extent(self) -> Span:
        return self.span(0, len(self.placed.text))

    @property
    def head(self) -> Span:
        return self.span(0, self.placed.handler.head[-1].end)

    @property
    def name_span(self) -> Span:
        """The head without its event."""
        words = self.placed.handler.head
        return self.span(0, words[min(self.attribute.count("."), len(words) - 1)].end)

    @property
    def broken(self) -> bool:
        return not self.placed.handler.arms


@dataclass(slots=True, eq=False)
class AttributeDecl:
    entity: "EntityDecl"
    name: str
    handlers: list[HandlerDecl] = field(default_factory=list)
    """In source order."""
    doubtful: bool = False
    """A handler's head has a mistake, so it is not known when the attribute is set."""

    @property
    def symbol(self) -> str:
        return attribute_symbol(self.entity.key, self.name)

    @property
    def title(self) -> str:
        return f"{self.entity.name}.{self.name}"


@dataclass(slots=True, eq=False)
class EntityDecl:
    key: str
    """Its name, made unique: a simulation or an external may share a name with a species."""
    name: str
    kind: EntityKind
    label: str
    span: Span
    stanzas: list[tuple[str, Stanza]] = field(default_factory=list)
    attributes: dict[str, AttributeDecl] = field(default_factory=dict)
    extras: dict[str, HandlerDecl] = field(default_factory=dict)
    """Handlers that set no attribute: a patch's `location`, `spinup.year` and the like."""
    overridden: list[HandlerDecl] = field(default_factory=list)
    phases: tuple[str, ...] = ()
    open: bool = False
    """It may have more attributes than could be read."""

    def sections(self, kind: str) -> Iterator[tuple[str, Section]]:
        for path, stanza in self.stanzas:
            yield from ((path, each) for each in stanza.sections if each.kind.text == kind)


def word_span(path: str, word: Word) -> Span:
    return Span(path, word.start, word.end)


def entity_key(kind: EntityKind, name: str) -> str:
    return f"{kind.value} {name}" if kind in (EntityKind.SIMULATION, EntityKind.EXTERNAL) else name


def entity_symbol(key: str) -> str:
    return f"entity:{key}"


def attribute_symbol(key: str, name: str) -> str:
    return f"attribute:{key}:{name}"


def state_symbol(key: str, name: str) -> str:
    return f"state:{key}:{name}"


def unit_symbol(name: str) -> str:
    return f"unit:{name}"


def origin_symbol(key: str, name: str) -> str:
    return f"origin:{key}:{name}"
