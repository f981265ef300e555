"""Constant folding: works out arithmetic on known numbers, by the definitions that a run uses."""

import math

from ecolang.josh.builtins.functions import ELEMENTWISE
from ecolang.josh.builtins.operations import BINARY, LIMITS, MAPPINGS, UNARY, Operation
from ecolang.josh.builtins.primitives import FLOATS
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind

_LOGIC = ("and", "or", "xor")


class _NotKnownError(ValueError):
    pass


def operation_of(node: ir.Expr) -> tuple[Operation, tuple[ir.Expr, ...]] | None:
    """The shared definition of an elementwise node, and its operands.

    Nodes that work on texts or positions have none, and neither have `Convert` and `Choose`.
    """
    match node:
        case ir.Call():
            return ELEMENTWISE[node.function], node.arguments
        case ir.Unary() if node.operator != "text":
            return UNARY[node.operator], (node.operand,)
        case ir.Binary() if node.left.type.kind is Kind.NUMBER or node.operator in _LOGIC:
            return BINARY[node.operator], (node.left, node.right)
        case ir.Limit():
            bounds = (bound for bound in (node.low, node.high) if bound)
            return LIMITS[bool(node.low), bool(node.high)], (node.value, *bounds)
        case ir.Map():
            ends = (node.from_low, node.from_high, node.to_low, node.to_high)
            return MAPPINGS[node.curve], (node.value, *ends)
    return None


def evaluate(expr: ir.Expr, given: float | None = None) -> float | None:
    """The number that `expr` gives, with `given` as the input of a conversion's formula.

    It is None if it needs the run, or if it fails, which is then the run's to report.
    """
    try:
        value = _number(expr, given)
    except (ValueError, ArithmeticError):
        return None
    return value if math.isfinite(value) else None


def _number(expr: ir.Expr, given: float | None) -> float:
    match expr:
        case ir.Literal(value=float(value)):
            return value
        case ir.Input() if given is not None:
            return given
        case ir.Convert():
            return _number(expr.formula, _number(expr.value, given))
    found = operation_of(expr) if expr.type.kind is Kind.NUMBER else None
    if found is None:
        raise _NotKnownError
    operation, operands = found
    numbers = [_number(operand, given) for operand in operands]
    if any(check.invalid(FLOATS, *numbers) for check in operation.checks):
        raise _NotKnownError
    return float(operation.compute(FLOATS, *numbers))
