"""The built-in functions, and the forms `limit` and `map`."""

from ecolang.core.diagnostics import Code, Fix, Safety
from ecolang.core.suggest import misspelt
from ecolang.josh.inference import coercion
from ecolang.josh.inference.coercion import elementwise, many, number, one, truth
from ecolang.josh.inference.conversion import common_unit
from ecolang.josh.inference.operators import binary, difference
from ecolang.josh.inference.record import Sought
from ecolang.josh.inference.scope import Scope
from ecolang.josh.inference.values import NUMBER, Stretch, Ty, Value, unknown
from ecolang.josh.model.summary import dotted, ungrouped
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Curve
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk
from ecolang.josh.units.algebra import METRE, PLAIN, unit_label

REDUCTIONS = ("count", "sum", "mean", "std", "min", "max")
_KEEP_UNIT = ("abs", "round", "ceil", "floor")
_DROP_UNIT = ("ln", "log10")
FUNCTIONS = (*REDUCTIONS, *_KEEP_UNIT, *_DROP_UNIT, "difference", "debug")
METHODS = {
    "linear": (Curve.LINEAR, None),
    "quadratic": (Curve.PEAK, Curve.TROUGH),
    "sigmoid": (Curve.RISING, Curve.FALLING),
    "logarithmically": (Curve.LOGARITHMIC, None),
    "exponentially": (Curve.EXPONENTIAL, None),
}
"""Each with its curve, and the curve that `(false)` gives."""
_SPELLINGS = {
    "linearly": "linear",
    "linearlly": "linear",
    "quadratically": "quadratic",
    "sigmoidally": "sigmoid",
    "sigmoidal": "sigmoid",
    "logarithmic": "logarithmically",
    "exponential": "exponentially",
}
_ELSEWHERE = {
    "sqrt": "for a square root, write `x ^ 0.5`",
    "exp": "for e to a power, write `2.718281828 ^ x`",
    "pow": "for a power, write `x ^ y`",
    "log": "the logarithms are `ln` and `log10`",
    "median": "the summaries are `mean`, `std`, `min`, `max`, `sum` and `count`",
    "average": "write `mean`",
    "avg": "write `mean`",
    "sd": "write `std`",
    "length": "write `count`",
    "len": "write `count`",
    **dict.fromkeys(("sin", "cos", "tan"), "Josh has no trigonometry; `map` gives smooth curves"),
    **dict.fromkeys(("runif", "random"), "to draw, write `sample uniform from 0 to 1`"),
    "rnorm": "to draw, write `sample normal with mean of 0 std of 1`",
    "ifelse": "a choice reads `a if condition else b`",
}


def check_call(scope: Scope, node: nodes.Call) -> Value:
    name = node.function.text
    reducing, scope.reducing = scope.reducing, scope.reducing or name in REDUCTIONS
    arguments = [scope.check(argument) for argument in node.arguments]
    scope.reducing = reducing
    if name not in FUNCTIONS:
        advice = _ELSEWHERE.get(name, "the functions are " + ", ".join(FUNCTIONS))
        message = f"there is no function named `{name}`"
        known = () if name in _ELSEWHERE else FUNCTIONS
        scope.report(misspelt(scope.span(node.function), name, message, known, otherwise=advice))
        return unknown(node)
    if name == "debug":
        return _debug(scope, node, arguments)
    if len(arguments) != (2 if name == "difference" else 1):
        return _wrong_count(scope, node)
    if name == "difference":
        return _difference(scope, node, *arguments)
    if name in REDUCTIONS:
        return _reduce(scope, node, arguments[0])
    operand = number(scope, arguments[0], f"`{name}`")
    ty = Ty(Kind.NUMBER, unit=operand.ty.unit if name in _KEEP_UNIT else PLAIN)
    result = coercion.unary(name, operand, ty, node)
    result.origin = operand.origin if name in _KEEP_UNIT else None
    return result


def _wrong_count(scope: Scope, node: nodes.Call) -> Value:
    name, given = node.function.text, len(node.arguments)
    wanted = "two values" if name == "difference" else "one value"
    advice = f"join several values into one collection: `{name}(a | b)`"
    return scope.error(
        Code.WRONG_ARGUMENTS,
        node,
        f"`{name}` takes {wanted}, but is given {given or 'none'}",
        help=advice if name in REDUCTIONS and given > 1 else "",
    )


def _reduce(scope: Scope, node: nodes.Call, source: Value) -> Value:
    name, ty = node.function.text, NUMBER
    if name != "count":
        source = number(scope, coercion.counted(source), f"`{name}`")
        ty = Ty(Kind.NUMBER, unit=source.ty.unit)
    elif source.ty.kind is Kind.TRUTH and source.ty.shape is not Shape.ONE:
        _warn_of_counted_condition(scope, node.arguments[0])
    expr = ir.Reduce(ty.runtime, node.start, node.end, name, many(source).expr)
    return Value(expr, ty, None if name == "count" else source.origin)


def _warn_of_counted_condition(scope: Scope, condition: nodes.Expression) -> None:
    fixes: tuple[Fix, ...] = ()
    members = (node for node in walk(condition) if isinstance(node, nodes.Member))
    for words in map(dotted, members):
        if len(words) > 1 and words[-2].text not in ("current", "prior", "here", "meta"):
            collection = scope.text(Stretch(words[0].start, words[-2].end))
            start, end = condition.start, condition.end
            edits = (start, start, f"{collection}["), (end, end, "]")
            fixes = (scope.fix("Count only those for which it holds", Safety.UNSAFE, *edits),)
            break
    scope.warn(
        Code.COUNT_OF_CONDITION,
        condition,
        "this counts every member, whether the condition holds for it or not",
        help="filter first, as in `count(Trees[Trees.height > 2 m])`",
        fixes=fixes,
    )


def _difference(scope: Scope, node: nodes.Call, left: Value, right: Value) -> Value:
    at = Stretch(node.start, node.end)
    kinds = {left.ty.kind, right.ty.kind} - {Kind.UNKNOWN}
    if kinds == {Kind.POSITION}:
        return binary(scope, "distance", left, right, Ty(Kind.NUMBER, unit=METRE), at)
    left, right = (number(scope, value, "`difference`") for value in (left, right))
    return difference(scope, left, right, at)


def _debug(scope: Scope, node: nodes.Call, arguments: list[Value]) -> Value:
    scope.effects += 1
    values = [one(each) if each.ty.shape is Shape.VIRTUAL else each for each in arguments]
    units = (unit_label(each.ty.unit) for each in values)
    ty = values[0].ty if len(values) == 1 else NUMBER
    exprs = tuple(value.expr for value in values)
    expr = ir.Debug(ty.runtime, node.start, node.end, exprs, tuple(units))
    return coercion.rebuilt(values[0], expr, ty) if len(values) == 1 else Value(expr, ty)


def check_limit(scope: Scope, node: nodes.Limit) -> Value:
    parts = [part for part in (node.value, node.low, node.high) if part is not None]
    given = [number(scope, scope.check(part), "`limit`") for part in parts]
    values, unit = common_unit(scope, given, "limit {left} to a range in {right}")

    def build(type: Type, exprs: list[ir.Expr]) -> ir.Expr:
        low, high = exprs[1] if node.low else None, exprs[-1] if node.high else None
        return ir.Limit(type, node.start, node.end, exprs[0], low, high)

    result = elementwise(scope, node, Ty(Kind.NUMBER, unit=unit), values, build)
    result.origin = given[0].origin if given[0].ty.unit == unit else None
    return result


def check_map(scope: Scope, node: nodes.Map) -> Value:
    parts = (node.value, node.from_low, node.from_high, node.to_low, node.to_high)
    given = [number(scope, scope.check(part), "`map`") for part in parts]
    domain, _ = common_unit(scope, given[:3], "map {left} from a range in {right}")
    range_, unit = common_unit(scope, given[3:], "make a range from {left} to {right}")
    curves, switch = _curves(scope, node)

    def build(type: Type, exprs: list[ir.Expr]) -> ir.Expr:
        value, from_low, from_high, to_low, to_high = exprs
        maps = tuple(
            ir.Map(type, node.start, node.end, value, from_low, from_high, to_low, to_high, curve)
            for curve in curves
        )
        return ir.Choose(type, node.start, node.end, (switch,), maps) if switch else maps[0]

    return elementwise(scope, node, Ty(Kind.NUMBER, unit=unit), [*domain, *range_], build)


def _curves(scope: Scope, node: nodes.Map) -> tuple[list[Curve], ir.Expr | None]:
    """One curve, or two and the condition under which the first applies."""
    method = node.method
    if method is None:
        return [Curve.LINEAR], None
    scope.look_up(method, Sought.METHOD)
    name = _SPELLINGS.get(method.text, method.text)
    if name not in METHODS:
        message = f"`map` has no method named `{method.text}`"
        advice = "the methods are linear, quadratic, sigmoid, logarithmically and exponentially"
        scope.report(
            misspelt(
                scope.span(method),
                method.text,
                message,
                [*METHODS, "linearly", "quadratically", "sigmoidally"],
                otherwise=advice,
            )
        )
        return [Curve.LINEAR], None
    usual, reverse = METHODS[name]
    if node.argument is None:
        return [usual], None
    argument = scope.check(ungrouped(node.argument))
    if reverse and argument.ty.kind in (Kind.TRUTH, Kind.NUMBER):
        switch = one(truth(scope, argument)).expr
        if isinstance(switch, ir.Literal):
            return [usual if switch.value else reverse], None
        return [usual, reverse], switch
    if not argument.unknown:
        takes = "`true` or `false`" if reverse else "nothing in brackets"
        scope.error(Code.WRONG_ARGUMENTS, node.argument, f"`{method.text}` takes {takes}")
    return [usual], None
