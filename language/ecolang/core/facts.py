"""The record that each language fills, and the only thing that editor features read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from ecolang.core.diagnostics import Edit
from ecolang.core.source import Span


class SymbolKind(StrEnum):
    SIMULATION = "simulation"  # Also an EcoMod system.
    ENTITY = "entity"  # A Josh patch or agent, an EcoMod object type.
    ATTRIBUTE = "attribute"
    MACHINE = "machine"
    STATE = "state"
    EVENT = "event"
    UNIT = "unit"
    CONSTANT = "constant"
    VARIABLE = "variable"
    PARAMETER = "parameter"
    FUNCTION = "function"
    SETTING = "setting"
    LAYER = "layer"
    KEYWORD = "keyword"
    FILE = "file"


class Symbol(NamedTuple):
    """Something with a name. Its places of definition are references with the role DEFINE."""

    id: str
    """Unique in one analysis, and the same in every analysis that includes its file."""
    name: str
    kind: SymbolKind
    detail: str = ""
    """Its type and unit, or its signature, as plain text on one line."""
    notes: tuple[str, ...] = ()
    """Further plain-text lines for a hover."""
    parent: str | None = None
    """The id of the symbol that it belongs to."""
    parameters: tuple[str, ...] = ()
    rivals: frozenset[str] = frozenset()
    """Names that it cannot be renamed to, besides those of symbols with the same parent."""
    renamable: bool = True
    places: tuple[tuple[str, Span], ...] = ()
    """For a hover: where it is set or changed, each with a few words."""


class Role(StrEnum):
    DEFINE = "define"
    READ = "read"
    WRITE = "write"
    CALL = "call"


class Reference(NamedTuple):
    span: Span
    """The name alone: inside the quotes, where it is quoted."""
    symbol: str
    role: Role
    user: str | None = None
    """The id of the attribute or function whose code holds this reference."""
    extent: Span | None = None
    """For a definition, all of it. The outline nests these, and the comment above is its doc."""


class Note(NamedTuple):
    """What a hover says at a span, such as the type of an expression."""

    span: Span
    text: str


class HintKind(StrEnum):
    TYPE = "type"  # An inferred unit or type.
    CONVERSION = "conversion"  # A conversion that the text does not spell out.


class Hint(NamedTuple):
    """Text that an editor may show just after the span, such as an inferred unit."""

    span: Span
    text: str
    tooltip: str = ""
    kind: HintKind = HintKind.TYPE


class Candidate(NamedTuple):
    name: str
    kind: SymbolKind
    detail: str = ""
    fits: bool = False
    """Whether it suits the place better than the rest, so that it is offered first."""


class Choice(NamedTuple):
    """A place where the checker looked a name up, found or not, and what could stand there.

    Completion types a made-up name at the cursor, analyses again, and reads the choice there.
    """

    span: Span
    candidates: Callable[[], Iterable[Candidate]]
    open: bool = False
    """Whether keywords and built-in functions could stand there too."""


class Link(NamedTuple):
    """Text that names a file."""

    span: Span
    target: str
    offsets: tuple[int, int] = (0, 0)
    """The part of the file that is meant, such as the heading of a column."""


class Extraction(NamedTuple):
    """An expression that can be given a name, unless a trial shows that this breaks a tie."""

    span: Span
    edits: Callable[[str], tuple[Edit, ...]]


class Tie(NamedTuple):
    """Something that a run takes from the text, although no reference shows it.

    An attribute is tied to the column of a table that has its name, say. A refactoring is tried out
    first, and each tie is compared with the one that then has its span and its topic.
    """

    span: Span
    topic: str
    subject: str
    effect: str
    """What the subject does, to follow "would": "read rain.tif". Empty while it does nothing."""
    value: object
    keeps_meaning: bool = False
    """With another value the model would be as right as it is, though its results would differ."""


class Entry(NamedTuple):
    """A place where a run can start."""

    span: Span
    simulation: str | None = None


class Input(NamedTuple):
    """A number that a run can be given in place of the program's own."""

    name: str
    """As in `Options.settings`."""
    value: float
    unit: str
    spans: tuple[Span, ...]
    """Where the number is written, without its unit."""


class DiagramNode(NamedTuple):
    id: str
    label: str
    span: Span | None = None
    group: str = ""
    initial: bool = False
    kind: str = ""
    """What it stands for, such as `export` or `data`. It picks the colour."""
    extents: tuple[Span, ...] = ()
    """The code that belongs to it."""
    parts: tuple[str, ...] = ()
    """Listed under its label: those columns of a table, or variables of a file, that are read."""


class DiagramEdge(NamedTuple):
    source: str
    target: str
    label: str = ""
    span: Span | None = None
    in_cycle: bool = False
    """Part of a loop that is an error."""
    delayed: bool = False
    """Reads an earlier value, as `prior` does; drawn dashed."""


class DiagramKind(StrEnum):
    STATES = "states"
    DEPENDENCIES = "dependencies"


class Diagram(NamedTuple):
    kind: DiagramKind
    title: str
    nodes: tuple[DiagramNode, ...]
    edges: tuple[DiagramEdge, ...]
    span: Span | None = None
    """The name of the entity that it shows, if it shows one."""


@dataclass
class Facts:
    """What is known about a program and the files that it imports. Lists are in no order."""

    symbols: dict[str, Symbol] = field(default_factory=dict)
    references: list[Reference] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    hints: list[Hint] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    extractors: list[Callable[[Span], Iterable[Extraction]]] = field(default_factory=list)
    """Each takes a selection. They are put off, since they are costly."""
    find_ties: Callable[[], Iterable[Tie]] = tuple
    entries: list[Entry] = field(default_factory=list)
    inputs: list[Input] = field(default_factory=list)
    diagrams: list[Diagram] = field(default_factory=list)
    nodes: list[Span] = field(default_factory=list)
    """Every syntax node, for growing a selection."""
    blocks: list[Span] = field(default_factory=list)
    """The nodes that can be folded."""

    def define(self, symbol: Symbol, name: Span, extent: Span | None) -> None:
        self.symbols.setdefault(symbol.id, symbol)
        self.references.append(Reference(name, symbol.id, Role.DEFINE, extent=extent))

    def extractions(self, selected: Span) -> list[Extraction]:
        """Those that hold the selection, from the smallest up."""
        found = (each for extractor in self.extractors for each in extractor(selected))
        holding = (each for each in found if each.span.contains(selected))
        return sorted(holding, key=lambda each: each.span.end - each.span.start)

    @cached_property
    def ties(self) -> list[Tie]:
        return list(self.find_ties())
