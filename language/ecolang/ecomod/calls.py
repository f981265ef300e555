"""Checks calls: of actions, of private functions, and of what is built in."""

from collections.abc import Sequence
from typing import Protocol

from ecolang.braces.findings import counted, listed
from ecolang.braces.nodes import Call, Member, Name, Node, ungrouped
from ecolang.core.diagnostics import Code, Label, Safety, replacement
from ecolang.core.facts import Role, SymbolKind
from ecolang.core.source import Span
from ecolang.ecomod import program
from ecolang.ecomod.names import Names, built_in_candidates
from ecolang.ecomod.program import Basic, BuiltIn, Expression, Function, ObjectType, Operator, Type
from ecolang.ecomod.types import may_fit
from ecolang.ecomod.vocabulary import BUILT_INS, SPELLINGS

_OF_OBJECTS = ("updateFSM", "remove")
_OF_WHOLE = {"Habitat": ("size", "next", "add"), "System": ("add",)}


def _usual(name: Name) -> str:
    return SPELLINGS.get(name.text, name.text)


class ArgumentChecker(Protocol):
    """What a call needs from the checker of expressions, which in turn checks calls."""

    def check(self, node: Node, wanted: Type | None = None) -> Expression: ...

    def value(self, node: Node, wanted: Type | None = None) -> Expression: ...

    def fitted(
        self, value: Expression, wanted: Type, subject: str, at: Span | None
    ) -> Expression: ...


class Calls:
    def __init__(self, names: Names, expressions: ArgumentChecker) -> None:
        self.names = names
        self.expressions = expressions
        self.place = names.place
        self.environment = names.environment
        self.findings = names.findings

    def whole(self, node: Node) -> str | None:
        """The word Habitat or System, if the node names one of those."""
        node, system = ungrouped(node), self.environment.system
        if isinstance(node, Member):
            is_habitat = node.name.text == "Habitat" and self.whole(node.owner) == "System"
            return "Habitat" if is_habitat else None
        if type(node) is not Name:
            return None
        if system and node.text == system.name and not self.names.find(node.text):
            self.names.offer_values(node)
            self.findings.refer(self.findings.span(node), system.symbol)
            return "System"
        return "Habitat" if node.text == "Habitat" else None

    def uncalled(self, whole: str, name: Name) -> Expression:
        """A member of the Habitat or of the system, written without brackets."""
        if self._is_member_of(whole, name):
            self.names.uncalled(name)
        return self.names.unresolved(name)

    def _is_member_of(self, whole: str, name: Name) -> bool:
        span, known = self.findings.span(name), _OF_WHOLE[whole]
        self.findings.choose(span, lambda: built_in_candidates(*known))
        if _usual(name) in known:
            return True
        message = f"the {whole} has no function called `{name.text}`"
        advice = "the `Habitat` has `size()`, `next()` and `add(…)`"
        if _usual(name) in _OF_OBJECTS:
            advice = f"this is done by one object, as in `Habitat[0].{name.text}()`"
        self.findings.unknown(span, name.text, message, known, advice)
        return False

    def check(self, call: Call) -> Expression:
        callee = call.callee
        if type(callee) is Name:
            return self._bare(call, callee)
        if not isinstance(callee, Member):
            if not isinstance(self.expressions.check(callee), program.Unresolved):
                message = "this is not a function, so it cannot be called"
                advice = "is an operator such as `*` missing before the bracket?"
                span = self.findings.span(callee)
                self.findings.error(Code.TYPE_MISMATCH, span, message, help=advice)
            return self._failed(call)
        if whole := self.whole(callee.owner):
            known = self._is_member_of(whole, callee.name)
            return self._built_in(call, callee.name, None) if known else self._failed(call)
        return self._on_object(call, self.expressions.value(callee.owner), callee.name)

    def _failed(self, call: Call) -> Expression:
        for argument in call.arguments:
            if not isinstance(argument, Name) or self.names.find(argument.text):
                self.expressions.check(argument)
        return program.Failed(self.findings.span(call), Basic.ANY)

    def _bare(self, call: Call, name: Name) -> Expression:
        span, owner = self.findings.span(name), self.place.owner
        this = program.This(span, owner) if owner else None
        self.names.offer_values(name)
        if owner and name.text in owner.functions:
            return self._invoke(call, name, this, [owner.functions[name.text]])
        if name.text in self.environment.functions:
            return self._invoke(call, name, None, [self.environment.functions[name.text]])
        if _usual(name) in ("print", "add") or (this and _usual(name) in _OF_OBJECTS):
            return self._built_in(call, name, this)
        types = self.environment.types.values()
        defined = [it.functions[name.text] for it in types if name.text in it.functions]
        if defined and not any(function.public for function in defined):
            self._private(name, defined[0])
        elif owners := [
            it for it in types if name.text in it.functions or _usual(name) in _OF_OBJECTS
        ]:
            message = f"`{name.text}` is done by one object, so it needs an object here"
            self.names.needs_object(name, message, owners)
        elif _usual(name) in BUILT_INS:
            fixes = [replacement(span, f"Habitat.{name.text}", Safety.UNSAFE)]
            message = f"`{name.text}` belongs to the Habitat: write `Habitat.{name.text}()`"
            self.findings.unknown(span, name.text, message, (), fixes=fixes)
        else:
            known = [
                *(it for it in self.place.functions() if it.lower() != "main"),
                "print",
                *(_OF_OBJECTS if owner else ()),
            ]
            self._unknown(call, name, "there is no function", known, owner)
        return self._failed(call)

    def _unknown(
        self, call: Call, name: Name, lack: str, known: Sequence[str], owner: ObjectType | None
    ) -> None:
        parameters = ", ".join(f"int value{index + 1}" for index in range(len(call.arguments)))
        fixes = [self.environment.new_action(owner, f"{name.text}({parameters})")] if owner else []
        advice = f"it can be {listed(known, 'or')}"
        if name.text in ("println", "printf"):
            advice = 'use `print`, with `"\\n"` to end a line'
        message = f"{lack} called `{name.text}`"
        self.findings.unknown(self.findings.span(name), name.text, message, known, advice, fixes)

    def _on_object(self, call: Call, owner: Expression, name: Name) -> Expression:
        types, span = self.names.owner_types(owner, name), self.findings.span(name)
        found = [type.functions[name.text] for type in types if name.text in type.functions]
        allowed = [it for it in found if it.public or it.owner is self.place.owner]
        if allowed:
            return self._invoke(call, name, owner, allowed, len(allowed) == len(found))
        if found:
            self._private(name, found[0])
        elif types and _usual(name) in _OF_OBJECTS:
            return self._built_in(call, name, owner)
        elif any(name.text in type.members for type in types):
            message = f"`{name.text}` is a quality, not an action: leave out the brackets"
            self.findings.error(Code.TYPE_MISMATCH, span, message)
        elif types:
            known = [it.name for type in types for it in type.functions.values() if it.public]
            whose = f"`{types[0]}` has no" if len(types) == 1 else "no type of object has an"
            self._unknown(call, name, f"{whose} action", [*known, *_OF_OBJECTS], types[0])
        return self._failed(call)

    def _private(self, name: Name, function: Function) -> None:
        span = self.findings.span(name)
        self.findings.refer(span, function.symbol, Role.CALL)
        self.findings.error(
            Code.PRIVATE_ACCESS,
            span,
            f"`{name.text}` is private to `{function.owner}`, so it cannot be called from here",
            related=(Label(function.span, "it is defined here"),),
            help="only actions can be called from outside: let one put the result in a quality",
        )

    def _invoke(
        self,
        call: Call,
        name: Name,
        owner: Expression | None,
        functions: Sequence[Function],
        all_allowed: bool = True,
    ) -> Expression:
        self.names.refer(self.findings.span(name), functions, Role.CALL)
        span, first = self.findings.span(call), functions[0]
        wanted = iter(first.parameters)
        values = [
            self.expressions.value(argument, getattr(next(wanted, None), "type", None))
            for argument in call.arguments
        ]
        shapes = {(it.type, *(each.type for each in it.parameters)) for it in functions}
        fitting = [function for function in functions if _accepts(function, values)]
        if fitting and (len(shapes) > 1 or not all_allowed):
            type = fitting[0].type if len({it.type for it in fitting}) == 1 else Basic.ANY
            return program.Invoke(span, type, owner, tuple(fitting), tuple(values), uniform=False)
        if len(values) != len(first.parameters):
            if not self.findings.parsed.is_damaged(first.span.start):
                form = self.findings.facts.symbols[first.symbol].detail
                related = (Label(first.span, "it is defined here"),)
                self._miscounted(call, name, counted(len(first.parameters), "value"), form, related)
            return program.Invoke(span, first.type, owner, tuple(functions), tuple(values))
        arguments = [
            self.expressions.fitted(value, it.type, f"`{it.name}` of `{first.name}` is", it.span)
            for value, it in zip(values, first.parameters, strict=True)
        ]
        return program.Invoke(span, first.type, owner, tuple(functions), tuple(arguments))

    def _miscounted(
        self, call: Call, name: Name, wanted: str, form: str, related: tuple[Label, ...] = ()
    ) -> None:
        span = self.findings.source.span(name.start, call.end)
        message = f"`{name.text}` takes {wanted}, but is given {len(call.arguments) or 'none'}"
        advice = f"its form is `{form}`"
        self.findings.error(Code.WRONG_ARGUMENTS, span, message, related=related, help=advice)

    def _built_in(self, call: Call, name: Name, owner: Expression | None) -> Expression:
        span, usual, count = self.findings.span(call), _usual(name), len(call.arguments)
        signature = BUILT_INS[usual]
        symbol = self.findings.symbol(
            f"built-in {name.text}",
            name.text,
            SymbolKind.FUNCTION,
            signature.label,
            notes=(signature.summary,),
            parameters=signature.parameters,
            renamable=False,
        )
        self.findings.refer(self.findings.span(name), symbol, Role.CALL)
        if usual == "print" and count:
            values = [self.expressions.value(argument) for argument in call.arguments]
            return BuiltIn(span, Basic.VOID, Operator.PRINT, tuple(values))
        if usual == "add" and count == 1:
            return self._add(call)
        if usual == "updateFSM" and owner and count <= 1:
            return self._update(call, owner)
        if usual == "remove" and owner and not count:
            return BuiltIn(span, Basic.VOID, Operator.REMOVE, (owner,))
        if usual in ("size", "next") and not count:
            type = Basic.INT if usual == "size" else self.environment.any_object
            return BuiltIn(span, type, Operator(usual))
        wanted = {"print": "at least 1 value", "add": "1 object", "updateFSM": "at most 1 machine"}
        self._miscounted(call, name, wanted.get(usual, "no values"), signature.label)
        return self._failed(call)

    def _add(self, call: Call) -> Expression:
        span, argument = self.findings.span(call), call.arguments[0]
        if type(argument) is Name and not self.names.find(argument.text):
            name, types = argument.text, self.environment.types
            place = self.findings.span(argument)
            self.names.offer_values(argument, Basic.OBJECT)
            if name in types:
                self.findings.refer(place, types[name].symbol)
                return BuiltIn(span, Basic.VOID, Operator.ADD, (program.Fresh(place, types[name]),))
            known = [*types, *(variable.name for variable in self.place.scope.visible())]
            message = f"there is no object type or variable called `{name}`"
            self.findings.unknown(place, name, message, known)
            return program.Failed(span, Basic.VOID)
        value = self.expressions.value(argument, self.environment.any_object)
        value = self.expressions.fitted(value, Basic.OBJECT, "`add` takes", None)
        return BuiltIn(span, Basic.VOID, Operator.ADD_COPY, (value,))

    def _update(self, call: Call, owner: Expression) -> Expression:
        findings, span = self.findings, self.findings.span(call)
        machines = [it for type in self.environment.possible(owner.type) for it in type.machines]
        if not call.arguments:
            return program.UpdateMachines(span, Basic.VOID, owner, tuple(machines), None)
        name, known = call.arguments[0], {machine.name: machine for machine in machines}
        advice = f"it can be {listed(known, 'or')}" if known else "declare one under `States:`"
        if not isinstance(name, Name):
            message = "`updateFSM` takes the bare name of a state machine"
            findings.error(Code.WRONG_ARGUMENTS, findings.span(name), message, help=advice)
            return self._failed(call)
        place = findings.name_span(name)
        findings.choose(place, lambda: (findings.candidate(it.symbol) for it in known.values()))
        if named := tuple(machine for machine in machines if machine.name == name.text):
            self.names.refer(place, named, Role.CALL)
            return program.UpdateMachines(span, Basic.VOID, owner, named, name.text)
        message = f"this object has no state machine called `{name.text}`"
        if name.text:
            findings.unknown(place, name.text, message, known, advice)
        else:
            findings.error(Code.UNKNOWN_NAME, findings.span(name), message, help=advice)
        return program.Failed(span, Basic.VOID)


def _accepts(function: Function, values: Sequence[Expression]) -> bool:
    pairs = zip(values, function.parameters, strict=False)
    fitting = all(may_fit(value.type, parameter.type) for value, parameter in pairs)
    return fitting and len(values) == len(function.parameters)
