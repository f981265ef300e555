"""Literals, arithmetic and conversions, on operands of any shape."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays import operations
from ecorun.josh.engine.arrays.alignment import SizeError, align, resampled
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.operations import Check, Operation, Ordering
from ecorun.josh.engine.arrays.texts import Texts, number_text, truth_text
from ecorun.josh.engine.arrays.values import UNIFORM, Value
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.walk import nodes_of
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.scope import Scope

Apply = Callable[[Call, Scope, Sequence[Value]], Value]
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


def literal(compiler: Compiler, node: ir.Literal) -> Evaluate:
    value = Value(UNIFORM, _literal_data(node, compiler.world.texts))
    return lambda call, scope: value


def elementwise(
    compiler: Compiler, node: ir.Expr, compile: Callable[[ir.Expr], Evaluate] | None = None
) -> Evaluate:
    """With `compile`, that gives the operands, each as ONE."""
    operation, nodes = operation_of(node, compiler.world.texts)
    operands = [(compile or compiler.compile)(operand) for operand in nodes]
    apply = applying(compiler, node, operation, () if compile else nodes)
    if node not in compiler.watched:
        return lambda call, scope: apply(call, scope, [each(call, scope) for each in operands])

    def watch(call: Call, scope: Scope) -> Value:
        left, right = (each(call, scope) for each in operands)
        outcome = apply(call, scope, (left, right))
        call.compared[node] = (scope, left, right, outcome)
        return outcome

    return watch


def applying(
    compiler: Compiler, node: ir.Expr, operation: Operation, operands: Sequence[ir.Expr]
) -> Apply:
    shapes = [operand.type.shape for operand in operands]
    if Shape.VIRTUAL in shapes:
        return lambda call, scope, values: call.world.recipes.compose(operation, values, scope)
    if isinstance(ordering := operation.compute, Ordering):
        compare = applying(compiler, node, Operation(ordering.compare), operands)
        return lambda call, scope, sides: compare(
            call, scope, (sides[0], sides[1].like(ordering.bound(sides[1].data)))
        )
    place = compiler.drawing_place() if shapes.count(Shape.MANY) > 1 else 0
    compute, checks = operation

    def apply(call: Call, scope: Scope, values: Sequence[Value]) -> Value:
        try:
            layout, arrays = align(values, scope)
        except SizeError as error:
            draws = call.world.simulation.draws
            values = resampled(error, draws, scope, lambda strand: call.stream(place, strand))
            layout, arrays = align(values, scope)
        if checks:
            verify(call, scope, node, checks, layout, arrays)
        return layout.like(compute(*arrays))

    return apply


def verify(
    call: Call,
    scope: Scope,
    node: ir.Expr,
    checks: Iterable[Check],
    layout: Value,
    operands: list[Array],
) -> None:
    for check in checks:
        invalid = check.invalid(*operands)
        if invalid.any():
            found = call.culprit(scope, layout.like(np.broadcast_to(invalid, layout.data.shape)))
            if found:
                raise call.fault(node, scope, found.asker, check.message(operands, found.position))


def operation_of(node: ir.Expr, texts: Texts) -> tuple[Operation, Sequence[ir.Expr]]:
    """What an elementwise node does, and to which operands."""
    match node:
        case ir.Unary(operator="text"):
            spell = truth_text if node.operand.type.kind is Kind.TRUTH else number_text
            return Operation(lambda data: texts.spell(data, spell)), [node.operand]
        case ir.Unary():
            return operations.UNARY[node.operator], [node.operand]
        case ir.Binary():
            return _binary(node, texts), [node.left, node.right]
        case ir.Convert():
            return conversion(node.formula, texts), [node.value]
        case ir.Limit():
            bounds = [bound for bound in (node.low, node.high) if bound]
            return operations.LIMITS[bool(node.low), bool(node.high)], [node.value, *bounds]
        case ir.Map():
            ends = [node.from_low, node.from_high, node.to_low, node.to_high]
            return operations.mapping(node.curve), [node.value, *ends]
        case ir.Point():
            return operations.POINT, [node.latitude, node.longitude]
        case ir.Choose():
            pairs = zip(node.conditions, node.values, strict=False)
            return operations.CHOOSE, [*(part for pair in pairs for part in pair), node.values[-1]]
    raise TypeError(f"{type(node).__name__} is not elementwise")


def _binary(node: ir.Binary, texts: Texts) -> Operation:
    sign, kind = node.operator, node.left.type.kind
    if sign == "join":
        return Operation(texts.join)
    if sign in _MIRRORED and kind is not Kind.NUMBER:
        return (operations.TEXT if kind is Kind.TEXT else operations.EXACT)[sign]
    if sign in _MIRRORED and isinstance(node.left, ir.Literal):
        # The tolerance is worked out from the right side, so that had better be the constant.
        mirrored = operations.BINARY[_MIRRORED[sign]].compute
        return Operation(lambda left, right: mirrored(right, left))
    if sign == "/" and isinstance(node.right, ir.Literal) and node.right.value:
        return Operation(np.divide)
    return operations.BINARY[sign]


def conversion(formula: ir.Expr, texts: Texts) -> Operation:
    """A formula is written elsewhere, so it acts as one operation with one kind of fault."""
    work = _formula(formula, texts)

    def convert(numbers: Array) -> Array:
        result = work(numbers)
        return result if len(result) == len(numbers) else result.repeat(len(numbers))

    steps = (node for node in nodes_of(formula) if not isinstance(node, ir.Input | ir.Literal))
    if not any(operation_of(step, texts)[0].checks for step in steps):
        return Operation(convert)
    check = Check(
        lambda numbers: np.isfinite(numbers) & ~np.isfinite(convert(numbers)),
        "the unit's conversion has no result for {0}",
    )
    return Operation(convert, (check,))


def _formula(node: ir.Expr, texts: Texts) -> Callable[[Array], Array]:
    if isinstance(node, ir.Input):
        return lambda numbers: numbers
    if isinstance(node, ir.Literal):
        data = _literal_data(node, texts)
        return lambda _: data
    operation, nodes = operation_of(node, texts)
    operands = [_formula(operand, texts) for operand in nodes]
    return lambda numbers: operation.compute(*[operand(numbers) for operand in operands])


def _literal_data(node: ir.Literal, texts: Texts) -> Array:
    if isinstance(node.value, str):
        return texts.literal(node.value)
    return np.array([node.value], np.bool_ if node.type.kind is Kind.TRUTH else np.float64)
