"""The clauses that are not handlers. Offsets count from the start of the clause."""

from dataclasses import dataclass

from ecolang.josh.syntax.nodes import Node, Word

VERBS = ("start", "update", "replace")
STANZA_KINDS = (
    "simulation", "patch", "organism", "agent", "disturbance", "management", "external", "unit",
)  # fmt: skip
SECTION_KINDS = ("state", "init", "spinup", "spindown", "phases")
KINDS = frozenset(STANZA_KINDS + SECTION_KINDS)
EVENTS = frozenset({"init", "start", "step", "end", "remove"})


@dataclass(slots=True)
class Opening(Node):
    verb: str
    kind: Word
    """Its text is empty if a slip left the kind unknown."""
    name: Word | None


@dataclass(slots=True)
class Closing(Node):
    kind: Word | None


@dataclass(slots=True)
class Alias(Node):
    name: Word | None


@dataclass(slots=True)
class Phase(Node):
    name: Word | None


@dataclass(slots=True)
class Load(Node):
    """An `import`, or a `config` with its name."""

    location: Word | None
    name: Word | None


@dataclass(slots=True)
class Junk(Node):
    """Text that resembles no clause."""
