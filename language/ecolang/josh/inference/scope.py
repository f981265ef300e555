"""The state of checking one handler."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar, TypeVarTuple, cast

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label, Safety, Severity
from ecolang.core.source import Source, Span
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Guard, Lookup, Mention, Record, Sought
from ecolang.josh.inference.values import Located, Ty, Value, unknown
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl
from ecolang.josh.program.model import EntityKind
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import Unit
from ecolang.josh.units.table import Context

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Checkers = Mapping[type, Callable[["HandlerScope", Any], Value]]


@dataclass(slots=True)
class Binding:
    """A constant in scope."""

    name: nodes.Word
    symbol: str
    value: Value
    used: bool = False


class Subject(NamedTuple):
    """The collection that an enclosing filter goes through."""

    value: Value
    words: tuple[nodes.Word, ...]
    """The dotted name that it comes from, if any."""
    whole: bool
    """It is all that the name gives, not a part of it or its like in other cells."""
    mentions: tuple[Mention, ...]


class HandlerScope:
    def __init__(
        self, queries: Queries, entity: EntityDecl | None, handler: HandlerDecl, checkers: Checkers
    ) -> None:
        """With no entity, the handler is the formula of a conversion."""
        self.queries = queries
        self.entity = entity
        self.handler = handler
        self.record = Record()
        self.frames: list[dict[str, Binding]] = []
        self.subjects: list[Subject] = []
        self.neighbours: tuple[int, Value] | None = None
        """While checking `X within r`: where X starts, and the patches whose attribute it is."""
        self.reducing = False
        self.scaling = False
        """Whether this is the operand after `*` or `/`, where a bare word is likely a unit."""
        self.guard = Guard.NONE
        self.clock_reads = 0
        self.effects = 0
        """Counts `create` and `debug`, which matter even where their value is not used."""
        self.compared_in: dict[tuple[int, int], Ty] = {}
        self.choices: set[tuple[int, int]] = set()
        """The spans of the `|` chains that stand directly under `sample`."""
        self.factors: set[tuple[int, int]] = set()
        """The spans of the operands of `*` and `/`, whose units may yet cancel."""
        self.unconverted: dict[Unit, Diagnostic] = {}
        """The units that have had an `unconverted-units` warning, which explains later trouble."""
        self.per_member: frozenset[tuple[int, int]] = frozenset()
        """The spans of the draws to make for each member, from an earlier check of the handler."""
        self.picked_parameters = 0
        """Counts the distributions that got a collection, and took one member as the parameter."""
        self._slots = 0
        self._checkers = checkers

    @property
    def kind(self) -> EntityKind | None:
        return self.entity.kind if self.entity else None

    @property
    def source(self) -> Source:
        return self.queries.inputs.files.sources[self.handler.path]

    @property
    def context(self) -> Context:
        """The entity and the attribute, if any conversion of the model depends on them."""
        if self.entity and self.ask(Queries.has_contextual_conversions):
            return self.entity.name, self.handler.attribute
        return None

    def check(self, node: nodes.Expression) -> Value:
        value = self._checkers[type(node)](self, node)
        self.record.types[node.start, node.end] = value.ty
        self.record.values[node.start, node.end] = value
        return value

    def ask(self, question: Callable[[Queries, *Arguments], T], *arguments: *Arguments) -> T:
        key = (question, *arguments)
        answer = self.record.asked[key] = self.queries.answer(key)
        return cast("T", answer)

    def new_slot(self) -> int:
        self._slots += 1
        return self._slots - 1

    def binding(self, name: str) -> Binding | None:
        return next((frame[name] for frame in reversed(self.frames) if name in frame), None)

    def constant_names(self) -> tuple[str, ...]:
        return tuple([name for frame in self.frames for name in frame])

    @contextmanager
    def restoring_guard(self) -> Iterator[None]:
        before = self.guard
        yield
        self.guard = before

    def guard_with(self, clock_reads_before: int) -> None:
        """What follows depends on a condition, checked since the clock reads were counted."""
        timed = self.clock_reads > clock_reads_before
        self.guard = max(self.guard, Guard.CLOCK if timed else Guard.CONDITION)

    def mention(self, at: Located, symbol: str) -> None:
        self.record.mentions.append(Mention(at.start, at.end, symbol))

    def look_up(
        self,
        at: Located,
        sought: Sought,
        among: tuple[str, ...] | frozenset[str] = (),
        prefix: str = "",
    ) -> None:
        self.record.lookups.append(Lookup(at.start, at.end, sought, among, prefix))

    def span(self, at: Located) -> Span:
        return self.handler.span(at.start, at.end)

    def text(self, at: Located) -> str:
        return self.handler.placed.text[at.start : at.end]

    def fix(self, title: str, safety: Safety, *edits: tuple[int, int, str]) -> Fix:
        placed = (Edit(self.handler.span(start, end), text) for start, end, text in edits)
        return Fix(title, tuple(placed), safety)

    def report(self, diagnostic: Diagnostic) -> None:
        self.record.diagnostics.append(diagnostic)

    def error(
        self,
        code: Code,
        at: Located,
        message: str,
        *,
        label: str = "",
        help: str = "",
        related: tuple[Label, ...] = (),
        fixes: tuple[Fix, ...] = (),
    ) -> Value:
        """Gives a value that fits everything, so that one slip makes one message."""
        span = self.span(at)
        self.report(Diagnostic(Severity.ERROR, code, span, message, label, related, help, fixes))
        return unknown(at)

    def warn(
        self,
        code: Code,
        at: Located,
        message: str,
        *,
        help: str = "",
        related: tuple[Label, ...] = (),
        fixes: tuple[Fix, ...] = (),
    ) -> None:
        span = self.span(at)
        self.report(Diagnostic(Severity.WARNING, code, span, message, "", related, help, fixes))
