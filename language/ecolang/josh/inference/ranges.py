"""The forms `limit` and `map`."""

from ecolang.core.diagnostics import Code
from ecolang.core.suggest import misspelt
from ecolang.josh.inference.coercion import elementwise, number, one, truth
from ecolang.josh.inference.conversion import common_unit
from ecolang.josh.inference.percent_layers import on_the_scale_of_layers
from ecolang.josh.inference.record import Sought
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import Ty, Value, are_percentages
from ecolang.josh.model.summary import ungrouped
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Curve
from ecolang.josh.program.types import Kind, Type
from ecolang.josh.syntax import nodes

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


def check_limit(scope: HandlerScope, node: nodes.Limit) -> Value:
    parts = [part for part in (node.value, node.low, node.high) if part is not None]
    given = [number(scope, scope.check(part), "`limit`") for part in parts]
    given = on_the_scale_of_layers(scope, given)
    values, unit = common_unit(scope, given, "limit {left} to a range in {right}")

    def build(type: Type, exprs: list[ir.Expr]) -> ir.Expr:
        low, high = exprs[1] if node.low else None, exprs[-1] if node.high else None
        return ir.Limit(type, node.start, node.end, exprs[0], low, high)

    like_percent = are_percentages(given) or (node.high is not None and are_percentages(given[1:]))
    layers = values[0].ty.percent_layers
    ty = Ty(Kind.NUMBER, unit=unit, percent_layers=layers, like_percent=like_percent)
    result = elementwise(scope, node, ty, values, build)
    result.origin = given[0].origin if given[0].ty.unit == unit else None
    return result


def check_map(scope: HandlerScope, node: nodes.Map) -> Value:
    parts = (node.value, node.from_low, node.from_high, node.to_low, node.to_high)
    given = [number(scope, scope.check(part), "`map`") for part in parts]
    domain = on_the_scale_of_layers(scope, given[:3])
    domain, _ = common_unit(scope, domain, "map {left} from a range in {right}")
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


def _curves(scope: HandlerScope, node: nodes.Map) -> tuple[list[Curve], ir.Expr | None]:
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
