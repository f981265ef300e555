"""Works out a debugger's expressions. They call nothing, so they cannot disturb the program."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

from ecolang.braces import nodes
from ecolang.braces.clauses import Dialect
from ecolang.braces.parser import parse
from ecolang.braces.trees import walk
from ecolang.core.memo import Memo
from ecolang.core.source import Source
from ecolang.core.suggest import nearest
from ecorun.compiled.faults import ProgramError
from ecorun.debugging import DebugError, Variable


class Inspector(ABC):
    """The values of one language, as a debugger sees them."""

    dialect: ClassVar[Dialect]
    wrapping: ClassVar[str]
    """The least program that holds an expression, as the argument of a call."""

    @abstractmethod
    def parts(self, value: Any) -> Mapping[str, Any]:
        """The attributes of an object. Other values have none."""

    @abstractmethod
    def shown(self, name: str, value: Any) -> Variable: ...

    @abstractmethod
    def number(self, text: str) -> Any: ...

    @abstractmethod
    def truth(self, value: Any) -> bool: ...

    @abstractmethod
    def unary(self, sign: str, value: Any) -> Any: ...

    @abstractmethod
    def operate(self, left: Any, sign: str, right: Any) -> Any:
        """Applies any operator, `and` and `or` included."""

    def other(self, node: nodes.Node, names: Mapping[str, Any]) -> Any:
        """The value of a form that only this language has."""
        raise DebugError("only values can be looked at here, and nothing can be called or changed")

    def parsed(self, text: str) -> nodes.Node:
        """Raises DebugError."""
        parsed = parse(Source("", self.wrapping.replace("…", text)), self.dialect, Memo())
        if parsed.diagnostics:
            raise DebugError(parsed.diagnostics[0].message)
        every = walk(parsed.tree, nodes.Node)
        call = next(node for node in every if isinstance(node, nodes.Call))
        if len(call.arguments) != 1:
            raise DebugError("write one expression")
        return call.arguments[0]

    def evaluate(self, node: nodes.Node, names: Mapping[str, Any]) -> Any:
        with _in_plain_words():
            return self._value(node, names)

    def holds(self, condition: nodes.Node, names: Mapping[str, Any]) -> bool:
        with _in_plain_words():
            return self.truth(self._value(condition, names))

    def _value(self, node: nodes.Node, names: Mapping[str, Any]) -> Any:
        match node:
            case nodes.Quoted():
                return node.text
            case nodes.Name():
                return _found(names, node.text, "there is no")
            case nodes.Number():
                return self.number(node.text)
            case nodes.Group():
                return self._value(node.inner, names)
            case nodes.Unary():
                return self.unary(node.operator, self._value(node.operand, names))
            case nodes.Member():
                return _found(
                    self.parts(self._value(node.owner, names)), node.name.text, "it has no"
                )
            case nodes.Chain():
                value = self._value(node.operands[0], names)
                for sign, operand in zip(node.operators, node.operands[1:], strict=True):
                    is_decided = sign.text[0] in "&|" and self.truth(value) == (sign.text[0] == "|")
                    value = self.operate(
                        value, sign.text, value if is_decided else self._value(operand, names)
                    )
                return value
        return self.other(node, names)


@contextmanager
def _in_plain_words() -> Iterator[None]:
    try:
        yield
    except ProgramError as error:
        raise DebugError(error.message) from error
    except ZeroDivisionError as error:
        raise DebugError("division by zero") from error


def _found(known: Mapping[str, Any], name: str, lead: str) -> Any:
    if name in known:
        return known[name]
    near = nearest(name, known)
    raise DebugError(f"{lead} `{name}` here" + (f"; did you mean `{near}`?" if near else ""))
