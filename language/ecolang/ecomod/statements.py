"""Checks the body of a function."""

from collections.abc import Iterable

from ecolang.braces import nodes
from ecolang.braces.nodes import Block, Name, Node
from ecolang.braces.scopes import Scope
from ecolang.braces.steps import Arm, Conditional, Gap, Loop, Step, all_steps
from ecolang.core.diagnostics import Code, Label, Safety
from ecolang.core.facts import SymbolKind
from ecolang.ecomod import program, syntax
from ecolang.ecomod.context import Environment, Place
from ecolang.ecomod.expressions import Expressions
from ecolang.ecomod.program import Basic, Function, Variable
from ecolang.ecomod.types import described

_ACTS = (
    program.Assign,
    program.Invoke,
    program.BuiltIn,
    program.UpdateMachines,
    program.Unresolved,
)


def check_body(environment: Environment, function: Function, block: Block) -> None:
    outer, environment.findings.user = environment.findings.user, function.symbol
    function.body = _Statements(environment, function).body(block)
    environment.routines.append(function)
    environment.findings.user = outer


class _Statements:
    def __init__(self, environment: Environment, function: Function) -> None:
        self.environment = environment
        self.findings = environment.findings
        self.function = function
        self.place = Place(environment, function.owner)
        self.expressions = Expressions(self.place)
        self.loops = 0

    def body(self, block: Block) -> tuple[Step, ...]:
        for parameter in self.function.parameters:
            self._declare(parameter)
        return self._items(block.items)

    def _declare(self, variable: Variable) -> None:
        first = self.place.scope.names.setdefault(variable.name, variable)
        if first is not variable:
            name = Name(variable.span.start, variable.span.end, variable.name)
            self.findings.duplicate(name, first.span, "in this block")

    def _items(self, items: Iterable[Node]) -> tuple[Step, ...]:
        steps: list[Step] = []
        for item in items:
            own = self._statement(item)
            self.environment.statements.append((item, own))
            steps.extend(own)
        return tuple(steps)

    def _scoped(self, node: Node) -> tuple[Step, ...]:
        outer = self.place.scope
        self.place.scope = Scope(outer)
        steps = self._items(node.items) if isinstance(node, Block) else self._statement(node)
        self.place.scope = outer
        return steps

    def _statement(self, node: Node) -> tuple[Step, ...]:
        steps = self._steps(node)
        if self.findings.parsed.damage and self.findings.parsed.is_damaged(node.start):
            return (*steps, Gap(self.findings.span(node)))
        return steps

    def _steps(self, node: Node) -> tuple[Step, ...]:
        match node:
            case nodes.Evaluate():
                return (self._evaluate(node.expression),)
            case syntax.Declaration():
                return self._declaration(node)
            case nodes.If():
                return (self._conditional(node),)
            case nodes.Guarded():
                return self._loop(node)
            case syntax.Return():
                return (self._return(node),)
            case Block():
                return self._scoped(node)
            case nodes.Broken():
                self.expressions.names.mention(node.words)
                return (
                    *(self._scoped(node.body) if node.body else ()),
                    Gap(self.findings.span(node)),
                )
        return ()

    def _evaluate(self, node: Node) -> Step:
        found = self.expressions.check(node)
        if isinstance(found, program.Unresolved):
            return program.Failed(found.span, Basic.ANY)
        if not any(isinstance(step, _ACTS) for step in all_steps([found])):
            message = "this value is worked out and then not used"
            if isinstance(node, nodes.Chain) and (sign := node.operators[0]).text == "==":
                fixes = (self.findings.replacement(sign.start, sign.end, "="),)
                advice = "to change a value, write `=`"
                self.findings.warning(Code.NO_EFFECT, found.span, message, help=advice, fixes=fixes)
            else:
                advice = "to keep it, give it to a variable or a quality with `=`"
                self.findings.warning(Code.NO_EFFECT, found.span, message, help=advice)
        return found

    def _declaration(self, node: syntax.Declaration) -> tuple[Step, ...]:
        type, steps = self.environment.type_named(node.type), []
        for declarator in node.declarators:
            name, span = declarator.name, self.findings.span(declarator.name)
            if declarator.value:
                value = self.expressions.stored(
                    declarator.value, type, f"`{name.text}` holds", None
                )
            else:
                value = self.expressions.initial(type, span)
            if type is Basic.ANY and self.expressions.names.find(name.text):
                self.expressions.names.mention([name])  # Likelier a slip than a declaration.
                continue
            extent = node if len(node.declarators) == 1 else declarator
            user = self.function.symbol
            variable = self.environment.variable(name, type, extent, user, SymbolKind.VARIABLE)
            self._declare(variable)
            target = program.Local(span, type, variable)
            steps.append(program.Assign(self.findings.span(extent), type, target, value))
        return (*steps, Gap(self.findings.span(node))) if type is Basic.ANY else tuple(steps)

    def _conditional(self, node: nodes.If) -> Step:
        self.findings.idle_branch(node)
        arms = [
            Arm(self.findings.span(branch), self._condition(branch), self._scoped(branch.body))
            for branch in node.branches
        ]
        otherwise = self._scoped(node.otherwise) if node.otherwise else ()
        return Conditional(self.findings.span(node), tuple(arms), otherwise)

    def _condition(self, node: nodes.Guarded) -> Step:
        if node.condition is None:
            return program.Constant(
                self.findings.source.span(node.start, node.start), Basic.BOOL, True
            )
        return self.expressions.condition(node.condition)

    def _loop(self, node: nodes.Guarded) -> tuple[Step, ...]:
        first, update = (node.first, node.update) if isinstance(node, syntax.For) else ((), ())
        outer = self.place.scope
        self.place.scope = Scope(outer)
        before: list[Step] = []
        for part in first:
            before += self._loop_start(part)
        condition = self._condition(node)
        head = self.findings.loop_head(node)
        self.loops += 1
        self.findings.loops_nested(self.loops, head)
        after = tuple([self._evaluate(part) for part in update])
        loop = Loop(self.findings.span(node), head, condition, self._scoped(node.body), after)
        self.loops -= 1
        self.place.scope = outer
        return (*before, loop)

    def _loop_start(self, node: Node) -> tuple[Step, ...]:
        if isinstance(node, syntax.Declaration):
            return self._steps(node)
        name = node.target if isinstance(node, syntax.Assignment) else None
        if type(name) is not Name or self.expressions.names.find(name.text):
            return (self._evaluate(node),)
        assert isinstance(node, syntax.Assignment)
        fix = self.findings.insertion(name.start, "int ", "Declare it as `int`", Safety.UNSAFE)
        message = f"the counter `{name.text}` is not declared"
        advice = f"write `for (int {name.text} = …`"
        self.findings.unknown(self.findings.span(name), name.text, message, (), advice, [fix])
        declarator = syntax.Declarator(node.start, node.end, name, node.value)
        untyped = Name(node.start, node.start, "")
        return self._steps(syntax.Declaration(node.start, node.end, untyped, (declarator,)))

    def _return(self, node: syntax.Return) -> Step:
        function, span = self.function, self.findings.span(node)
        related = (Label(function.span, "it is defined here"),)
        if node.value is None:
            if function.type not in (Basic.VOID, Basic.ANY):
                message = f"`{function.name}` must return {described(function.type)}"
                self.findings.error(Code.TYPE_MISMATCH, span, message, related=related)
            return program.Return(span, None)
        if function.type is Basic.VOID:
            value = self.expressions.check(node.value)
            message = f"`{function.name}` returns nothing, so its `return` takes no value"
            advice = "write `return;`, or store the value in a quality"
            self.findings.error(
                Code.TYPE_MISMATCH, value.span, message, related=related, help=advice
            )
            return program.Return(span, value)
        value = self.expressions.value(node.value, function.type)
        subject = f"`{function.name}` returns"
        return program.Return(
            span, self.expressions.fitted(value, function.type, subject, function.span)
        )
