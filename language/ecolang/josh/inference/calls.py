"""Checks calls of the built-in functions, with one rule for each `Rule` in their table."""

import math
from collections.abc import Callable
from fractions import Fraction

from ecolang.core.diagnostics import Code
from ecolang.core.suggest import misspelt
from ecolang.josh.builtins.functions import (
    FUNCTION_NAMES,
    FUNCTIONS,
    Rule,
    function_for,
    is_reduction,
)
from ecolang.josh.inference import coercion, foreign_functions
from ecolang.josh.inference.coercion import binary, counted, elementwise, many, number, one, rebuilt
from ecolang.josh.inference.comparisons import difference
from ecolang.josh.inference.conversion import along, common_unit, in_unit_of, route
from ecolang.josh.inference.operators import plain
from ecolang.josh.inference.percent_layers import layers_among, on_the_scale_of_layers
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.unit_traps import warn_of_unit_in_exponent
from ecolang.josh.inference.values import (
    NUMBER,
    TRUTH,
    Offsets,
    Ty,
    Value,
    are_percentages,
    literal,
    unknown,
)
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import DEGREE, METRE, PLAIN, Unit, product
from ecolang.josh.units.known import known


def check_call(scope: HandlerScope, node: nodes.Call) -> Value:
    name, count = node.function.text, len(node.arguments)
    reducing, scope.reducing = scope.reducing, scope.reducing or is_reduction(name, count)
    arguments = [scope.check(argument) for argument in node.arguments]
    scope.reducing = reducing
    if name not in FUNCTION_NAMES:
        advice = foreign_functions.ADVICE.get(
            name, "the functions are " + ", ".join(FUNCTION_NAMES)
        )
        message = f"there is no function named `{name}`"
        near = () if name in foreign_functions.ADVICE else FUNCTION_NAMES
        scope.report(misspelt(scope.span(node.function), name, message, near, otherwise=advice))
        return unknown(node)
    function = function_for(name, count)
    return _RULES[function.rule](scope, node, arguments) if function else _wrong_count(scope, node)


def _wrong_count(scope: HandlerScope, node: nodes.Call) -> Value:
    name, given = node.function.text, len(node.arguments)
    forms = [function for function in FUNCTIONS if function.name == name]
    wanted = ("one value", "two values")[len(forms[0].parameters) - 1]
    advice = "write " + " or ".join(f"`{form.label}`" for form in forms)
    if is_reduction(name, 1) and given > 1:
        advice = f"join several values into one collection: `{name}(a | b)`"
    elif forms[0].rule is Rule.ROUNDING and given > 1:
        advice = f"to keep two decimals, write `{name}(x * 100) / 100`"
    message = f"`{name}` takes {wanted}, but is given {given or 'none'}"
    return scope.error(Code.WRONG_ARGUMENTS, node, message, help=advice)


def _numbers(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> list[Value]:
    return [number(scope, argument, f"`{node.function.text}`") for argument in arguments]


def _applied(
    scope: HandlerScope, node: nodes.Call, arguments: list[Value], unit: Unit | None
) -> Value:
    """The call of an elementwise function, whose result is in `unit`."""
    name = node.function.text

    def build(type: Type, exprs: list[ir.Expr]) -> ir.Expr:
        return ir.Call(type, node.start, node.end, name, tuple(exprs))

    return elementwise(scope, node, Ty(Kind.NUMBER, unit=unit), arguments, build)


def _same_unit(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    given = _numbers(scope, node, arguments)
    is_bound = node.function.text in ("min", "max")
    given = on_the_scale_of_layers(scope, given) if is_bound else given
    values, unit = common_unit(
        scope, given, f"take the `{node.function.text}` of {{left}} and {{right}}"
    )
    result = _applied(scope, node, values, unit)
    result.origin = next((value.origin for value in given if value.ty.unit == unit), None)
    if is_bound:
        result.ty = result.ty._replace(
            percent_layers=layers_among(values), like_percent=are_percentages(values)
        )
    result.lenient = len(given) > 1 and any(value.lenient for value in given)
    return result


def _logarithm(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    return _applied(scope, node, _numbers(scope, node, arguments), PLAIN)


def _exponent(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    (power,) = _numbers(scope, node, arguments)
    warn_of_unit_in_exponent(scope, power, node.arguments[0])
    return _applied(scope, node, [power], PLAIN)


def _root(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    (square,) = _numbers(scope, node, arguments)
    unit = square.ty.unit
    return _applied(scope, node, [square], unit and product([(unit, Fraction(1, 2))]))


def _angle(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    (angle,) = _numbers(scope, node, arguments)
    unit = angle.ty.unit or PLAIN
    facts = known(unit)
    if facts and facts.quantity == "angle":
        angle = along(angle, () if facts.scale == 1 else (facts.scale,), PLAIN)
    elif unit and (steps := route(scope, unit, DEGREE)) is not None:
        angle = along(angle, (*steps, math.radians(1)), PLAIN)
    else:
        _warn_of_degrees(scope, angle)
        angle = in_unit_of(scope, angle, literal(0.0, NUMBER, Offsets(0, 0)), "")
    return _applied(scope, node, [angle], PLAIN)


def _warn_of_degrees(scope: HandlerScope, angle: Value) -> None:
    """No one writes more than a full turn in radians with so few decimals."""
    number = angle.number
    if angle.ty.unit == PLAIN and number and math.tau < abs(number) == abs(round(number, 2)):
        message = f"this plain number, {number:g}, is taken as an angle in radians"
        scope.warn(Code.PLAIN_NUMBER, angle.expr, message, help=f"write `{number:g} degrees`")


def _difference(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    at = Offsets(node.start, node.end)
    if {argument.ty.kind for argument in arguments} - {Kind.UNKNOWN} == {Kind.POSITION}:
        start, end = arguments
        return binary(scope, "distance", start, end, Ty(Kind.NUMBER, unit=METRE), at)
    left, right = _numbers(scope, node, arguments)
    return difference(scope, left, right, at)


def _reduced(node: nodes.Call, name: str, source: Value, ty: Ty, *rest: Value) -> Value:
    exprs = tuple(value.expr for value in rest)
    return Value(ir.Reduce(ty.runtime, node.start, node.end, name, many(source).expr, exprs), ty)


def _count(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    (source,) = arguments
    if source.ty.kind is Kind.TRUTH:
        return _reduced(node, "sum", counted(source), NUMBER)
    return _reduced(node, "count", source, NUMBER)


def _summary(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    name = node.function.text
    source = number(scope, counted(arguments[0]), f"`{name}`")
    shares = [plain(scope, share, f"`{name}`") for share in arguments[1:]]
    layers = frozenset() if name == "sum" else source.ty.percent_layers
    ty = Ty(
        Kind.NUMBER, unit=source.ty.unit, percent_layers=layers, like_percent=source.ty.like_percent
    )
    result = _reduced(node, name, source, ty, *shares)
    result.origin = source.origin
    return result


def _member(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    (source,) = arguments
    if source.ty.kind is Kind.TEXT or source.unknown:
        ty = source.ty.shaped(Shape.ONE)
        return rebuilt(source, _reduced(node, node.function.text, source, ty).expr, ty)
    result = _summary(scope, node, arguments)
    return coercion.unary("truth", result, TRUTH) if source.ty.kind is Kind.TRUTH else result


def _debug(scope: HandlerScope, node: nodes.Call, arguments: list[Value]) -> Value:
    scope.effects += 1
    values = [one(each) if each.ty.shape is Shape.VIRTUAL else each for each in arguments]
    units = (each.ty.shown_unit for each in values)
    ty = values[0].ty if len(values) == 1 else NUMBER
    exprs = tuple(value.expr for value in values)
    expr = ir.Debug(ty.runtime, node.start, node.end, exprs, tuple(units))
    return rebuilt(values[0], expr, ty) if len(values) == 1 else Value(expr, ty)


_RULES: dict[Rule, Callable[[HandlerScope, nodes.Call, list[Value]], Value]] = {
    Rule.SAME_UNIT: _same_unit,
    Rule.ROUNDING: _same_unit,
    Rule.LOGARITHM: _logarithm,
    Rule.EXPONENT: _exponent,
    Rule.ROOT: _root,
    Rule.ANGLE: _angle,
    Rule.DIFFERENCE: _difference,
    Rule.COUNT: _count,
    Rule.SUMMARY: _summary,
    Rule.MEMBER: _member,
    Rule.DEBUG: _debug,
}
