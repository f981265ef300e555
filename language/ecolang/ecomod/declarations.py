"""Gathers the system, its object types and their members, before any code is checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ecolang.braces.findings import listed
from ecolang.braces.nodes import Block, Broken, Empty, Name, Node
from ecolang.core.diagnostics import Code, Label, Safety, replacement
from ecolang.core.facts import Entry, SymbolKind
from ecolang.core.suggest import nearest
from ecolang.ecomod import syntax
from ecolang.ecomod.context import Environment, shown
from ecolang.ecomod.program import (
    Basic,
    Declared,
    Function,
    Machine,
    ObjectType,
    Quality,
    State,
)

_SECTIONS: dict[type[Node], tuple[str, str]] = {
    syntax.Declaration: ("Qualities", "a quality"),
    syntax.States: ("States", "a list of states"),
    syntax.Transitions: ("Transitions", "a block of transitions"),
}


@dataclass
class Pending:
    """The code that is left to check once every name is known."""

    bodies: list[tuple[Function, Block]] = field(default_factory=list)
    initials: list[tuple[ObjectType, Quality, Node]] = field(default_factory=list)
    transitions: list[tuple[ObjectType, syntax.Transitions]] = field(default_factory=list)
    main: Function | None = None


def declare(environment: Environment) -> Pending:
    return _Declarer(environment).run()


class _Declarer:
    def __init__(self, environment: Environment) -> None:
        self.environment = environment
        self.findings = environment.findings
        self.pending = Pending()
        self.outer_functions: list[syntax.Function] = []

    def run(self) -> Pending:
        objects = [(self._type(item), item) for item in self._objects(self.findings.parsed.tree)]
        for owner, item in objects:
            self._members(owner, item.body.items)
        for function in self.outer_functions:
            self._outer_function(function)
        if self.pending.main is None:
            self._missing_main()
        return self.pending

    def _objects(self, block: Block, inside: Node | None = None) -> Iterator[syntax.Object]:
        """Every object type. One that is in the wrong place is reported, and still counts."""
        for item in block.items:
            if isinstance(item, syntax.System):
                self._system(item)
                yield from self._objects(item.body, item)
            elif isinstance(item, syntax.Object):
                if not isinstance(inside, syntax.System | Broken):
                    self._misplaced(item.name, "an `Object` belongs directly inside the `System`")
                yield item
                yield from self._objects(item.body, item)
            elif isinstance(inside, syntax.Object):
                continue
            elif isinstance(item, Broken):
                yield from self._objects(item.body, item) if item.body else ()
                self.findings.doubt(item)
            elif not isinstance(inside, Broken):
                self._outside_objects(item, inside)

    def _outside_objects(self, item: Node, system: Node | None) -> None:
        if isinstance(item, Empty):
            return
        if isinstance(item, syntax.Function) and item.type.text != "Action":
            self.outer_functions.append(item)
            if system:
                self._misplaced(
                    item.name, "a function belongs in an `Object`, or after the `System`"
                )
            return
        self.findings.doubt(item)
        if isinstance(item, syntax.Declaration):
            message = "a variable belongs inside `main`, or under an object's `Qualities:`"
            self._misplaced(item.type, message)
        else:
            self._misplaced(getattr(item, "name", item), "this belongs inside an `Object`")

    def _misplaced(self, node: Node, message: str) -> None:
        self.findings.error(Code.SYNTAX, self.findings.span(node), message)

    def _system(self, item: syntax.System) -> None:
        findings, span = self.findings, self.findings.span(item.name)
        if first := self.environment.system:
            message = f"a program has only one `System`, and this one already has `{first.name}`"
            related = (Label(first.span, "the first is here"),)
            findings.error(Code.DUPLICATE_DEFINITION, span, message, related=related)
            findings.doubt(item.name)
            return
        symbol = findings.symbol("system", item.name.text, SymbolKind.SIMULATION, "System")
        findings.define(span, symbol, findings.span(item))
        self.environment.system = Declared(item.name.text, span, symbol)

    def _type(self, item: syntax.Object) -> ObjectType:
        findings, name, system = self.findings, item.name.text, self.environment.system
        first = self.environment.types.get(name)
        key = f"{name}@{item.start}" if first else f"type {name}"
        parent = system.symbol if system else None
        symbol = findings.symbol(key, name, SymbolKind.ENTITY, f"Object {name}", parent=parent)
        findings.define(findings.span(item.name), symbol, findings.span(item))
        owner = ObjectType(name, findings.span(item.name), symbol)
        self.environment.blocks[owner] = item.body
        if first:
            findings.duplicate(item.name, first.span, "as an object type")
            findings.doubt(item)
        else:
            self.environment.types[name] = owner
        return owner

    def _members(self, owner: ObjectType, items: Sequence[Node]) -> None:
        self._sections(items)
        for item in items:
            if isinstance(item, syntax.Declaration):
                self._qualities(owner, item)
            elif isinstance(item, syntax.States):
                self._machine(owner, item)
            elif isinstance(item, syntax.Transitions):
                self.pending.transitions.append((owner, item))
            elif isinstance(item, syntax.Function):
                self._member_function(owner, item)
            elif isinstance(item, Broken):
                self.findings.doubt(item)

    def _sections(self, items: Sequence[Node]) -> None:
        """Asks for each heading that is needed and absent. Their order is free."""
        headings = {item.name.text for item in items if isinstance(item, syntax.Section)}
        if any(isinstance(item, Broken) for item in items):
            return
        for item in items:
            heading, what = _SECTIONS.get(type(item), ("", ""))
            if heading and heading not in headings:
                headings.add(heading)
                text = f"{heading}:\n{self.findings.source.indent_at(item.start)}"
                fix = self.findings.insertion(item.start, text, f"Add `{heading}:`", Safety.UNSAFE)
                span = self.findings.span(getattr(item, "name", item))
                message = f"{what} needs the heading `{heading}:` above it"
                self.findings.error(Code.SYNTAX, span, message, fixes=(fix,))

    def _symbol(
        self, owner: ObjectType, name: Name, extent: Node, kind: SymbolKind, detail: str
    ) -> str:
        findings = self.findings
        key = f"{owner.symbol.rpartition('#')[2]}.{name.text}"
        key += f"@{name.start}" if name.text in owner.members else ""
        symbol = findings.symbol(key, name.text, kind, detail, parent=owner.symbol)
        findings.define(findings.span(name), symbol, findings.span(extent))
        return symbol

    def _add(self, owner: ObjectType, name: Name, member: Quality | Machine) -> None:
        first = owner.members.setdefault(name.text, member)
        if first is not member:
            self.findings.duplicate(name, first.span, f"in `{owner}`")

    def _qualities(self, owner: ObjectType, item: syntax.Declaration) -> None:
        type = self.environment.type_named(item.type)
        if type is Basic.ANY:
            self.findings.doubt(item)  # It may be a list of states that lacks its `=`.
        for declarator in item.declarators:
            name, extent = declarator.name, item if len(item.declarators) == 1 else declarator
            symbol = self._symbol(owner, name, extent, SymbolKind.ATTRIBUTE, shown(type))
            quality = Quality(name.text, self.findings.span(name), symbol, type)
            self._add(owner, name, quality)
            if declarator.value:
                self.pending.initials.append((owner, quality, declarator.value))

    def _machine(self, owner: ObjectType, item: syntax.States) -> None:
        findings = self.findings
        symbol = self._symbol(owner, item.name, item, SymbolKind.MACHINE, "state machine")
        machine = Machine(item.name.text, findings.span(item.name), symbol, Basic.STRING)
        self.environment.state_lists[machine] = item
        self._add(owner, item.name, machine)
        for name in item.states:
            if first := machine.states.get(name.text):
                findings.duplicate(name, first.span, f"as a state of `{machine.name}`")
                continue
            key, span = f"{symbol.rpartition('#')[2]}:{name.text}", findings.name_span(name)
            detail = f"of {machine.name}" + ("" if machine.states else ", which starts in it")
            state = findings.symbol(key, name.text, SymbolKind.STATE, detail, parent=symbol)
            findings.define(span, state, findings.span(name))
            machine.states[name.text] = State(name.text, span, state)
        findings.amend(
            symbol, notes=(f"States: {listed(machine.states, most=20)}".replace("`", ""),)
        )

    def _member_function(self, owner: ObjectType, item: syntax.Function) -> None:
        function = self._function(owner, item)
        first = owner.functions.setdefault(function.name, function)
        if first is not function:
            self.findings.duplicate(item.name, first.span, f"in `{owner}`")

    def _outer_function(self, item: syntax.Function) -> None:
        findings, function = self.findings, self._function(None, item)
        first = self.environment.functions.get(function.name)
        if first := first or (self.pending.main if syntax.is_main(item) else None):
            findings.duplicate(item.name, first.span, "as a function")
            return
        self.environment.functions[function.name] = function
        if not syntax.is_main(item):
            return
        self.pending.main = function
        findings.amend(function.symbol, renamable=False)
        findings.facts.entries.append(Entry(function.span))
        if item.parameters:
            span = findings.span(item.parameters[0])
            findings.error(Code.WRONG_ARGUMENTS, span, "`main` takes no parameters")
        if function.type not in (Basic.VOID, Basic.ANY):
            span = findings.span(item.type)
            fixes = (replacement(span, "void", Safety.UNSAFE),)
            findings.error(Code.TYPE_MISMATCH, span, "`main` must be `void`", fixes=fixes)
            function.type = Basic.ANY

    def _function(self, owner: ObjectType | None, item: syntax.Function) -> Function:
        findings, name, is_action = self.findings, item.name.text, item.type.text == "Action"
        type = (
            Basic.VOID if is_action else self.environment.type_named(item.type, holds_value=False)
        )
        public = is_action or owner is None or type is Basic.ANY
        labels = tuple(f"{it.type.text} {it.name.text}" for it in item.parameters)
        taken = name in (owner.functions if owner else self.environment.functions)
        symbol = findings.symbol(
            f"{owner or ''}.{name}()" + (f"@{item.start}" if taken else ""),
            name,
            SymbolKind.FUNCTION,
            f"{item.type.text} {name}({', '.join(labels)})",
            notes=() if public else (f"Private to {owner}",),
            parent=owner.symbol if owner else None,
            parameters=labels,
        )
        findings.define(findings.span(item.name), symbol, findings.span(item))
        end = findings.source.span(item.end - 1, item.end)
        function = Function(name, findings.span(item.name), symbol, type, owner, public, end)
        function.parameters = tuple(
            self.environment.variable(
                it.name, self.environment.type_named(it.type), it, symbol, SymbolKind.PARAMETER
            )
            for it in item.parameters
        )
        self.pending.bodies.append((function, item.body))
        return function

    def _missing_main(self) -> None:
        findings, system = self.findings, self.environment.system
        if findings.is_doubtful("main") or findings.is_doubtful("Main"):
            return
        end = len(findings.source.text)
        span = system.span if system else findings.source.span(0, 0)
        text = "\nvoid main() {\n}\n"
        fix, advice = findings.insertion(end, text, "Create `main`", Safety.MANUAL), ""
        for function, _ in self.pending.bodies:
            if function.owner and function.name in ("main", "Main"):
                span, advice = function.span, "move it out of the `System`, to the end of the file"
            elif not function.owner and nearest(function.name, ["main"]):
                span, advice = function.span, "did you mean `main`?"
                fix = replacement(span, "main", Safety.UNSAFE)
        message = "this program has no `void main()`, so there is nowhere to start"
        advice = advice or "add `void main() { … }` after the `System`"
        findings.error(Code.MISSING_MAIN, span, message, help=advice, fixes=(fix,))
