"""Compiles operators.

An `int` wraps at 32 bits, and Python's does not. Sums and products give the same result whether
they wrap at each step or once at the end, so each carries its bounds and is wrapped only where it
is used, and only if it can overflow.
"""

import ast
from typing import NamedTuple

from ecolang.ecomod.program import GREATEST_INT, LEAST_INT, Basic, Operation, Type
from ecorun.compiled.emitter import Emitter

_SMALL = 2**30 - 1  # Python compares numbers up to this size fastest.
_WRAPPED = "((T + 2147483648) & 4294967295) - 2147483648"
_HUGE = 2**90


class Operand(NamedTuple):
    code: ast.expr
    type: Type
    low: int = LEAST_INT
    high: int = GREATEST_INT
    """For an int, the bounds of what the code gives. They may lie beyond 32 bits."""

    @property
    def overflows(self) -> bool:
        return self.low < LEAST_INT or self.high > GREATEST_INT


class Arithmetic:
    def __init__(self, emitter: Emitter) -> None:
        self.emit = emitter

    def wrapped(self, value: Operand) -> Operand:
        if not value.overflows:
            return value
        form = f"T if {_within(value, '(T := X)')} else {_WRAPPED}"
        return Operand(self.emit.value(form, T=self.emit.temporary(), X=value.code), Basic.INT)

    def assigned(self, name: str, value: Operand) -> list[ast.stmt]:
        """Sets a local, which then serves as its own temporary."""
        wrapping = f"\nif not {_within(value, 'T')}: T = {_WRAPPED}" if value.overflows else ""
        return self.emit.code("T = X" + wrapping, T=name, X=value.code)

    def negated(self, value: Operand) -> Operand:
        if value.type is Basic.ANY:
            return value._replace(code=self.emit.value("negated(X)", X=value.code))
        code = self.emit.value("-X", X=value.code)
        if value.type is Basic.FLOAT:
            return Operand(code, value.type)
        return Operand(code, value.type, -value.high, -value.low)

    def text(self, value: Operand) -> ast.expr:
        code = self.wrapped(value).code
        return code if value.type is Basic.STRING else self.emit.value("text(X)", X=code)

    def apply(self, left: Operand, step: Operation, right: Operand) -> Operand:
        emit, sign = self.emit, step.operator
        if step.type is Basic.INT:
            return (
                self._divided(left, sign, right)
                if sign in "/%"
                else self._summed(left, sign, right)
            )
        if step.type is Basic.STRING:
            return Operand(
                emit.value("joined(A, B)", A=self.text(left), B=self.text(right)), step.type
            )
        form = "float_remainder(A, B)" if sign == "%" else f"A {sign} B"
        if Basic.ANY in (left.type, right.type):
            form = f"operate(A, '{sign}', B)"
        return Operand(
            emit.value(form, A=self.wrapped(left).code, B=self.wrapped(right).code), step.type
        )

    def _summed(self, left: Operand, sign: str, right: Operand) -> Operand:
        if sign == "*":
            ends = [one * other for one in left[2:] for other in right[2:]]
        elif sign == "+":
            ends = [left.low + right.low, left.high + right.high]
        else:
            ends = [left.low - right.high, left.high - right.low]
        code = self.emit.value(f"A {sign} B", A=left.code, B=right.code)
        result = Operand(code, Basic.INT, min(ends), max(ends))
        return self.wrapped(result) if result.high - result.low > _HUGE else result

    def _divided(self, left: Operand, sign: str, right: Operand) -> Operand:
        """Python's operators agree with Java's unless a side is negative."""
        right = self.wrapped(right)
        quick, careful = ("//", "quotient") if sign == "/" else ("%", "remainder")
        plain = left.low >= 0 and not left.overflows
        form = f"{careful}(A, B)"
        if plain and right.low >= 0:
            form = f"A {quick} B"
        elif isinstance(right.code, ast.Name | ast.Constant):
            test = f"0 <= (T := A) <= {_SMALL}" if left.overflows else "(T := A) >= 0"
            test += " and B > 0" if right.low < 0 else ""
            form = f"T {quick} B if {test} else {careful}(T, B)"
        code = self.emit.value(form, A=left.code, B=right.code, T=self.emit.temporary())
        if sign == "%":
            most = max(-right.low, right.high, 1) - 1
            return Operand(code, Basic.INT, 0 if plain else -most, most)
        if plain and right.low >= 0:
            return Operand(code, Basic.INT, 0, left.high // max(right.low, 1))
        return Operand(code, Basic.INT)


def _within(value: Operand, subject: str) -> str:
    """A quick test that the value has not overflowed."""
    lower = f"{-_SMALL} <= " if value.low < LEAST_INT else ""
    upper = f" <= {_SMALL}" if value.high > GREATEST_INT else ""
    return lower + subject + upper
