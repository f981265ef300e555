"""What every part of the EcoMod checker needs: the declarations, and the place it has reached."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ecolang.braces.findings import Findings
from ecolang.braces.nodes import Block, Name, Node
from ecolang.braces.scopes import Scope
from ecolang.braces.steps import Step
from ecolang.core.diagnostics import Code, Fix, Safety, replacement
from ecolang.core.facts import SymbolKind
from ecolang.ecomod import syntax
from ecolang.ecomod.program import (
    Basic,
    Declared,
    Function,
    Machine,
    ObjectType,
    Type,
    Variable,
)

_BASIC = {type.value: type for type in Basic if type not in (Basic.ANY, Basic.OBJECT)}
_FOREIGN_TYPES = {"double": "float", "long": "int", "boolean": "bool", "char": "string"}


@dataclass
class Environment:
    findings: Findings
    system: Declared | None = None
    types: dict[str, ObjectType] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    blocks: dict[ObjectType, Block] = field(default_factory=dict)
    state_lists: dict[Machine, syntax.States] = field(default_factory=dict)
    routines: list[Function] = field(default_factory=list)
    """All that has a body, with duplicates and hooks."""
    statements: list[tuple[Node, tuple[Step, ...]]] = field(default_factory=list)
    """Those that stand directly in a block, so that another could go before them."""

    @property
    def any_object(self) -> Type:
        """What `Object` means."""
        return next(iter(self.types.values())) if len(self.types) == 1 else Basic.OBJECT

    def possible(self, type: Type) -> list[ObjectType]:
        """The types that an object may have when it runs."""
        return [type] if isinstance(type, ObjectType) else list(self.types.values())

    def type_named(self, name: Name, *, holds_value: bool = True) -> Type:
        findings, span = self.findings, self.findings.span(name)
        if name.text == "void" and holds_value:
            findings.error(Code.TYPE_MISMATCH, span, "only a function can be `void`")
            return Basic.ANY
        if name.text in _BASIC:
            return _BASIC[name.text]
        if name.text == "Object":
            return self.any_object
        findings.choose(
            span, lambda: (findings.candidate(t.symbol) for t in self.types.values()), True
        )
        if found := self.types.get(name.text):
            findings.refer(span, found.symbol)
            return found
        own = _FOREIGN_TYPES.get(name.text.lower())
        findings.unknown(
            span,
            name.text,
            f"there is no type called `{name.text}`",
            () if own else [*_BASIC, "Object", *self.types, "return" if holds_value else "Action"],
            f"EcoMod calls it `{own}`"
            if own
            else "use `int`, `float`, `string`, `bool` or `Object`",
            [replacement(span, own, Safety.SAFE)] if own else (),
        )
        return Basic.ANY

    def variable(
        self, name: Name, type: Type, extent: Node, user: str, kind: SymbolKind
    ) -> Variable:
        findings = self.findings
        key = f"{name.text}@{name.start}"
        symbol = findings.symbol(key, name.text, kind, shown(type), parent=user)
        findings.define(findings.span(name), symbol, findings.span(extent))
        return Variable(name.text, findings.span(name), symbol, type)

    def new_action(self, owner: ObjectType, head: str) -> Fix:
        """A fix that adds an empty action at the end of an object type."""
        block = self.blocks[owner]
        outer = self.findings.source.indent_at(block.start)
        after = block.items[-1].end if block.items else block.start + 1
        text = f"\n\n{outer}  Action {head} {{\n{outer}  }}"
        return self.findings.insertion(after, text, f"Create `Action {head}`", Safety.MANUAL)


@dataclass
class Place:
    """Where the checker is: in which object type and which block."""

    environment: Environment
    owner: ObjectType | None
    scope: Scope[Variable] = field(default_factory=Scope)

    def values(self, scope: Scope[Variable], offset: int) -> Iterator[Variable]:
        """What a bare name at an offset may stand for."""
        local = scope.visible(offset)
        yield from local
        hidden = {variable.name for variable in local}
        members = self.owner.members.values() if self.owner else ()
        yield from (member for member in members if member.name not in hidden)

    def functions(self) -> dict[str, Function]:
        return self.environment.functions | (self.owner.functions if self.owner else {})


def shown(type: Type) -> str:
    return "" if type is Basic.ANY else str(type)
