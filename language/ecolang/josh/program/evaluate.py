"""Works out arithmetic on known numbers before a run."""

import math
import operator
from collections.abc import Callable

from ecolang.josh.program.expressions import Binary, Convert, Expr, Input, Limit, Literal, Unary

_BINARY: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
_UNARY: dict[str, Callable[[float], float]] = {
    "-": operator.neg,
    "abs": abs,
    "ln": math.log,
    "log10": math.log10,
    "ceil": math.ceil,
    "floor": math.floor,
    "round": lambda value: math.copysign(math.floor(abs(value) + 0.5), value),
}


class _NotKnownError(ValueError):
    pass


def evaluate(expr: Expr, given: float | None = None) -> float | None:
    """None if it needs the run, or if it fails, which is then the run's to report."""
    try:
        value = _number(expr, given)
    except (ValueError, ArithmeticError):
        return None
    return value if math.isfinite(value) else None


def _number(expr: Expr, given: float | None) -> float:
    match expr:
        case Literal(value=float(value)):
            return value
        case Input() if given is not None:
            return given
        case Convert():
            return _number(expr.formula, _number(expr.value, given))
        case Binary() if expr.operator in _BINARY:
            return _BINARY[expr.operator](_number(expr.left, given), _number(expr.right, given))
        case Unary() if expr.operator in _UNARY:
            return float(_UNARY[expr.operator](_number(expr.operand, given)))
        case Limit():
            low = _number(expr.low, given) if expr.low else -math.inf
            high = _number(expr.high, given) if expr.high else math.inf
            return min(max(_number(expr.value, given), low), high)
    raise _NotKnownError
