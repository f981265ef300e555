"""An EcoMod program under a debugger."""

from collections.abc import Mapping
from contextlib import suppress
from types import FrameType
from typing import Any

from ecolang.braces import nodes
from ecolang.braces.findings import counted
from ecolang.core.source import Span
from ecolang.ecomod import program, syntax
from ecorun.checking import CheckedModel
from ecorun.compiled.stepper import LineStepper, Scopes
from ecorun.compiled.watches import Inspector
from ecorun.debugging import DebugError, Variable
from ecorun.ecomod import values
from ecorun.ecomod.compiler import Compiler
from ecorun.ecomod.execute import helpers_for
from ecorun.ecomod.expressions import THIS
from ecorun.ecomod.habitat import Creature, Habitat
from ecorun.job import RunOptions


class _Inspector(Inspector):
    dialect = syntax.DIALECT
    wrapping = "void main() { print(…\n); }"

    def parts(self, value: Any) -> Mapping[str, Any]:
        found = {}
        if isinstance(value, Creature):
            for name, slot in zip(value.declared.members, value.slots, strict=True):
                # An ordinary read would make an object that the program has not asked for yet.
                with suppress(AttributeError):
                    found[name] = object.__getattribute__(value, slot)
        return found

    def shown(self, name: str, value: Any) -> Variable:
        if isinstance(value, Habitat):
            members = value.members

            def page(indices: range) -> list[Variable]:
                return [self.shown(str(index), members[index]) for index in indices]

            return Variable(name, counted(len(members), "object"), page, len(members))
        if isinstance(value, Creature):
            parts = self.parts(value)
            states = ", ".join(f"{it.name}: {parts.get(it.name)}" for it in value.declared.machines)
            title = f"{value.declared} ({states})" if states else str(value.declared)
            return Variable(name, title, lambda _: [self.shown(*each) for each in parts.items()])
        return Variable(name, f'"{value}"' if isinstance(value, str) else values.text(value))

    def number(self, text: str) -> Any:
        return values.wrap(int(text)) if text.isdigit() and len(text) < 30 else float(text)

    def truth(self, value: Any) -> bool:
        return values.truth(_not_the_habitat(value))

    def unary(self, sign: str, value: Any) -> Any:
        if sign == "!":
            return not self.truth(value)
        return values.negated(_not_the_habitat(value)) if sign == "-" else value

    def operate(self, left: Any, sign: str, right: Any) -> Any:
        if sign in ("&&", "||"):
            return self.truth(right)
        return values.operate(_not_the_habitat(left), sign, _not_the_habitat(right))

    def other(self, node: nodes.Node, names: Mapping[str, Any]) -> Any:
        match node:
            case syntax.Boolean():
                return node.value
            case syntax.Index(owner=nodes.Name(text="Habitat")):
                if type(index := self.evaluate(node.index, names)) is not int:
                    raise DebugError("an index must be an `int`")
                return names["Habitat"].at(index)
            case nodes.Call(callee=nodes.Member(owner=nodes.Name(text="Habitat"), name=name)):
                if name.text in ("size", "Size"):
                    return len(names["Habitat"].members)
        return super().other(node, names)


def _not_the_habitat(value: Any) -> Any:
    if isinstance(value, Habitat):
        raise DebugError("the Habitat is no value; use `Habitat[0]` or `Habitat.size()`")
    return value


class Debuggee(LineStepper):
    def __init__(self, checked: CheckedModel, options: RunOptions) -> None:
        assert isinstance(checked.analysis.program, program.Program)
        self._compiler = Compiler(
            checked.analysis.program, traces=False, notes_ranges=False, debugs=True
        )
        self._habitat = Habitat()
        super().__init__(checked, self._compiler, _Inspector())

    def helpers(self) -> Mapping[str, Any]:
        return helpers_for(self._compiler, self.session, self._habitat)

    def scopes(self, frame: FrameType, span: Span) -> Scopes:
        found: Scopes = {"Locals": self.variables_among(frame.f_locals, program.Variable, span)}
        if this := frame.f_locals.get(THIS):
            found[f"This {this.declared}"] = self._inspector.parts(this)
        machines = (machine for type in self._compiler.program.types for machine in type.machines)
        states = {state: state for machine in machines for state in machine.states}
        return found | {"System": {"Habitat": self._habitat}, "": states}
