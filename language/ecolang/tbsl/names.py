"""Resolves the names of variables and functions, which turns the syntax tree into steps."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ecolang.braces import nodes
from ecolang.braces.findings import Findings
from ecolang.braces.nodes import Name, Node, Quoted, ungrouped
from ecolang.braces.scopes import Scope
from ecolang.braces.steps import Step
from ecolang.core.diagnostics import Code, Fix, Label, Safety, replacement
from ecolang.core.facts import Candidate, Role
from ecolang.core.source import Span
from ecolang.core.suggest import nearest
from ecolang.tbsl import program, syntax
from ecolang.tbsl.program import Function, Named, Unresolved, Use, Variable


@dataclass
class Place:
    """Where the checker is."""

    scope: Scope[Named] = field(default_factory=Scope)
    deferred: bool = False
    """In a function or a relation, which also sees the top-level variables made further down."""
    relation: Span | None = None
    loops: int = 0


class Names:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.place = Place()
        self.top = self.place.scope
        self.elsewhere: dict[str, Variable] = {}
        """Variables of blocks that have ended, to explain why they are unknown."""
        self.unfinished: Named | None = None
        """The top-level object whose first values are being worked out."""

    def visible(self, place: Place, scope: Scope[Named], offset: int) -> Iterator[Named]:
        for named in scope.visible():
            late = isinstance(named, Variable) and named.span.end > offset
            if not late or (place.deferred and self.top.names.get(named.name) is named):
                yield named

    def offer(self, name: Name, wanted: type[Named]) -> None:
        """A statement may start with either kind of name. Elsewhere only variables can stand."""
        findings, place, scope = self.findings, self.place, self.place.scope

        def candidates() -> Iterator[Candidate]:
            for named in self.visible(place, scope, name.start):
                if isinstance(named, Variable | wanted):
                    yield findings.candidate(named.symbol)

        findings.choose(findings.span(name), candidates, open=True)

    def function(self, name: str) -> Function | None:
        found = (scope.names.get(name) for scope in self.place.scope.outwards())
        return next((named for named in found if isinstance(named, Function)), None)

    def variable(self, name: Name, role: Role = Role.READ) -> Use | None:
        findings, span = self.findings, self.findings.span(name)
        self.offer(name, Variable)
        found = self.place.scope.find(name.text)
        if found is None:
            self._unknown(name)
            return None
        findings.refer(span, found.symbol, role)
        if not isinstance(found, Variable):
            what = "a function" if isinstance(found, Function) else "a relation"
            findings.error(
                Code.TYPE_MISMATCH, span, f"`{name.text}` is {what}, not an object or a list"
            )
            return None
        if found is self.unfinished or (found.span.start > name.start and not self.place.deferred):
            message = f"`{name.text}` is used before it is made"
            related = (Label(found.span, "it is made here"),)
            findings.error(Code.UNKNOWN_NAME, span, message, related=related)
            return None
        return Use(span, found)

    def _unknown(self, name: Name) -> None:
        findings, text, span = self.findings, name.text, self.findings.span(name)
        message = f"there is no object or list called `{text}` here"
        if (other := self.elsewhere.get(text)) and not findings.is_doubtful(text):
            related = (Label(other.span, "this one exists only inside its own block"),)
            advice = "pass it as a parameter, or make it at the top level" * self.place.deferred
            findings.error(Code.UNKNOWN_NAME, span, message, related=related, help=advice)
            return
        known = (it.name for it in self.visible(self.place, self.place.scope, name.start))
        advice = f'make it first, with `Init {text} (("size", 0));` or `List {text};`'
        if text in ("true", "false"):
            advice = "TBSL writes 1 for true and 0 for false"
        findings.unknown(span, text, message, (*known, "Turns"), advice)

    def likeliest(self, misspelt: Name, others: Sequence[Name]) -> Iterator[Use]:
        """The variable that was probably meant, unless one of the `others` names it."""
        taken = {other.text for other in others}
        visible = self.visible(self.place, self.place.scope, misspelt.start)
        known = {it.name: it for it in visible if isinstance(it, Variable) and it.name not in taken}
        if meant := nearest(misspelt.text, known):
            yield Use(self.findings.span(misspelt), known[meant])

    def mention(self, words: Iterable[Name]) -> None:
        """Does what it can for editors with the words of a clause that could not be read."""
        for word in words:
            if isinstance(word, Quoted) or self.findings.source.text.endswith("->", 0, word.start):
                continue
            self.offer(word, Function)
            if found := self.place.scope.find(word.text):
                self.findings.refer(self.findings.span(word), found.symbol)

    def reference(self, node: Node, need: str, role: Role = Role.READ) -> Use | None:
        """An object or a list. `need` begins the message for anything else."""
        inner = ungrouped(node)
        if type(inner) is Name and inner.text != "Turns":
            return self.variable(inner, role)
        if not isinstance(value := self.value(inner), Unresolved):
            advice = "a variable holds an object or a list: keep a number or text in an attribute"
            message = f"{need}, but `{self.findings.excerpt(value.span)}` is a plain value"
            self.findings.error(Code.TYPE_MISMATCH, value.span, message, help=advice)
        return None

    def attribute_name(self, node: Node) -> Name | None:
        if isinstance(node, Quoted):
            return node
        span = self.findings.span(node)
        fixes: Sequence[Fix] = ()
        if isinstance(node, Name):
            fixes = (replacement(span, f'"{node.text}"', Safety.SAFE),)
        message = "the name of an attribute is text in double quotes"
        self.findings.error(Code.SYNTAX, span, message, fixes=fixes)
        if isinstance(node, Name):
            return node
        self.findings.doubt(node)
        return None

    def value(self, node: Node) -> Step:
        span = self.findings.span(node)
        match node:
            case Quoted():
                return program.Constant(span, node.text)
            case nodes.Number():
                return self._number(node.text, span)
            case nodes.Member():
                owner = self.reference(node.owner, "`->` needs an object on its left")
                name = self.findings.span(node.name)
                return (
                    program.Read(span, owner, node.name.text, name) if owner else Unresolved(span)
                )
            case nodes.Chain():
                return self._chain(node, span)
            case nodes.Group():
                return self.value(node.inner)
            case nodes.Unary():
                return program.Negate(span, self.value(node.operand))
            case Name(text="Turns"):
                return program.Turn(span)
            case Name() if self.variable(node):
                message = f"`{node.text}` is not a number or text, so it has no value of its own"
                advice = f"name an attribute of an object, as in `{node.text}->size`"
                self.findings.error(Code.TYPE_MISMATCH, span, message, help=advice)
            case syntax.Pair():
                message = "a pair of a name and a value belongs only in `Init` and `Attribute`"
                self.findings.error(Code.WRONG_ARGUMENTS, span, message)
        return Unresolved(span)

    def _number(self, text: str, span: Span) -> Step:
        try:
            value = float(text)
        except ValueError:  # The lexer has reported it.
            return Unresolved(span)
        if value == float("inf"):
            self.findings.error(Code.TOO_LARGE, span, "this number is too large to be held")
        return program.Constant(span, value)

    def _chain(self, node: nodes.Chain, span: Span) -> Step:
        operands = [self.value(operand) for operand in node.operands]
        if node.operators[0].text in ("&", "|"):
            return program.Logic(span, node.operators[0].text, tuple(operands))
        operations = [
            program.Operation(
                Span(span.path, sign.start, max(sign.end, it.span.end)), sign.text, it
            )
            for sign, it in zip(node.operators, operands[1:], strict=True)
        ]
        return program.Fold(span, operands[0], tuple(operations))
