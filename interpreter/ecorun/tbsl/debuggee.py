"""A TBSL program under a debugger."""

import operator
from collections import deque
from collections.abc import Callable, Mapping
from types import FrameType
from typing import Any

from ecolang.braces.findings import counted
from ecolang.core.conditions import COMPARISONS
from ecolang.core.source import Span
from ecolang.tbsl import program
from ecolang.tbsl.syntax import DIALECT
from ecorun.checking import CheckedModel
from ecorun.compiled.stepper import LineStepper, Scopes
from ecorun.compiled.watches import Inspector
from ecorun.debugging import DebugError, Variable
from ecorun.job import RunOptions
from ecorun.tbsl import values
from ecorun.tbsl.compiler import Compiler
from ecorun.tbsl.execute import helpers_for

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": values.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    **COMPARISONS,
    # TBSL has its own rule for equality.
    "==": values.equal,
    "!=": lambda left, right: not values.equal(left, right),
}


class _Inspector(Inspector):
    dialect = DIALECT
    wrapping = "Print(…\n);"

    def __init__(self, attribute_names: Mapping[str, str]) -> None:
        self._attribute_names = attribute_names

    def parts(self, value: Any) -> Mapping[str, Any]:
        is_object = isinstance(value, values.Thing)
        return dict(values.attributes(value, self._attribute_names)) if is_object else {}

    def shown(self, name: str, value: Any) -> Variable:
        if isinstance(value, deque):

            def page(indices: range) -> list[Variable]:
                return [self.shown(str(index), value[index]) for index in indices]

            return Variable(name, f"a list of {counted(len(value), 'object')}", page, len(value))
        if isinstance(value, values.Thing):
            title, parts = values.described(value, self._attribute_names), self.parts(value)
            return Variable(name, title, lambda _: [self.shown(*each) for each in parts.items()])
        return Variable(name, f'"{value}"' if isinstance(value, str) else values.text(value))

    def number(self, text: str) -> Any:
        return float(text)

    def truth(self, value: Any) -> bool:
        return values.number(_plain(value)) != 0

    def unary(self, sign: str, value: Any) -> Any:
        return -values.number(_plain(value))

    def operate(self, left: Any, sign: str, right: Any) -> Any:
        if sign in ("&", "|"):
            return float(self.truth(right))
        try:
            found = _OPERATORS[sign](_plain(left), _plain(right))
        except TypeError as error:
            raise DebugError(f"`{sign}` cannot be used on these values") from error
        return float(found) if isinstance(found, bool) else found


def _plain(value: Any) -> values.Value:
    if not isinstance(value, float | str):
        raise DebugError("a number or a text is needed here; name an attribute after `->`")
    return value


class Debuggee(LineStepper):
    def __init__(self, checked: CheckedModel, options: RunOptions) -> None:
        assert isinstance(checked.analysis.program, program.Program)
        self._compiler = Compiler(
            checked.analysis.program, records=False, notes_ranges=False, debugs=True
        )
        super().__init__(checked, self._compiler, _Inspector(self._compiler.attribute_names))

    def helpers(self) -> Mapping[str, Any]:
        return helpers_for(self._compiler, self.session)

    def scopes(self, frame: FrameType, span: Span) -> Scopes:
        own, shared = (
            self.variables_among(each, program.Variable, None)
            for each in (frame.f_locals, frame.f_globals)
        )
        return {
            **({"Locals": own} if own else {}),
            "Objects": {**shared, "Turns": frame.f_globals["turn"]},
        }
