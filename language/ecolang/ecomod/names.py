"""Resolves names: of variables, of members of objects, and of states."""

from collections.abc import Iterable, Iterator, Sequence

from ecolang.braces.findings import listed
from ecolang.braces.nodes import Name, Node, Quoted
from ecolang.core.diagnostics import Code, Fix, Safety, replacement
from ecolang.core.facts import Candidate, Role, SymbolKind
from ecolang.core.source import Span
from ecolang.ecomod.context import Place
from ecolang.ecomod.program import (
    Basic,
    Declared,
    Expression,
    Field,
    Local,
    Machine,
    ObjectType,
    State,
    This,
    Type,
    Unresolved,
    Variable,
    is_object,
)
from ecolang.ecomod.types import described
from ecolang.ecomod.vocabulary import BUILT_INS

_ADVICE = {
    "break": "EcoMod has no `break`: put the reason to stop in the loop's condition",
    "continue": "EcoMod has no `continue`: put the rest of the loop under an `if`",
    "this": "inside an object, name its qualities directly",
    "null": "EcoMod has no `null`: a variable always holds an object",
}


def built_in_candidates(*names: str) -> Iterator[Candidate]:
    return (Candidate(name, SymbolKind.FUNCTION, BUILT_INS[name].label) for name in names)


def machines_of(expression: Expression) -> list[Machine]:
    """The state machines that an expression reads, if it is nothing else."""
    members = expression.members if isinstance(expression, Field) else ()
    machines = [member for member in members if isinstance(member, Machine)]
    return machines if len(machines) == len(members) else []


class Names:
    def __init__(self, place: Place) -> None:
        self.place = place
        self.environment = place.environment
        self.findings = place.environment.findings

    def unresolved(self, node: Node) -> Expression:
        return Unresolved(self.findings.span(node), Basic.ANY)

    def find(self, name: str) -> Variable | None:
        owner = self.place.owner
        return self.place.scope.find(name) or (owner.members.get(name) if owner else None)

    def refer(self, span: Span, named: Sequence[Declared], role: Role = Role.READ) -> None:
        self.findings.refer(span, named[0].symbol, role)
        if len(named) > 1:
            self.findings.merge(each.symbol for each in named)

    def offer_values(self, name: Name, wanted: Type | None = None) -> None:
        place, scope, findings = self.place, self.place.scope, self.findings

        def candidates() -> Iterator[Candidate]:
            for variable in place.values(scope, name.start):
                yield findings.candidate(variable.symbol, variable.type is wanted)
            for function in place.functions().values():
                if function.name not in ("main", "Main"):
                    yield findings.candidate(function.symbol, function.type is wanted)
            system = [self.environment.system] if self.environment.system else []
            for named in (*system, *self.environment.types.values()):
                yield findings.candidate(
                    named.symbol, wanted is Basic.OBJECT and named not in system
                )

        findings.choose(findings.span(name), candidates, open=True)

    def value(self, name: Name, role: Role, wanted: Type | None = None) -> Expression:
        span = self.findings.span(name)
        self.offer_values(name, wanted)
        if variable := self.place.scope.find(name.text):
            self.findings.refer(span, variable.symbol, role)
            return Local(span, variable.type, variable)
        if (owner := self.place.owner) and (member := owner.members.get(name.text)):
            self.findings.refer(span, member.symbol, role)
            return Field(span, member.type, This(span, owner), (member,))
        self._not_a_value(name)
        return self.unresolved(name)

    def mention(self, words: Iterable[Name]) -> None:
        """Does what it can for editors with the words of a clause that could not be read."""
        for word in words:
            if isinstance(word, Quoted) or self.findings.source.text[word.start - 1] == ".":
                continue
            self.offer_values(word)
            if variable := self.find(word.text):
                self.findings.refer(self.findings.span(word), variable.symbol)

    def _not_a_value(self, name: Name) -> None:
        findings, span, text = self.findings, self.findings.span(name), name.text
        system = self.environment.system
        if text == "Habitat" or (system and text == system.name):
            advice = "use `Habitat.size()`, `Habitat.next()` or `Habitat[0]`"
            findings.error(Code.TYPE_MISMATCH, span, f"`{text}` is not a value", help=advice)
        elif type := self.environment.types.get(text):
            findings.refer(span, type.symbol)
            advice = f"make one with `{text} one = 0;`, or take one from the `Habitat`"
            message = f"`{text}` is a type of object, not one object"
            findings.error(Code.TYPE_MISMATCH, span, message, help=advice)
        elif function := self.place.functions().get(text):
            findings.refer(span, function.symbol, Role.CALL)
            self.uncalled(name)
        elif owners := [it for it in self.environment.types.values() if text in it.members]:
            message = f"`{text}` belongs to each `{owners[0]}`, so it needs an object here"
            self.needs_object(name, message, owners)
        else:
            known = [it.name for it in self.place.values(self.place.scope, name.start)]
            known += ["Habitat", "true", "false", "return", *([system.name] if system else [])]
            message = f"there is no variable called `{text}` here"
            findings.unknown(span, text, message, known, self._advice(text))

    def _advice(self, text: str) -> str:
        for type in self.environment.types.values():
            for machine in type.machines:
                if text in machine.states:
                    return f"`{text}` is a state: compare it, as in `{machine.name} == {text}`"
        return _ADVICE.get(text, f"declare it first, as in `int {text} = 0;`")

    def needs_object(self, name: Name, message: str, owners: Sequence[ObjectType]) -> None:
        span = self.findings.span(name)
        holders = [
            f"{variable.name}.{name.text}"
            for variable in self.place.scope.visible()
            if variable.type is Basic.OBJECT or variable.type in owners
        ]
        advice = f"say whose it is, as in `{holders[0] if holders else f'Habitat[0].{name.text}'}`"
        fixes = [replacement(span, holder, Safety.UNSAFE) for holder in holders[:3]]
        self.findings.unknown(span, name.text, message, (), advice, fixes)

    def uncalled(self, name: Name) -> None:
        span = self.findings.span(name)
        fixes = (replacement(span, f"{name.text}()", Safety.UNSAFE),)
        message = f"`{name.text}` is a function, so it needs brackets: `{name.text}()`"
        self.findings.error(Code.TYPE_MISMATCH, span, message, fixes=fixes)

    def owner_types(self, owner: Expression, name: Name) -> list[ObjectType]:
        """The types in which to look for a member. Empty after an error."""
        if isinstance(owner, Unresolved):
            return []
        if not is_object(owner.type) and owner.type is not Basic.ANY:
            text = self.findings.excerpt(owner.span)
            message = f"`{text}` is {described(owner.type)}, so it has no `{name.text}`"
            self.findings.error(Code.TYPE_MISMATCH, self.findings.span(name), message)
            return []
        types = self.environment.possible(owner.type)
        if not types:
            message = f"no `Object` is declared, so none has `{name.text}`"
            self.findings.unknown(self.findings.span(name), name.text, message, ())
        self.findings.choose(self.findings.span(name), lambda: self._member_candidates(types))
        return types

    def _member_candidates(self, types: Sequence[ObjectType]) -> Iterator[Candidate]:
        symbols = {
            each.name: each.symbol
            for type in reversed(types)
            for each in (
                *type.members.values(),
                *(it for it in type.functions.values() if it.public or type is self.place.owner),
            )
        }
        yield from map(self.findings.candidate, symbols.values())
        yield from built_in_candidates("updateFSM", "remove")

    def member(self, owner: Expression, name: Name, span: Span, role: Role) -> Expression:
        types = self.owner_types(owner, name)
        members = tuple(type.members[name.text] for type in types if name.text in type.members)
        if members:
            self.refer(self.findings.span(name), members, role)
            kinds = {member.type for member in members}
            return Field(span, kinds.pop() if len(kinds) == 1 else Basic.ANY, owner, members)
        if any(name.text in (*type.functions, "remove", "updateFSM") for type in types):
            self.uncalled(name)
        elif types:
            known = dict.fromkeys(member for type in types for member in type.members)
            whose = f"`{types[0]}` has no" if len(types) == 1 else "no type of object has a"
            message = f"{whose} quality called `{name.text}`"
            advice = f"there {'is' if len(known) == 1 else 'are'} {listed(known)}" if known else ""
            fixes = self._new_quality(types[0], name.text)
            self.findings.unknown(
                self.findings.span(name), name.text, message, known, advice, fixes
            )
        return Unresolved(span, Basic.ANY)

    def _new_quality(self, owner: ObjectType, name: str) -> list[Fix]:
        if not owner.qualities:
            return []
        source, last = self.findings.source, owner.qualities[-1].span
        item = next(it for it in self.environment.blocks[owner].items if it.end >= last.end)
        text = f"int {name} = 0;\n{source.indent_at(item.start)}"
        title = f"Add the quality `{name}` to `{owner}`"
        return [self.findings.insertion(item.start, text, title, Safety.MANUAL)]

    def state(
        self, name: Name, machines: Sequence[Machine], role: Role, offer: bool = True
    ) -> State | None:
        findings, span = self.findings, self.findings.name_span(name)

        def states() -> dict[str, State]:
            return {text: state for it in machines for text, state in it.states.items()}

        if offer:
            findings.choose(
                span, lambda: (findings.candidate(it.symbol, True) for it in states().values())
            )
        if found := [it.states[name.text] for it in machines if name.text in it.states]:
            self.refer(span, found, role)
            return found[0]
        known = states()
        message = f"`{machines[0].name}` has no state called `{name.text}`"
        advice, fixes = f"its states are {listed(known)}", [self._new_state(machines[0], name)]
        if name.text:
            findings.unknown(span, name.text, message, known, advice, fixes, Code.UNKNOWN_STATE)
        else:
            findings.error(Code.UNKNOWN_STATE, findings.span(name), message, help=advice)
        return None

    def _new_state(self, machine: Machine, name: Name) -> Fix:
        last = self.environment.state_lists[machine].states[-1]
        written = self.findings.source.text[name.start : name.end]
        if isinstance(last, Quoted) and not isinstance(name, Quoted):
            written = f'"{written}"'
        elif not isinstance(last, Quoted) and name.text.isalpha():
            written = name.text
        title = f"Add the state `{name.text}` to `{machine.name}`"
        return self.findings.insertion(last.end, f", {written}", title, Safety.UNSAFE)
