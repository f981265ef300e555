"""Checks statements and their scopes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ecolang.braces import nodes
from ecolang.braces.findings import Findings
from ecolang.braces.nodes import Block, Name, Node
from ecolang.braces.scopes import Scope
from ecolang.braces.steps import Arm, Conditional, Gap, Loop, Step
from ecolang.core.diagnostics import Code, Label, Safety
from ecolang.core.facts import SymbolKind
from ecolang.tbsl import program, syntax
from ecolang.tbsl.calls import Calls
from ecolang.tbsl.names import Names, Place
from ecolang.tbsl.program import Function, Named, Origin, Use, Variable
from ecolang.tbsl.vocabulary import FUNCTIONS


class Statements:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.names = Names(findings)
        self.calls = Calls(self.names)
        self.functions: list[Function] = []
        self.in_blocks: list[tuple[Node, Step]] = []
        """The statements before which another could go."""
        self._early: dict[Node, Named] = {}

    def file(self) -> tuple[Step, ...]:
        return self._items(self.findings.parsed.tree.items)

    @contextmanager
    def _at(self, place: Place, user: str | None = None) -> Iterator[None]:
        outer = (self.names.place, self.findings.user)
        self.names.place, self.findings.user = place, user or outer[1]
        yield
        variables = (it for it in place.scope.names.values() if isinstance(it, Variable))
        self.names.elsewhere.update((variable.name, variable) for variable in variables)
        self.names.place, self.findings.user = outer

    def _items(self, items: Sequence[Node]) -> tuple[Step, ...]:
        """Functions may be used before they are defined, and so may top-level variables in them."""
        at_top = self.names.place.scope is self.names.top
        for item in items:
            if isinstance(item, syntax.Function):
                self._early[item] = self._function(item)
            elif at_top and isinstance(item, syntax.Init | syntax.ListDeclaration):
                self._early[item] = self._origin(item)
        steps: list[Step] = []
        for item in items:
            own = self._statement(item)
            self.in_blocks.extend((item, step) for step in own[:1])
            steps.extend(own)
        return tuple(steps)

    def _scoped(self, node: Node, loops: int = 0) -> tuple[Step, ...]:
        outer = self.names.place
        place = replace(outer, scope=Scope(outer.scope), loops=outer.loops + loops)
        with self._at(place):
            steps = self._items(node.items) if isinstance(node, Block) else self._statement(node)
        made = [named for named in place.scope.names.values() if isinstance(named, Variable)]
        return (*steps, program.Leave(self.findings.span(node), made)) if made else steps

    def _statement(self, node: Node) -> tuple[Step, ...]:
        steps = self._steps(node)
        damaged = self.findings.parsed.damage and self.findings.parsed.is_damaged(node.start)
        return (*steps, Gap(self.findings.span(node))) if damaged else steps

    def _steps(self, node: Node) -> tuple[Step, ...]:
        match node:
            case nodes.Evaluate(expression=nodes.Call() as call):
                return (self.calls.check(call),)
            case syntax.Init() | syntax.ListDeclaration():
                return (self._create(node),)
            case nodes.If():
                return (self._conditional(node),)
            case nodes.While():
                return (self._loop(node),)
            case syntax.Turns():
                return (self._turns(node),)
            case syntax.Relation():
                return (self._relation(node),)
            case syntax.Function():
                self._function_body(node)
            case Block():
                return self._scoped(node)
            case nodes.Broken():
                return self._broken(node)
        return ()

    def _broken(self, node: nodes.Broken) -> tuple[Step, ...]:
        """Its block may be a function's or a relation's, where its names mean something else."""
        self.names.mention(node.words)
        outer, span = self.names.place, self.findings.span(node)
        scope: Scope[Named] = Scope(outer.scope)
        for word in node.words:
            if isinstance(found := outer.scope.find(word.text), Variable):
                self.calls.lost.append(Use(span, found))
                scope.names[word.text] = Variable(found.name, found.span, found.symbol)
        with self._at(replace(outer, scope=scope, deferred=True)):
            return self._scoped(node.body) if node.body else ()

    def _symbol(self, name: Name, extent: Node, kind: SymbolKind, detail: str) -> str:
        findings, scope = self.findings, self.names.place.scope
        unique = scope is self.names.top and name.text not in scope.names
        key = name.text if unique else f"{name.text}@{name.start}"
        symbol = findings.symbol(key, name.text, kind, detail, parent=findings.user)
        findings.define(findings.span(name), symbol, findings.span(extent))
        return symbol

    def _declare(self, named: Named) -> None:
        first = self.names.place.scope.names.setdefault(named.name, named)
        if first is not named:
            earlier, later = sorted((first.span, named.span))
            self.findings.duplicate(
                Name(later.start, later.end, named.name), earlier, "in this scope"
            )

    def _origin(self, node: syntax.Init | syntax.ListDeclaration) -> Origin:
        is_list, at_top = (
            not isinstance(node, syntax.Init),
            self.names.place.scope is self.names.top,
        )
        symbol = self._symbol(node.name, node, SymbolKind.VARIABLE, "list" if is_list else "object")
        origin = Origin(node.name.text, self.findings.span(node.name), symbol, at_top, is_list)
        self._declare(origin)
        return origin

    def _create(self, node: syntax.Init | syntax.ListDeclaration) -> Step:
        findings = self.findings
        pairs = node.pairs if isinstance(node, syntax.Init) else ()
        early = self._early.get(node)
        self.names.unfinished = early
        values = [self.names.value(pair.value) for pair in pairs]
        self.names.unfinished = None
        origin = early or self._origin(node)
        assert isinstance(origin, Origin)
        writes: dict[str, program.Write] = {}
        for pair, value in zip(pairs, values, strict=True):
            if not pair.joined:
                self._missing_comma(pair)
            name = self.names.attribute_name(pair.name)
            if name and name.text in writes:
                findings.duplicate(name, writes[name.text].name_span, f"for `{origin.name}`")
            elif name:
                owner, span = Use(origin.span, origin), findings.name_span(name)
                writes[name.text] = program.Write(
                    findings.span(pair), owner, name.text, span, value
                )
        if self.names.place.scope.names[origin.name] is not origin:
            findings.parsed.doubtful.update(writes)
        return program.Create(findings.span(node), origin, tuple(writes.values()))

    def _missing_comma(self, pair: syntax.Pair) -> None:
        fix = self.findings.insertion(pair.end, ",", "Add `,`", Safety.SAFE)
        span = self.findings.source.span(pair.end - 1, pair.end)
        message = "a comma is missing between these two pairs"
        self.findings.warning(Code.MISSING_COMMA, span, message, fixes=(fix,))

    def _conditional(self, node: nodes.If) -> Step:
        self.findings.idle_branch(node)
        arms = [
            Arm(self.findings.span(it), self.names.value(it.condition or it), self._scoped(it.body))
            for it in node.branches
        ]
        otherwise = self._scoped(node.otherwise) if node.otherwise else ()
        return Conditional(self.findings.span(node), tuple(arms), otherwise)

    def _loop(self, node: nodes.While) -> Step:
        head, condition = self.findings.loop_head(node), self.names.value(node.condition or node)
        self.findings.loops_nested(self.names.place.loops + 1, head)
        return Loop(self.findings.span(node), head, condition, self._scoped(node.body, 1), ())

    def _turns(self, node: syntax.Turns) -> Step:
        span = self.findings.span(node)
        if relation := self.names.place.relation:
            self.findings.error(
                Code.SYNTAX,
                span,
                "a relation runs during a turn, so it cannot start another",
                related=(Label(relation, "inside this relation"),),
                help="move this line out of the relation",
            )
        count = self.names.value(node.count) if node.count else program.Constant(span, 1.0)
        return program.Advance(span, count)

    def _function(self, node: syntax.Function) -> Function:
        name, labels = node.name.text, tuple(parameter.text for parameter in node.parameters)
        detail = f"Func {name} ({', '.join(labels)})"
        symbol = self._symbol(node.name, node, SymbolKind.FUNCTION, detail)
        self.findings.amend(symbol, parameters=labels)
        function = Function(name, self.findings.span(node.name), symbol)
        if name in FUNCTIONS:
            message = f"`{name}` is built in, so a function cannot have that name"
            self.findings.error(Code.RESERVED_NAME, function.span, message)
        self._declare(function)
        with self._at(Place(Scope(self.names.top)), symbol):
            function.parameters = tuple(
                Variable(
                    it.text, self.findings.span(it), self._symbol(it, it, SymbolKind.PARAMETER, "")
                )
                for it in node.parameters
            )
        return function

    def _function_body(self, node: syntax.Function) -> None:
        function = self._early.get(node) or self._function(node)
        assert isinstance(function, Function)
        around: Scope[Named] = Scope(self.names.top)
        if self.names.place.scope is not self.names.top:
            visible = list(self.names.place.scope.visible())
            self.names.elsewhere.update((it.name, it) for it in visible if isinstance(it, Variable))
            around.names = {named.name: named for named in visible if isinstance(named, Function)}
        with self._at(Place(Scope(around), deferred=True), function.symbol):
            for parameter in function.parameters:
                self._declare(parameter)
            function.body = self._items(node.body.items)
        self.functions.append(function)

    def _relation(self, node: syntax.Relation) -> Step:
        findings, span = self.findings, self.findings.span(node.name)
        detail = f"Relation {node.name.text} ({', '.join(it.text for it in node.subjects)})"
        symbol = self._symbol(node.name, node, SymbolKind.FUNCTION, detail)
        findings.amend(symbol, notes=("Runs once each turn",))
        self._declare(Named(node.name.text, span, symbol))
        subjects = []
        for name in node.subjects:
            if subject := self.names.variable(name):
                subjects.append(subject)
            else:
                findings.doubt(name)
                subjects.extend(self.names.likeliest(name, node.subjects))
        members = [Variable(it.variable.name, it.span, it.variable.symbol) for it in subjects]
        with self._at(Place(Scope(self.names.place.scope), True, span, 1), symbol):
            for member in members:
                self._declare(member)
            body = self._items(node.body.items)
        return program.Relation(findings.span(node), node.name.text, tuple(subjects), members, body)
