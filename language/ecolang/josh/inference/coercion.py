"""Makes a value the shape or the kind that its place needs, or says why it cannot be."""

from collections.abc import Callable, Sequence

from ecolang.core.diagnostics import Code, Label
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import (
    NUMBER,
    TEXT,
    TRUTH,
    Located,
    Offsets,
    Ty,
    Value,
    in_words,
    unknown,
)
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.evaluate import evaluate
from ecolang.josh.program.types import Kind, Shape, Type


def rebuilt(value: Value, expr: ir.Expr, ty: Ty) -> Value:
    """Another form of the same value."""
    return Value(expr, ty, value.origin, value.unit_word, value.bare, value.lenient, value.fresh,
                 value.holder, value.time, value.via, value.texts, value.state_of)  # fmt: skip


def one(value: Value) -> Value:
    """A distribution or a collection gives one draw where one value is needed.

    The draw is marked, so that `implicit-draw` can report it wherever it is taken.
    """
    if value.ty.shape is Shape.ONE or value.ty.kind is Kind.ENTITY:
        return value
    ty, expr = value.ty.shaped(Shape.ONE), value.expr
    draw = ir.Sample(ty.runtime, expr.start, expr.end, expr, None, True, is_implicit=True)
    return rebuilt(value, draw, ty)


def many(value: Value, like: ir.Expr | None = None) -> Value:
    if value.ty.shape is not Shape.VIRTUAL:
        return _boxed(value, Shape.MANY)
    ty, expr = value.ty.shaped(Shape.MANY), value.expr
    return rebuilt(value, ir.Realize(ty.runtime, expr.start, expr.end, expr, like), ty)


def with_shape(value: Value, shape: Shape) -> Value:
    if shape is value.ty.shape:
        return value
    if shape is Shape.MANY:
        return many(value)
    return one(value) if shape is Shape.ONE else _boxed(one(value), shape)


def _boxed(value: Value, shape: Shape) -> Value:
    if value.ty.shape is shape:
        return value
    ty, expr = value.ty.shaped(shape), value.expr
    return rebuilt(value, ir.Box(ty.runtime, expr.start, expr.end, expr), ty)


def widest(values: Sequence[Value]) -> Shape:
    shapes = [value.ty.shape for value in values]
    if Shape.MANY in shapes:
        return Shape.MANY
    return Shape.VIRTUAL if Shape.VIRTUAL in shapes else Shape.ONE


def elementwise(
    scope: HandlerScope,
    at: Located,
    ty: Ty,
    values: Sequence[Value],
    build: Callable[[Type, list[ir.Expr]], ir.Expr],
) -> Value:
    """Applies an operation member by member, at once if all its operands are known."""
    ty = ty.shaped(widest(values))
    shapes = [value.ty.shape for value in values]
    if ty.shape is not Shape.MANY or Shape.VIRTUAL not in shapes:
        return Value(folded(build(ty.runtime, [value.expr for value in values]), values), ty)
    # The collection decides how many values to draw, and must be worked out only once.
    index, slot = shapes.index(Shape.MANY), scope.new_slot()
    sized = values[index].expr
    local = ir.Local(sized.type, sized.start, sized.end, slot)
    operands = [many(v, local).expr if v.ty.shape is Shape.VIRTUAL else v.expr for v in values]
    operands[index] = local
    statements = (ir.Let(slot, sized), ir.Return(build(ty.runtime, operands)))
    return Value(ir.Block(ty.runtime, at.start, at.end, statements), ty)


def folded(expr: ir.Expr, operands: Sequence[Value]) -> ir.Expr:
    for operand in operands:
        if type(operand.expr) is not ir.Literal:
            return expr
    number = evaluate(expr)
    return expr if number is None else ir.Literal(expr.type, expr.start, expr.end, number)


def unary(operator: str, value: Value, ty: Ty, at: Located | None = None) -> Value:
    at, ty = at or value.expr, ty.shaped(value.ty.shape)
    return Value(folded(ir.Unary(ty.runtime, at.start, at.end, operator, value.expr), [value]), ty)


def binary(scope: HandlerScope, sign: str, left: Value, right: Value, ty: Ty, at: Offsets) -> Value:
    return elementwise(
        scope, at, ty, (left, right), lambda type, both: ir.Binary(type, *at, sign, *both)
    )


def number(scope: HandlerScope, value: Value, needed_by: str) -> Value:
    """`needed_by` starts the message, as in `limit` or `the radius`."""
    kind = value.ty.kind
    if kind is Kind.NUMBER or kind is Kind.UNKNOWN:
        return value
    text = scope.text(value.expr)
    advice = {
        Kind.ENTITY: f"name one of their attributes after a dot, or write `count({text})`",
        Kind.TRUTH: f"to turn it into a number, write `(1 if {text} else 0)`",
        Kind.TEXT: "text can only be compared, or joined with `|`",
    }
    message = f"{needed_by} needs a number, but this is {in_words(value.ty)}"
    help = advice.get(kind, "") if len(text) < 40 and "\n" not in text else ""
    return scope.error(Code.TYPE_MISMATCH, value.expr, message, help=help)


def both_numbers(scope: HandlerScope, sign: str, left: Value, right: Value) -> tuple[Value, Value]:
    first = number(scope, left, f"`{sign}`")
    if first is not left:  # One message is enough.
        return first, unknown(right.expr)
    return first, number(scope, right, f"`{sign}`")


def kinds_differ(
    scope: HandlerScope, left: Value, right: Value, wording: str, help: str = ""
) -> Value:
    first, second = in_words(left.ty), in_words(right.ty)
    return scope.error(
        Code.TYPE_MISMATCH,
        right.expr,
        "cannot " + wording.format(left=first, right=second),
        label=f"this is {second}",
        related=(Label(scope.span(left.expr), f"this is {first}"),),
        help=help,
    )


def counted(value: Value) -> Value:
    """True counts as one."""
    return unary("number", value, NUMBER) if value.ty.kind is Kind.TRUTH else value


def truth(scope: HandlerScope, value: Value) -> Value:
    kind = value.ty.kind
    if kind is Kind.TRUTH:
        return value
    if kind is not Kind.NUMBER and kind is not Kind.UNKNOWN:
        text = scope.text(value.expr)
        example = f"count({text}) > 0" if kind is Kind.ENTITY else f'{text} == "…"'
        message = f"a condition must be true or false, but this is {in_words(value.ty)}"
        help = f"compare it with something, as in `{example}`" if len(text) < 40 else ""
        value = scope.error(Code.TYPE_MISMATCH, value.expr, message, help=help)
    return unary("truth", value, TRUTH)


def text(value: Value) -> Value:
    return value if value.ty.kind is Kind.TEXT else unary("text", value, TEXT)
