"""Checks distributions, by the roles that their table gives their parameters."""

from collections.abc import Sequence

from ecolang.josh.builtins.distributions import DISTRIBUTIONS, Family, Role
from ecolang.josh.inference.coercion import elementwise, number, one, widest
from ecolang.josh.inference.conversion import common_unit
from ecolang.josh.inference.operators import unitless
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import Located, Ty, Value
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PERCENT, PLAIN, Unit


def check_distribution(scope: HandlerScope, node: nodes.Distribution) -> Value:
    parameters = [scope.check(parameter) for parameter in node.parameters]
    return distribution(scope, DISTRIBUTIONS[node.family], parameters, node)


def distribution(
    scope: HandlerScope, family: Family, parameters: Sequence[Value], at: Located
) -> Value:
    """The distribution with these parameters, which come in the order of its table."""
    numbers = [number(scope, parameter, f"`{family.name}`") for parameter in parameters]
    if widest(numbers) is Shape.MANY and (at.start, at.end) in scope.per_member:
        values, unit = _in_their_units(scope, family, numbers)

        def build(type: Type, exprs: list[ir.Expr]) -> ir.Expr:
            return ir.DrawEach(type, at.start, at.end, family.name, tuple(exprs))

        return elementwise(scope, at, Ty(Kind.NUMBER, unit=unit), values, build)
    scope.picked_parameters += widest(numbers) is Shape.MANY
    values, unit = _in_their_units(scope, family, [one(each) for each in numbers])
    ty = Ty(Kind.NUMBER, Shape.VIRTUAL, unit)
    exprs = tuple(value.expr for value in values)
    return Value(ir.Distribution(ty.runtime, at.start, at.end, family.name, exprs), ty)


def _in_their_units(
    scope: HandlerScope, family: Family, given: list[Value]
) -> tuple[list[Value], Unit | None]:
    """The converted parameters, and the unit of the draws."""
    roles = {parameter.role for parameter in family.parameters}
    if Role.LEVEL not in roles:
        values = [unitless(scope, value) for value in given]
        is_percentage = roles == {Role.SHARE} and given[0].ty.unit == PERCENT
        return values, PERCENT if is_percentage else PLAIN
    if Role.SPREAD not in roles:
        return common_unit(scope, given, "draw from {left} to {right}")
    # The rightmost unit is preferred, and the draws should be in that of the mean.
    wording = "draw with a mean in {right} and a spread in {left}"
    values, unit = common_unit(scope, given[::-1], wording)
    return values[::-1], unit
