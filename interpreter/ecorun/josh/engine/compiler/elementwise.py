"""Literals, arithmetic and conversions, on operands of any shape."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from ecolang.core.conditions import MIRRORED
from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.evaluate import operation_of
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.program.walk import nodes_of, operands_of
from ecorun.josh.engine.arrays.alignment import SizeError, align
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.texts import Texts
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, ROW, Value
from ecorun.josh.engine.compiler.context import Compiler, Environment, Evaluate
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.kernels import elementwise as kernels
from ecorun.josh.engine.kernels.elementwise import Check, Kernel, Ordering
from ecorun.josh.engine.kernels.sampling import resampled

Apply = Callable[[HandlerCall, Selection, Sequence[Value]], Value]
_HELP_UNPAIRED = "read both sides from the same members, or make one of them a number with `mean`"


def literal(compiler: Compiler, node: ir.Literal) -> Evaluate:
    by_world = compiler.environment.varied.get(node)
    if by_world is None:
        value = Value(CONSTANT, _literal_data(node, compiler.environment.texts))
    else:
        value = Value(CELL, by_world.repeat(compiler.schema.space.cells_per_world))
    return lambda call, selection: value


def elementwise(
    compiler: Compiler, node: ir.Expr, compile: Callable[[ir.Expr], Evaluate] | None = None
) -> Evaluate:
    """Compiles an elementwise node. If `compile` is given, it compiles each operand as ONE."""
    kernel, nodes = kernel_of(node, compiler.environment)
    operands = [(compile or compiler.compile)(operand) for operand in nodes]
    apply = applying(compiler, node, kernel, () if compile else nodes)
    if node not in compiler.watched:
        return lambda call, selection: apply(
            call, selection, [each(call, selection) for each in operands]
        )

    def watch(call: HandlerCall, selection: Selection) -> Value:
        left, right = (each(call, selection) for each in operands)
        outcome = apply(call, selection, (left, right))
        call.compared[node] = (selection, left, right, outcome)
        return outcome

    return watch


def applying(
    compiler: Compiler, node: ir.Expr, kernel: Kernel, operands: Sequence[ir.Expr]
) -> Apply:
    shapes = [operand.type.shape for operand in operands]
    if Shape.VIRTUAL in shapes:
        return lambda call, selection, values: call.state.formulas.compose(
            kernel, values, selection
        )
    if isinstance(ordering := kernel.compute, Ordering):
        compare = applying(compiler, node, Kernel(ordering.compare), operands)
        return lambda call, selection, sides: compare(
            call, selection, (sides[0], sides[1].like(ordering.bound(sides[1].data)))
        )
    place = compiler.drawing_place() if shapes.count(Shape.MANY) > 1 else 0
    # The check reports written bounds that cross.
    is_range = isinstance(node, ir.Limit) and len(bounds := operands_of(node)[1:]) == 2
    may_cross = is_range and not all(isinstance(each, ir.Literal) for each in bounds)

    def apply(call: HandlerCall, selection: Selection, values: Sequence[Value]) -> Value:
        layout, arrays = paired(call, selection, node, values, place)
        if kernel.checks:
            verify(call, selection, node, kernel.checks, layout, arrays)
        if may_cross:
            _warn_of_crossed_bounds(call, selection, node, layout, *arrays[1:])
        return layout.like(kernel.apply(arrays, call.state.texts))

    return apply


def paired(
    call: HandlerCall, selection: Selection, node: ir.Expr, values: Sequence[Value], place: int
) -> tuple[Value, list[Array]]:
    """Aligns operands. Collections of different sizes are drawn from, and the run says so."""
    try:
        return align(values, selection)
    except SizeError as error:
        draws, sizes = call.state.schema.simulation.draws, error.sizes

        def message(position: int) -> str:
            least, most = sizes[:, position].min(), sizes[:, position].max()
            outcome = f"{draws:,} pairs are drawn at random" if least else "the result is empty"
            return f"collections of {most:,} and {least:,} members cannot be paired, so {outcome}"

        # One member beside none is no mistake: a seed may have a mother, and no father.
        doubtful = Value(ROW, error.differ & (sizes.max(axis=0) > 1))
        call.warn(node, selection, doubtful, Code.UNPAIRED_MEMBERS, message, _HELP_UNPAIRED)
        return align(resampled(error, draws, selection, partial(call.stream, place)), selection)


def _warn_of_crossed_bounds(
    call: HandlerCall, selection: Selection, node: ir.Expr, layout: Value, low: Array, high: Array
) -> None:
    if (low > high).any() and not call.has_warned(node, Code.NEVER_TRUE):
        crossed = np.broadcast_to(kernels.BINARY[">"].compute(low, high), layout.data.shape)
        message = "the upper bound is below the lower one, so the result is below the lower one too"
        help = "to keep the lower bound, write the upper one as `max(…, …)` of the two"
        call.warn(node, selection, layout.like(crossed), Code.NEVER_TRUE, lambda _: message, help)


def verify(
    call: HandlerCall,
    selection: Selection,
    node: ir.Expr,
    checks: Iterable[Check],
    layout: Value,
    operands: list[Array],
) -> None:
    """Raises the fault of the first check that fails for a row that really wants the result."""
    for check in checks:
        invalid = check.invalid(*operands)
        if invalid.any():
            found = call.first_fault(
                selection, layout.like(np.broadcast_to(invalid, layout.data.shape))
            )
            if found:
                raise call.fault(
                    node, selection, found.position, check.message(operands, found.entry)
                )


def kernel_of(node: ir.Expr, environment: Environment) -> tuple[Kernel, Sequence[ir.Expr]]:
    """Returns the kernel of an elementwise node, and its operands."""
    if shared := operation_of(node):
        operation, operands = shared
        short_cut = isinstance(node, ir.Binary) and _with_a_literal(node, environment)
        return short_cut or kernels.kernel_for(operation), operands
    match node:
        case ir.Unary():
            is_truth = node.operand.type.kind is Kind.TRUTH
            return kernels.TRUTH_AS_TEXT if is_truth else kernels.NUMBER_AS_TEXT, [node.operand]
        case ir.Binary():
            table = kernels.ON_TEXTS if node.left.type.kind is Kind.TEXT else kernels.ON_OTHERS
            return table[node.operator], [node.left, node.right]
        case ir.Convert():
            return conversion(node.formula, environment), [node.value]
        case ir.Point():
            return kernels.POINT, [node.latitude, node.longitude]
        case ir.Choose():
            pairs = zip(node.conditions, node.values, strict=False)
            return kernels.CHOOSE, [*(part for pair in pairs for part in pair), node.values[-1]]
    raise TypeError(f"{type(node).__name__} is not elementwise")


def _with_a_literal(node: ir.Binary, environment: Environment) -> Kernel | None:
    """Returns a cheaper kernel, if a literal operand allows one."""
    if node.operator in MIRRORED and isinstance(node.left, ir.Literal):
        # The tolerance is worked out from the right side, so that had better be the constant.
        mirrored = kernels.BINARY[MIRRORED[node.operator]].compute
        return Kernel(lambda left, right: mirrored(right, left))
    if node.operator == "/" and isinstance(node.right, ir.Literal):
        return Kernel(np.divide) if _in_each_world(node.right, environment).all() else None
    if node.operator == "^" and isinstance(node.left, ir.Literal):
        is_positive = (_in_each_world(node.left, environment) > 0).all()
        return Kernel(kernels.BINARY["^"].compute) if is_positive else None
    return None


def _in_each_world(node: ir.Literal, environment: Environment) -> Array:
    return environment.varied.get(node, _literal_data(node, environment.texts))


def conversion(formula: ir.Expr, environment: Environment) -> Kernel:
    """Returns a unit's formula as one kernel. It is written elsewhere, so it has one fault."""
    work = _formula(formula, environment)

    def convert(numbers: Array) -> Array:
        result = work(numbers)
        return result if len(result) == len(numbers) else result.repeat(len(numbers))

    steps = (node for node in nodes_of(formula) if not isinstance(node, ir.Input | ir.Literal))
    if not any(kernel_of(step, environment)[0].checks for step in steps):
        return Kernel(convert)
    check = Check(
        lambda numbers: np.isfinite(numbers) & ~np.isfinite(convert(numbers)),
        "the unit's conversion has no result for {0}",
    )
    return Kernel(convert, (check,))


def _formula(node: ir.Expr, environment: Environment) -> Callable[[Array], Array]:
    if isinstance(node, ir.Input):
        return lambda numbers: numbers
    if isinstance(node, ir.Literal):
        data = _literal_data(node, environment.texts)
        return lambda _: data
    kernel, nodes = kernel_of(node, environment)
    operands = [_formula(operand, environment) for operand in nodes]
    return lambda numbers: kernel.compute(*[operand(numbers) for operand in operands])


def _literal_data(node: ir.Literal, texts: Texts) -> Array:
    if isinstance(node.value, str):
        return texts.literal(node.value)
    return np.array([node.value], np.bool_ if node.type.kind is Kind.TRUTH else np.float64)
