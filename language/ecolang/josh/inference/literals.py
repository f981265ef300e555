"""Values that are written out, and changes of unit."""

import math

from ecolang.core.diagnostics import Code, Safety
from ecolang.josh.builtins.functions import CONSTANTS
from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.inference import coercion, mismatch
from ecolang.josh.inference.coercion import binary, number, one, rebuilt
from ecolang.josh.inference.conversion import along, common_unit, route
from ecolang.josh.inference.inputs import check_settings_in_path
from ecolang.josh.inference.members import own_self
from ecolang.josh.inference.operators import join_text
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Sought
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import (
    NUMBER,
    TEXT,
    TRUTH,
    Offsets,
    Ty,
    Value,
    in_words,
    literal,
)
from ecolang.josh.model.declarations import unit_symbol
from ecolang.josh.model.layers import PLACEHOLDER
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.parser import parse_expression
from ecolang.josh.units.algebra import DEGREE, METRE, NAME, PERCENT, Unit, is_plain
from ecolang.josh.units.table import Resolved, Route


def check_number(scope: HandlerScope, node: nodes.Number) -> Value:
    if not math.isfinite(node.value):
        return scope.error(Code.TOO_LARGE, node, "this number is too large to work with")
    if node.unit is None:
        value = literal(node.value, NUMBER, node)
        value.bare = True
        return value
    if node.unit.text in CONSTANTS and not scope.ask(Queries.is_declared_unit, node.unit.text):
        return _constant_as_unit(scope, node, node.unit)
    unit, scale, _ = _unit(scope, node.unit)
    # Dividing gives the nearest float to 0.07 for 7%; multiplying by 0.01 does not.
    stored = node.value / 100 if unit == PERCENT else node.value * scale
    value = literal(stored, Ty(Kind.NUMBER, unit=unit) if scope.entity else NUMBER, node)
    value.unit_word = node.unit
    return value


def _constant_as_unit(scope: HandlerScope, node: nodes.Number, name: nodes.Word) -> Value:
    """`2 pi` is 2, in a unit named `pi`. That unit is left unknown, to cause no second message."""
    digits = scope.text(Offsets(node.start, name.start)).rstrip(' "')
    meant = f"{digits} * {name.text}"
    before, after = scope.text(Offsets(0, node.start)), scope.handler.placed.text[node.end :]
    if before.rstrip().endswith(("/", "^")) or after.lstrip().startswith("^"):
        meant = f"({meant})"
    scope.warn(
        Code.UNDECLARED_UNIT,
        node,
        f"`{name.text}` is read as a unit here, so this is just {digits}",
        help=f"to multiply, write `{meant}`",
        fixes=(scope.fix(f"Change to `{meant}`", Safety.UNSAFE, (node.start, node.end, meant)),),
    )
    return literal(node.value, Ty(Kind.NUMBER, unit=None), node)


def _unit(scope: HandlerScope, word: nodes.Word) -> Resolved:
    for name in NAME.finditer(word.text):
        at = Offsets(word.start + name.start(), word.start + name.end())
        scope.mention(at, unit_symbol(name[0]))
        scope.look_up(at, Sought.UNIT)
    return scope.ask(Queries.unit, word.text)


def check_truth(scope: HandlerScope, node: nodes.Truth) -> Value:
    return literal(node.value, TRUTH, node)


def check_text(scope: HandlerScope, node: nodes.Text) -> Value:
    if scope.kind is EntityKind.EXTERNAL and "{{" in node.value:
        return _template(scope, node)
    if scope.kind is EntityKind.SIMULATION:
        check_settings_in_path(scope, node)
    value = literal(node.value, TEXT, node)
    value.texts = (nodes.Word(node.start + 1, node.end - 1, node.value),)
    return value


def _template(scope: HandlerScope, node: nodes.Text) -> Value:
    """`"rain/{{ current.year }}.tif"` is its pieces joined."""
    at, offset = Offsets(node.start, node.end), node.start + 1
    result, position = literal("", TEXT, at), 0
    for match in PLACEHOLDER.finditer(node.value):
        inner = parse_expression(" " * (offset + match.start(1)) + match[1])
        if inner is None:
            where = Offsets(offset + match.start(), offset + match.end())
            return scope.error(
                Code.SYNTAX, where, "`{{ }}` must hold a value, such as `current.year`"
            )
        before = literal(node.value[position : match.start()], TEXT, at)
        piece = one(scope.check(inner))
        if piece.ty.kind is not Kind.TEXT:
            piece = number(scope, piece, "`{{ }}`")
        result = join_text(scope, join_text(scope, result, before, at), piece, at)
        position = match.end()
    if "{{" in node.value[position:]:
        return scope.error(Code.SYNTAX, node, "this `{{` has no `}}` to close it")
    return join_text(scope, result, literal(node.value[position:], TEXT, at), at)


def check_group(scope: HandlerScope, node: nodes.Group) -> Value:
    return scope.check(node.inner)


def check_position(scope: HandlerScope, node: nodes.Position) -> Value:
    parts = (node.latitude, node.longitude)
    both = [one(number(scope, scope.check(part), "a position")) for part in parts]
    (latitude, longitude), unit = common_unit(scope, both, "make a position of {left} and {right}")
    ty = Ty(Kind.POSITION, unit=unit)
    return Value(ir.Point(ty.runtime, node.start, node.end, latitude.expr, longitude.expr), ty)


def check_cast(scope: HandlerScope, node: nodes.Cast) -> Value:
    value = scope.check(node.value)
    if node.unit.text in ("bool", "string"):
        return _change_kind(scope, value, node)
    target, scale, _ = _unit(scope, node.unit)
    if node.forced or is_plain(target):
        value = coercion.counted(value)
    if value.ty.kind is Kind.POSITION and not node.forced:
        value = _distance_from_corner(scope, value)
    value = number(scope, value, "`as`")
    if value.unknown:
        value = Value(value.expr, Ty(Kind.NUMBER, unit=None))
    source = value.ty.unit
    steps: Route | None = ()
    if node.forced:
        steps = () if scale == 1 or source == PERCENT else (scale,)
    elif source is not None:
        steps = route(scope, source, target) if source != DEGREE else _from_degrees(scope, target)
    result = along(value, steps or (), target)
    if result.ty.like_percent:
        result = rebuilt(result, result.expr, result.ty._replace(like_percent=False))
    if steps is None:
        written = Offsets(node.unit.start, node.unit.end)
        wanted = literal(1.0, Ty(Kind.NUMBER, unit=target), written)
        wanted.unit_word = node.unit
        if is_plain(source):
            mismatch.plain_number(scope, value, wanted)
        else:
            mismatch.units_differ(scope, wanted, value, "convert {right} to {left}", one_way=True)
    return Value(_spanning(result.expr, node), result.ty)


def _distance_from_corner(scope: HandlerScope, position: Value) -> Value:
    at, ty = Offsets(position.expr.start, position.expr.end), Ty(Kind.POSITION, unit=DEGREE)
    corner = Value(ir.Builtin(ty.runtime, *at, own_self(scope, at).expr, ir.Trait.CORNER), ty)
    return binary(scope, "distance", position, corner, Ty(Kind.NUMBER, unit=METRE), at)


def _spanning(expr: ir.Expr, node: nodes.Node) -> ir.Expr:
    if isinstance(expr, ir.Literal):
        return ir.Literal(expr.type, node.start, node.end, expr.value)
    if isinstance(expr, ir.Convert):
        return ir.Convert(expr.type, node.start, node.end, expr.value, expr.formula)
    return expr


def _from_degrees(scope: HandlerScope, target: Unit) -> Route | None:
    """Only when asked for are degrees an arc of the Earth, as they may be a temperature."""
    declared = route(scope, DEGREE, target)
    onward = route(scope, METRE, target) if declared is None else None
    return declared if onward is None else (math.radians(EARTH_RADIUS), *onward)


def _change_kind(scope: HandlerScope, value: Value, node: nodes.Cast) -> Value:
    if value.ty.kind in (Kind.ENTITY, Kind.POSITION):
        message = f"cannot turn {in_words(value.ty)} into a `{node.unit.text}`"
        return scope.error(Code.TYPE_MISMATCH, node, message)
    return coercion.text(value) if node.unit.text == "string" else coercion.truth(scope, value)
