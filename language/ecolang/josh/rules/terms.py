"""The expressions of a checked model, for rules that look at syntax and meaning together."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from ecolang.core.conditions import COMPARISONS
from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label, Safety, Severity
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.inference.record import Record, Use
from ecolang.josh.inference.values import UNKNOWN, Ty, Via
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.model.summary import returned_by, ungrouped
from ecolang.josh.program.model import ASSERTION
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import children, walk

N = TypeVar("N", bound=nodes.Node)
_MOST_SOURCES = 200
_TIGHT = (nodes.Name, nodes.Member, nodes.Number, nodes.Call, nodes.Group, nodes.Filter)


class Term:
    """An expression, with the handler that it stands in and what the checker found out."""

    __slots__ = ("handler", "node", "record", "value", "written")

    def __init__(self, handler: HandlerDecl, record: Record, node: nodes.Expression) -> None:
        self.handler = handler
        self.record = record
        self.written = node
        self.node = ungrouped(node)
        """The expression without any brackets round it."""
        self.value = record.values.get((self.node.start, self.node.end))
        """None where the checker never got to it."""

    def part(self, node: nodes.Expression) -> "Term":
        """Another expression of the same handler."""
        return Term(self.handler, self.record, node)

    @property
    def ty(self) -> Ty:
        return self.value.ty if self.value else UNKNOWN

    @property
    def number(self) -> float | None:
        """The value, if it is a number known before the run."""
        number = self.value.number if self.value else None
        return number if number == number else None  # NaN stands for a mistake.

    @property
    def span(self) -> Span:
        return self.handler.span(self.node.start, self.node.end)

    @property
    def text(self) -> str:
        return self.handler.placed.text[self.node.start : self.node.end]

    @property
    def operand(self) -> str:
        """The text, in brackets unless it is safe beside any operator."""
        return self.text if isinstance(self.node, _TIGHT) else f"({self.text})"

    @property
    def quoted(self) -> str:
        return quoted(self.text)

    @property
    def in_assertion(self) -> bool:
        return self.handler.attribute.startswith(ASSERTION)

    @property
    def is_own_value(self) -> bool:
        """Whether this reads the attribute that its handler sets, as `prior.height` may."""
        name = self.handler.attribute
        return any(use.via is Via.SELF and use.attribute == name for use in self.reads())

    def replaced(self, text: str) -> Edit:
        return Edit(self.span, text)

    def parts(self) -> list["Term"]:
        """The expressions directly inside this one."""
        inside = children(self.node)
        return [self.part(each) for each in inside if isinstance(each, nodes.Expression)]

    def ancestors(self) -> list[nodes.Node]:
        """The nodes that hold this one, the nearest first, without brackets."""
        return [each for each in _holders(self.handler, self.node) if type(each) is not nodes.Group]

    def definition(self) -> "Term | None":
        """The value of the `const` that this expression names, if it names one."""
        if not isinstance(self.node, nodes.Name):
            return None
        constant = self.record.constant_named_at(self.node.start)
        return self.part(constant.value) if constant else None

    def resolved(self) -> "Term":
        """The expression itself or, for the name of a `const`, what that stands for."""
        term = self
        while definition := term.definition():
            term = definition
        return term

    def uses(self) -> list[Use]:
        """Every read of an attribute inside this expression."""
        return [use for use in self.record.uses if self.node.start <= use.start < self.node.end]

    def reads(self) -> list[Use]:
        """The attribute that this expression names, once for each entity that may own it."""
        named = ungrouped(self.node.subject) if isinstance(self.node, nodes.Within) else self.node
        if not isinstance(named, nodes.Name | nodes.Member):
            return []
        return [use for use in self.record.uses if (use.start, use.end) == (named.start, named.end)]


def _holders(handler: HandlerDecl, inner: nodes.Node) -> list[nodes.Node]:
    """The nodes that hold `inner`, the nearest first."""
    found: list[nodes.Node] = []
    start, end = inner.start, inner.end
    node: nodes.Node | None = handler.placed.handler
    while node is not None and (type(node), node.start, node.end) != (type(inner), start, end):
        found.append(node)
        node = next((each for each in children(node) if each.start <= start < each.end), None)
    return found[::-1]


class Source(NamedTuple):
    """An expression whose value reaches another place unchanged."""

    term: Term
    attribute: AttributeDecl | None
    """The last attribute that the value passes through, if any."""


class Terms:
    """Finds the expressions of a model by their kind, and follows names to their values."""

    def __init__(self, checked: Checked, among: Collection[HandlerDecl] | None = None) -> None:
        """`among` limits the search to some handlers. Names are followed into any."""
        self.checked = checked
        self.handlers = checked.records.keys() if among is None else among
        self._nodes: dict[type, list[tuple[HandlerDecl, Record, list[Any]]]] = defaultdict(list)
        self._terms: dict[type, list[tuple[Term, Any]]] = {}
        for handler in self.handlers:
            record = checked.records[handler]
            key, build = (_index, handler.placed.text), partial(_index, handler.placed.handler)
            for kind, found in checked.queries.memo.get(key, build).items():
                self._nodes[kind].append((handler, record, found))

    @cached_property
    def beside_plain_numbers(self) -> "Terms":
        """The expressions of those handlers in which some number has no unit."""
        records = self.checked.records
        found = (each for each in self.handlers if records[each].has_plain_numbers)
        return Terms(self.checked, dict.fromkeys(found))

    def of_kind(self, kind: type[N]) -> list[tuple[Term, N]]:
        """Every node of one class. With a statement comes a term that only gives its handler."""
        if kind not in self._terms:
            is_own = issubclass(kind, nodes.Expression)
            self._terms[kind] = [
                (Term(handler, record, node if is_own else _first_value(handler)), node)
                for handler, record, found in self._nodes[kind]
                for node in found
            ]
        return self._terms[kind]

    @cached_property
    def comparisons(self) -> list[tuple[Term, str, Term]]:
        """Every comparison of the model, as its left side, its operator and its right side."""
        return [
            (term.part(chain.operands[0]), sign, term.part(chain.operands[1]))
            for term, chain in self.of_kind(nodes.Chain)
            if (sign := chain.operators[0].text) in COMPARISONS
        ]

    def results(self, handler: HandlerDecl) -> Iterator[Term]:
        """The expressions whose value a handler may give."""
        record = self.checked.records[handler]
        for arm in handler.placed.handler.arms:
            value = ungrouped(arm.value)
            for node in returned_by(value) if isinstance(value, nodes.Body) else [value]:
                yield Term(handler, record, node)

    def sources(self, term: Term) -> list[Source] | None:
        """All that an expression can be, through branches, constants and attributes.

        None if that is not known, as when another file may set one of the attributes.
        """
        found: list[Source] = []
        pending = [Source(term, None)]
        followed: set[AttributeDecl] = set()
        for count, source in enumerate(pending):
            if count > _MOST_SOURCES:
                return None
            if (choices := alternatives(source.term)) is not None:
                pending += (Source(each, source.attribute) for each in choices)
            elif uses := source.term.reads():
                for attribute in (self.checked.attribute(*use[:2]) for use in uses):
                    if attribute not in followed:
                        is_given = attribute.title in self.checked.options.settings
                        if is_given or not self.is_fully_known(attribute):
                            return None
                        followed.add(attribute)
                        given = (each for one in attribute.handlers for each in self.results(one))
                        pending += (Source(each, attribute) for each in given)
            else:
                found.append(source)
        return found

    def is_fully_known(self, attribute: AttributeDecl) -> bool:
        """Whether every handler of the attribute is at hand, and could be read."""
        hidden = attribute.doubtful or attribute.entity.open or self.checked.model.incomplete
        hidden = hidden or attribute in self.checked.from_tables
        return not hidden and not any(handler.broken for handler in attribute.handlers)


def alternatives(term: Term) -> list[Term] | None:
    """The expressions of its own handler that a term hands on. None if it makes its own value."""
    match term.node:
        case nodes.Conditional(values=values):
            return [term.part(each) for each in values]
        case nodes.Body() as body:
            return [term.part(each) for each in returned_by(body)]
        case nodes.Setting(default=default) if default and term.part(default).value is term.value:
            return [term.part(default)]
    definition = term.definition()
    return [definition] if definition else None


def _first_value(handler: HandlerDecl) -> nodes.Expression:
    return handler.placed.handler.arms[0].value


def _index(handler: nodes.Handler) -> dict[type, list[nodes.Node]]:
    index: dict[type, list[nodes.Node]] = {}
    for node in walk(handler) if handler.arms else ():
        index.setdefault(type(node), []).append(node)
    return index


def quoted(text: str) -> str:
    """Source text for a message: on one line, cut short if it is long, and in backticks."""
    line = " ".join(text.split())
    return f"`{line if len(line) <= 48 else line[:47] + '…'}`"


def warning(
    code: Code,
    span: Span,
    message: str,
    help: str,
    *fixes: Fix | None,
    related: tuple[Label, ...] = (),
) -> Diagnostic:
    offered = tuple(filter(None, fixes))
    return Diagnostic(Severity.WARNING, code, span, message, "", related, help, offered)


def guess(title: str, *edits: Edit) -> Fix:
    """A fix for one reading of a line that has several, so `--fix` never applies it."""
    return Fix(title, edits, Safety.UNSAFE)
