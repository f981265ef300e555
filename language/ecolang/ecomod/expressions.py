"""Gives each expression its type, and makes conversions explicit."""

import math
from collections.abc import Sequence

from ecolang.braces import nodes
from ecolang.braces.nodes import Name, Node, Quoted, ungrouped
from ecolang.core.conditions import COMPARISONS
from ecolang.core.diagnostics import Code, Label, Safety, replacement
from ecolang.core.facts import Role
from ecolang.core.source import Span
from ecolang.ecomod import program, syntax
from ecolang.ecomod.calls import Calls
from ecolang.ecomod.context import Place
from ecolang.ecomod.names import Names, machines_of
from ecolang.ecomod.program import (
    GREATEST_INT,
    Basic,
    Constant,
    Expression,
    Fold,
    Machine,
    Operation,
    Type,
    Unresolved,
    is_object,
)
from ecolang.ecomod.types import NUMBERS, described, may_fit, refusal, result_of

_CONVERSION_ADVICE = {
    (Basic.FLOAT, Basic.INT): "an `int` holds no fraction: declare it as `float` instead",
    (Basic.INT, Basic.BOOL): "write `true` or `false`, or a comparison such as `x != 0`",
    (Basic.INT, Basic.STRING): 'to make text of a number, write `"" + x`',
    (Basic.FLOAT, Basic.STRING): 'to make text of a number, write `"" + x`',
}


class Expressions:
    def __init__(self, place: Place) -> None:
        self.environment = place.environment
        self.findings = place.environment.findings
        self.names = Names(place)
        self.calls = Calls(self.names, self)

    def check(self, node: Node, wanted: Type | None = None) -> Expression:
        """`wanted` only orders completions."""
        span = self.findings.span(node)
        match node:
            case Quoted():
                return Constant(span, Basic.STRING, node.text)
            case Name():
                return self.names.value(node, Role.READ, wanted)
            case nodes.Number():
                return self._number(node, span, 1)
            case nodes.Chain():
                return self._chain(node, span)
            case nodes.Member() | syntax.Index():
                return self._selection(node, Role.READ)
            case nodes.Call():
                return self.calls.check(node)
            case syntax.Assignment():
                return self._assignment(node, span)
            case syntax.Increment():
                return self._increment(node, span)
            case nodes.Group():
                return self.check(node.inner, wanted)
            case nodes.Unary():
                return self._unary(node, span)
            case syntax.Boolean():
                return Constant(span, Basic.BOOL, node.value)
        return self.names.unresolved(node)

    def value(self, node: Node, wanted: Type | None = None) -> Expression:
        found = self.check(node, wanted)
        if found.type is not Basic.VOID:
            return found
        message = f"`{self.findings.excerpt(found.span)}` gives no value"
        advice = "actions and `void` functions return nothing: call this on a line of its own"
        self.findings.error(Code.TYPE_MISMATCH, found.span, message, help=advice)
        return self.names.unresolved(node)

    def fitted(self, value: Expression, wanted: Type, subject: str, at: Span | None) -> Expression:
        """`subject` begins a sentence, as "`age` holds" does. `at` is where it is declared."""
        if value.type is wanted or wanted is Basic.ANY:
            return value
        if may_fit(value.type, wanted):
            if isinstance(value, Constant):
                return Constant(value.span, wanted, float(value.value))
            return program.Convert(value.span, wanted, value)
        advice = _CONVERSION_ADVICE.get((value.type, wanted), "")  # type: ignore[arg-type]
        if is_object(wanted) and not is_object(value.type):
            advice = f"take one from the `Habitat`, or make one first with `{wanted} one = 0;`"
        self.findings.error(
            Code.TYPE_MISMATCH,
            value.span,
            f"{subject} {described(wanted)}, but this is {described(value.type)}",
            related=(Label(at, f"declared as `{wanted}` here"),) if at else (),
            help=advice,
        )
        return Unresolved(value.span, wanted)

    def stored(self, node: Node, wanted: Type, subject: str, at: Span | None) -> Expression:
        """A value for a variable, where `0` stands for a fresh object."""
        if is_object(wanted) and isinstance(node, nodes.Number) and node.text == "0":
            return self.initial(wanted, self.findings.span(node))
        return self.fitted(self.value(node, wanted), wanted, subject, at)

    def initial(self, type: Type, span: Span) -> Expression:
        """What a variable holds if it is given nothing."""
        if type in program.DEFAULTS:
            return Constant(span, type, program.DEFAULTS[type])
        if is_object(type) and self.environment.types:
            return program.Fresh(span, self.environment.possible(type)[0])
        if is_object(type) and not self.findings.parsed.damage:
            message = "no `Object` is declared, so there is nothing to make"
            self.findings.error(Code.UNKNOWN_NAME, span, message)
        return Unresolved(span, type)

    def condition(self, node: Node) -> Expression:
        if isinstance(inner := nodes.ungrouped(node), syntax.Assignment):
            node = inner
        if isinstance(node, syntax.Assignment) and node.operator.text == "=":
            span = self.findings.span(node.operator)
            fixes = (replacement(span, "==", Safety.UNSAFE),)
            message = "`=` changes a value: to compare, write `==`"
            self.findings.error(Code.SYNTAX, span, message, fixes=fixes)
            operator = Name(span.start, span.end, "==")
            self.check(nodes.Chain(node.start, node.end, (node.target, node.value), (operator,)))
            return self.names.unresolved(node)
        found = self.value(node, Basic.BOOL)
        if found.type is Basic.BOOL:
            return found
        if found.type in NUMBERS or found.type is Basic.ANY:
            return program.Test(found.span, Basic.BOOL, found)
        message = f"a condition is true, false or a number, but this is {described(found.type)}"
        advice = "compare it with something, using `==` or `!=`"
        self.findings.error(Code.TYPE_MISMATCH, found.span, message, help=advice)
        return Unresolved(found.span, Basic.BOOL)

    def _number(self, node: nodes.Number, span: Span, sign: int) -> Expression:
        try:
            value = sign * float(node.text)
        except ValueError:  # The lexer has reported it.
            return Unresolved(span, Basic.ANY)
        if "." not in node.text and program.LEAST_INT <= value <= GREATEST_INT:
            return Constant(span, Basic.INT, int(value))
        if math.isinf(value):
            self.findings.error(
                Code.TOO_LARGE, span, "this number is too large, even for a `float`"
            )
        elif "." in node.text:
            return Constant(span, Basic.FLOAT, value)
        else:
            fix = self.findings.insertion(span.end, ".0", "Make it a `float`", Safety.UNSAFE)
            message = f"this does not fit in an `int`, which goes up to {GREATEST_INT}"
            advice = "with a decimal point it is a `float`, which goes much further"
            self.findings.error(Code.TYPE_MISMATCH, span, message, help=advice, fixes=(fix,))
        return Unresolved(span, Basic.ANY)

    def _unary(self, node: nodes.Unary, span: Span) -> Expression:
        if node.operator == "!":
            return program.Not(span, Basic.BOOL, self.condition(node.operand))
        if node.operator == "-" and isinstance(node.operand, nodes.Number):
            return self._number(node.operand, span, -1)
        operand = self.value(node.operand)
        if not self._is_number(operand, node.operator):
            return self.names.unresolved(node)
        return program.Negate(span, operand.type, operand) if node.operator == "-" else operand

    def _is_number(self, operand: Expression, operator: str) -> bool:
        if operand.type in NUMBERS or operand.type is Basic.ANY:
            return True
        message = f"`{operator}` needs a number, but this is {described(operand.type)}"
        self.findings.error(Code.TYPE_MISMATCH, operand.span, message)
        return False

    def _chain(self, node: nodes.Chain, span: Span) -> Expression:
        operator = node.operators[0].text
        if operator in ("&&", "||"):
            operands = [self.condition(operand) for operand in node.operands]
            return program.Logic(span, Basic.BOOL, operator, tuple(operands))
        compared = self._compared(*node.operands[:2]) if operator in ("==", "!=") else []
        first, *rest = compared + [self.value(it) for it in node.operands[len(compared) :]]
        return self._fold(span, first, node.operators, rest)

    def _fold(
        self, span: Span, first: Expression, operators: Sequence[Name], rest: Sequence[Expression]
    ) -> Expression:
        operations: list[Operation] = []
        type = first.type
        for operator, operand in zip(operators, rest, strict=True):
            result = result_of(type, operator.text, operand.type)
            if result is None:
                chained = bool(operations) and operator.text in COMPARISONS
                self.findings.error(
                    Code.TYPE_MISMATCH,
                    span._replace(end=max(operand.span.end, operator.end)),
                    refusal(type, operator.text, operand.type),
                    help="join two comparisons with `&&`, as in `0 < x && x < 9`"
                    if chained
                    else "",
                )
                return Unresolved(span, Basic.ANY)
            place = Span(span.path, operator.start, max(operand.span.end, operator.end))
            operations.append(Operation(place, operator.text, operand, result))
            type = result
        return Fold(span, type, first, tuple(operations))

    def _compared(self, left: Node, right: Node) -> list[Expression]:
        """The sides of `==` or `!=`, where a state may be named opposite its machine."""
        if self._may_be_state(left) and not self._is_plain_word(right):
            other = self.value(right)
            return [self._opposite(left, other), other]
        other = self.value(left)
        return [other, self._opposite(right, other)]

    def _is_plain_word(self, node: Node) -> bool:
        word = ungrouped(node)
        return isinstance(word, Quoted) or (
            isinstance(word, Name) and not self.names.find(word.text)
        )

    def _may_be_state(self, node: Node) -> bool:
        word = ungrouped(node)
        if not isinstance(word, Name):
            return False
        variable = None if isinstance(word, Quoted) else self.names.find(word.text)
        return variable is None or variable.type is not Basic.STRING

    def _opposite(self, node: Node, other: Expression) -> Expression:
        word, machines = ungrouped(node), machines_of(other)
        if not isinstance(word, Name) or not self._may_be_state(word):
            return self.value(node, other.type)
        if not machines and not isinstance(word, Quoted) and self._is_plain_word(word):
            if other.type in (Basic.STRING, Basic.ANY):
                machines = self._machines_with(word.text)
            if not machines and isinstance(other, Unresolved):
                return self.names.unresolved(node)  # It may be a state of the unknown machine.
        is_state = any(word.text in machine.states for machine in machines)
        if not is_state and not (machines and self._is_plain_word(word)):
            return self.value(node, other.type)
        if self.names.state(word, machines, Role.READ) is None:
            return self.names.unresolved(node)
        return program.StateName(self.findings.span(word), Basic.STRING, word.text)

    def _machines_with(self, state: str) -> list[Machine]:
        types = self.environment.types.values()
        return [machine for type in types for machine in type.machines if state in machine.states]

    def _selection(self, node: nodes.Member | syntax.Index, role: Role) -> Expression:
        span = self.findings.span(node)
        if isinstance(node, nodes.Member):
            if whole := self.calls.whole(node.owner):
                return self.calls.uncalled(whole, node.name)
            return self.names.member(self.value(node.owner), node.name, span, role)
        in_habitat = self.calls.whole(node.owner) == "Habitat"
        owner = None if in_habitat else self.value(node.owner)
        index = self.fitted(self.value(node.index, Basic.INT), Basic.INT, "an index is", None)
        if owner is None:
            return program.Element(span, self.environment.any_object, index)
        if not isinstance(owner, Unresolved):
            message = f"only the `Habitat` takes an index, but this is {described(owner.type)}"
            self.findings.error(Code.TYPE_MISMATCH, owner.span, message)
        return self.names.unresolved(node)

    def _target(self, node: Node) -> program.Local | program.Field | program.Element | None:
        node = ungrouped(node)
        if isinstance(node, nodes.Member | syntax.Index):
            found = self._selection(node, Role.WRITE)
        elif type(node) is Name:
            found = self.names.value(node, Role.WRITE)
        else:
            found = self.check(node)
        if machines := machines_of(found):
            message = f"`{machines[0].name}` is a state machine, so only its transitions change it"
            advice = "add an `if … goto` line under `Transitions:`, and call `updateFSM()`"
            self.findings.error(Code.CONST_ASSIGNMENT, found.span, message, help=advice)
        elif isinstance(found, program.Local | program.Field | program.Element):
            return found
        elif not isinstance(found, Unresolved):
            message = "only a variable or a quality can be given a value"
            self.findings.error(Code.CONST_ASSIGNMENT, found.span, message)
        return None

    def _assignment(self, node: syntax.Assignment, span: Span) -> Expression:
        target = self._target(node.target)
        if target is None:
            if not self._is_plain_word(node.value):
                self.value(node.value)
            return program.Failed(span, Basic.ANY)
        if node.operator.text != "=":
            return self._update(target, node.operator, self.value(node.value), span, False)
        value = self.stored(node.value, target.type, *self._subject(target))
        return program.Assign(span, target.type, target, value)

    def _increment(self, node: syntax.Increment, span: Span) -> Expression:
        target = self._target(node.target)
        if target is None or not self._is_number(target, node.operator.text):
            return program.Failed(span, Basic.ANY)
        one = Constant(self.findings.span(node.operator), Basic.INT, 1)
        return self._update(target, node.operator, one, span, node.operator.end == node.end)

    def _update(
        self,
        target: program.Local | program.Field | program.Element,
        sign: Name,
        operand: Expression,
        span: Span,
        gives_old: bool,
    ) -> Expression:
        operator = Name(sign.start, sign.end, sign.text[0])
        value = self._fold(span, program.Current(target.span, target.type), [operator], [operand])
        value = self.fitted(value, target.type, *self._subject(target))
        return program.Assign(span, target.type, target, value, gives_old)

    def _subject(self, target: Expression) -> tuple[str, Span | None]:
        if isinstance(target, program.Local | program.Field):
            variable = target.variable if isinstance(target, program.Local) else target.members[0]
            return f"`{variable.name}` holds", variable.span
        return "the `Habitat` holds", None
