"""Brings values to one unit, with every conversion made explicit."""

from collections.abc import Sequence

from ecolang.josh.inference import mismatch
from ecolang.josh.inference.coercion import folded, rebuilt
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Converted
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import NUMBER, Value
from ecolang.josh.program import expressions as ir
from ecolang.josh.units.algebra import PERCENT, PLAIN, Unit, is_plain
from ecolang.josh.units.known import known
from ecolang.josh.units.table import Route

_SHARES = ((("ratio", 1),), (("fraction", 1),))


def route(scope: HandlerScope, source: Unit, target: Unit) -> Route | None:
    if source == target or (is_plain(source) and is_plain(target)):
        return ()
    return scope.ask(Queries.route, source, target, scope.context)


def formula(steps: Route) -> ir.Expr:
    plain = NUMBER.runtime
    result: ir.Expr = ir.Input(plain, 0, 0)
    for step in steps:
        if isinstance(step, float):
            result = ir.Binary(plain, 0, 0, "*", result, ir.Literal(plain, 0, 0, step))
        else:
            result = step if isinstance(result, ir.Input) else ir.Convert(plain, 0, 0, result, step)
    return result


def along(value: Value, steps: Route, unit: Unit | None) -> Value:
    """The value taken along a route, and labelled with the unit where that ends."""
    if not steps and (value.unknown or value.ty.unit == unit):
        return value
    expr = value.expr
    if steps:
        expr = folded(ir.Convert(expr.type, expr.start, expr.end, expr, formula(steps)), [value])
    layers = value.ty.percent_layers if is_plain(unit) and not steps else frozenset()
    return rebuilt(value, expr, value.ty._replace(unit=unit, percent_layers=layers))


def common_unit(
    scope: HandlerScope, values: Sequence[Value], wording: str
) -> tuple[list[Value], Unit | None]:
    """Converts to the rightmost unit that all can reach. None if there is none, or it is unknown.

    `wording` finishes `cannot …`, with `{left}` and `{right}` for the two units.
    """
    units = [value.ty.unit for value in values]
    if units.count(units[0]) == len(units):
        return list(values), units[0]
    targets = list(dict.fromkeys(unit for unit in reversed(units) if unit is not None))
    if all(map(is_plain, targets)):
        if None in units:
            return list(values), None
        shown_as_shares = all(value.bare or value.ty.unit == PERCENT for value in values)
        return list(values), PERCENT if shown_as_shares else PLAIN
    for adopting in (False, True):
        for target in targets:
            routes = [_route_of(scope, unit, target, adopting) for unit in units]
            if None not in routes:
                model = values[len(units) - 1 - units[::-1].index(target)]
                return [
                    _arrive(scope, value, steps or (), model, leftward=target != targets[0])
                    for value, steps in zip(values, routes, strict=True)
                ], target
    left, right = _clashing_pair(
        scope, [each for each in values if each.ty.unit and not _plain(each)]
    )
    mismatch.units_differ(scope, left, right, wording)
    return list(values), None


def in_unit_of(scope: HandlerScope, value: Value, model: Value, wording: str) -> Value:
    """Converts in one direction only, to the unit of `model`."""
    source, target = value.ty.unit, model.ty.unit
    if source is None or target is None or source == target:
        return value
    steps = route(scope, source, target)
    if steps is not None:
        return _arrive(scope, value, steps, model, leftward=False)
    if is_plain(source):
        return _arrive(scope, value, (), model, leftward=False)
    if is_plain(target):
        mismatch.unit_dropped(scope, value, model)
    else:
        mismatch.units_differ(scope, model, value, wording, one_way=True)
    return along(value, (), target)


def _plain(value: Value) -> bool:
    return is_plain(value.ty.unit)


def _route_of(
    scope: HandlerScope, source: Unit | None, target: Unit, adopting: bool
) -> Route | None:
    if source is None:
        return ()
    found = route(scope, source, target)
    return () if found is None and adopting and is_plain(source) else found


def _arrive(scope: HandlerScope, value: Value, steps: Route, model: Value, leftward: bool) -> Value:
    target = model.ty.unit
    if steps and target is not None:
        scope.record.conversions.append(
            Converted(value.expr.start, value.expr.end, target, leftward)
        )
    elif _plain(value) and not is_plain(target):
        excused = value.number == 0 or model.lenient or (value.lenient and _is_time(target))
        # Numbers above 1 are left to `percent-or-fraction`, which warns once for them all.
        excused = excused or (value.number is not None and target in _SHARES)
        if not excused:
            mismatch.plain_number(scope, value, model)
    return along(value, steps, target)


def _is_time(unit: Unit | None) -> bool:
    """A simulation's own `year` is often a plain number, and still meant in years."""
    found = known(unit or PLAIN)
    return found is not None and found.quantity == "time"


def _clashing_pair(scope: HandlerScope, values: list[Value]) -> tuple[Value, Value]:
    """Two values that cannot meet, so that the odd one out is among them."""

    def meet(first: Value, second: Value) -> bool:
        units = first.ty.unit or PLAIN, second.ty.unit or PLAIN
        return route(scope, *units) is not None or route(scope, *reversed(units)) is not None

    pairs = ((values[0], other) for other in values[1:] if not meet(values[0], other))
    different = (each for each in values if each.ty.unit != values[-1].ty.unit)
    return next(pairs, None) or (next(different, values[0]), values[-1])
