"""Chains of operators, and the operators that do arithmetic or join values."""

import math
from fractions import Fraction

from ecolang.core.diagnostics import Code
from ecolang.josh.inference import coercion, unit_traps
from ecolang.josh.inference.coercion import (
    binary,
    both_numbers,
    kinds_differ,
    many,
    number,
    rebuilt,
    truth,
)
from ecolang.josh.inference.comparisons import compare, warn_of_mixed_logic
from ecolang.josh.inference.conversion import along, common_unit, in_unit_of, route
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import (
    NUMBER,
    TEXT,
    TRUTH,
    Offsets,
    Ty,
    Value,
    are_percentages,
    literal,
    unknown,
)
from ecolang.josh.model.summary import ungrouped
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PERCENT, PLAIN, Power, Unit, is_plain, product, show

_LOGIC = ("and", "or", "xor")
_LINKS_PER_STATEMENT = 24
_GREATEST_POWER = 1000


def check_chain(scope: HandlerScope, node: nodes.Chain) -> Value:
    level = node.operators[0].text
    if level in _LOGIC:
        warn_of_mixed_logic(scope, node)
    if level in ("*", "/"):
        scope.factors.update((each.start, each.end) for each in map(ungrouped, node.operands))
    value = _left_to_right(scope, node)
    if level in ("*", "/") and (node.start, node.end) not in scope.factors:
        unit_traps.warn_of_uncancelled_units(scope, value, node)
    if level == "^":
        unit_traps.warn_of_power_after_unit(scope, node)
    return value


def _left_to_right(scope: HandlerScope, node: nodes.Chain) -> Value:
    are_choices = (node.start, node.end) in scope.choices
    guard, scaling, clock = scope.guard, scope.scaling, scope.clock_reads
    spilled: list[ir.Statement] = []
    left = scope.check(node.operands[0])
    for index, operator in enumerate(node.operators, 1):
        operand, sign = node.operands[index], operator.text
        if sign in ("and", "or"):
            scope.guard_with(clock)
        scope.scaling = sign in ("*", "/")
        right, at = scope.check(operand), Offsets(node.start, operand.end)
        if sign == "^":
            unit_traps.warn_of_unit_in_exponent(scope, right, operand)
        if are_choices and left.ty.kind is Kind.TEXT:
            left = many(left)
        left = apply(scope, sign, left, right, at)
        if index % _LINKS_PER_STATEMENT == 0 and scope.entity and left.number is None:
            # A long sum is cut into statements, so that nothing has to recurse through it.
            spilled.append(let := ir.Let(scope.new_slot(), left.expr))
            left = rebuilt(
                left, ir.Local(left.expr.type, node.start, operand.end, let.slot), left.ty
            )
    scope.guard, scope.scaling = guard, scaling
    if spilled:
        statements = (*spilled, ir.Return(left.expr))
        return rebuilt(left, ir.Block(left.expr.type, node.start, node.end, statements), left.ty)
    return left


def apply(scope: HandlerScope, sign: str, left: Value, right: Value, at: Offsets) -> Value:
    if sign in ("+", "-"):
        if Kind.ENTITY in (left.ty.kind, right.ty.kind):
            return _set_operation(scope, sign, left, right, at)
        return _sum(scope, sign, left, right, at)
    if sign in ("*", "/"):
        return _product(scope, sign, left, right, at)
    if sign == "^":
        return _power(scope, left, right, at)
    if sign == "|":
        return _join(scope, left, right, at)
    if sign in _LOGIC:
        return binary(scope, sign, truth(scope, left), truth(scope, right), TRUTH, at)
    return compare(scope, sign, left, right, at)


def check_negate(scope: HandlerScope, node: nodes.Negate) -> Value:
    operand = number(scope, scope.check(node.operand), "`-`")
    negated = coercion.unary("-", operand, operand.ty, node)
    return rebuilt(operand, negated.expr, negated.ty)


def _sum(scope: HandlerScope, sign: str, left: Value, right: Value, at: Offsets) -> Value:
    if sign == "+" and left.ty.kind is right.ty.kind is Kind.TEXT:
        return scope.error(Code.TYPE_MISMATCH, at, "text is joined with `|`, not with `+`")
    if left.unknown and right.unknown:
        return unknown(at)
    left, right = both_numbers(scope, sign, left, right)
    left, right = unit_traps.without_stray_rate(scope, left, right)
    wording = "add {right} to {left}" if sign == "+" else "subtract {right} from {left}"
    (first, second), unit = common_unit(scope, (left, right), wording)
    ty = Ty(Kind.NUMBER, unit=unit, like_percent=are_percentages((left, right)))
    result = binary(scope, sign, first, second, ty, at)
    result.origin = left.origin if left.ty.unit == unit else right.origin
    result.bare = left.bare and right.bare
    result.lenient = left.lenient != right.lenient and (left.bare or right.bare)
    return result


def _product(scope: HandlerScope, sign: str, left: Value, right: Value, at: Offsets) -> Value:
    left, right = both_numbers(scope, sign, left, right)
    first, second = left.ty.unit, right.ty.unit
    if first is None or second is None:
        return binary(scope, sign, left, right, Ty(Kind.NUMBER, unit=None), at)
    unit = product([(first, 1), (second, 1 if sign == "*" else -1)])
    is_share = first == PERCENT and (right.bare or (sign == "*" and second == PERCENT))
    if is_share or (sign == "*" and left.bare and second == PERCENT):
        unit = PERCENT
    result = binary(scope, sign, left, right, Ty(Kind.NUMBER, unit=unit), at)
    result.origin = left.origin if first == unit else right.origin if second == unit else None
    result.bare = left.bare and right.bare
    return _cancel(scope, result, unit) if len(unit) > 1 else result


def _cancel(scope: HandlerScope, value: Value, unit: Unit) -> Value:
    """Kilometres over metres is a plain number, and a yearly rate times months has no time."""
    for name, power in unit:
        for other, other_power in unit:
            if power * other_power < 0:
                simpler = product([(unit, 1), (((name, 1),), -power), (((other, 1),), power)])
                if steps := route(scope, unit, simpler):
                    return _cancel(scope, along(value, steps, simpler), simpler)
    return value


def _power(scope: HandlerScope, left: Value, right: Value, at: Offsets) -> Value:
    left, right = both_numbers(scope, "^", left, right)
    unit, power = left.ty.unit, _as_fraction(right.number)
    if unit is not None and is_plain(unit):
        unit = PLAIN
    elif unit is not None and power is not None:
        unit = product([(unit, power)])
    elif unit is not None and right.ty.unit is not None:
        why = "can change" if right.number is None else "is very large"
        message = f"the power {why}, so this is taken as a plain number, not as {show(unit)}"
        advice = "to keep the unit, use a number, a setting or an attribute without an event"
        scope.warn(Code.PLAIN_NUMBER, left.expr, message, help=advice)
        unit = PLAIN
    else:
        unit = None
    return binary(scope, "^", left, right, Ty(Kind.NUMBER, unit=unit), at)


def _as_fraction(power: float | None) -> Power | None:
    if power is None or not abs(power) <= _GREATEST_POWER:
        return None
    if power.is_integer():
        return int(power)
    simple = Fraction(power).limit_denominator(1000)
    return simple if math.isclose(simple, power, rel_tol=1e-9) else Fraction(repr(power))


def _set_operation(scope: HandlerScope, sign: str, left: Value, right: Value, at: Offsets) -> Value:
    if {left.ty.kind, right.ty.kind} - {Kind.ENTITY, Kind.UNKNOWN}:
        wording = "add {right} to {left}" if sign == "+" else "subtract {right} from {left}"
        advice = "for how many there are, write `count(…)`; to add agents, `create` them"
        return kinds_differ(scope, left, right, wording, advice)
    return _combine("union" if sign == "+" else "without", left, right, at)


def _combine(operator: str, left: Value, right: Value, at: Offsets) -> Value:
    parts = [left] if operator == "without" else [left, right]
    typed = [part.ty for part in parts if not part.unknown]
    if not typed:
        return unknown(at)
    species = frozenset().union(*(ty.species for ty in typed))
    afar = all(ty.seen_afar for ty in typed)
    ty = Ty(typed[0].kind, Shape.MANY, typed[0].unit, species, afar)
    expr = ir.Combine(ty.runtime, *at, operator, many(left).expr, many(right).expr)
    time = parts[0].time if parts[0].time is parts[-1].time else Time.CURRENT
    fresh = all(part.fresh for part in parts)
    texts = None if left.texts is None or right.texts is None else left.texts + right.texts
    return Value(expr, ty, left.origin, fresh=fresh, time=time, texts=texts)


def _join(scope: HandlerScope, left: Value, right: Value, at: Offsets) -> Value:
    kinds = {left.ty.kind, right.ty.kind} - {Kind.UNKNOWN}
    is_collection = len(kinds) == 1 and Shape.MANY in (left.ty.shape, right.ty.shape)
    if Kind.TEXT in kinds and not is_collection and not kinds & {Kind.ENTITY, Kind.POSITION}:
        return join_text(scope, left, right, at)
    if len(kinds) > 1:
        return kinds_differ(scope, left, right, "join {left} with {right}")
    if kinds == {Kind.NUMBER}:
        (left, right), unit = common_unit(scope, (left, right), "join {left} with {right}")
        left, right = along(left, (), unit), along(right, (), unit)
    return _combine("concat", left, right, at)


def join_text(scope: HandlerScope, left: Value, right: Value, at: Offsets) -> Value:
    first, second = _known_text(left), _known_text(right)
    if first is not None and second is not None:
        return literal(first + second, TEXT, at)
    return binary(scope, "join", coercion.text(left), coercion.text(right), TEXT, at)


def _known_text(value: Value) -> str | None:
    if isinstance(value.expr, ir.Literal) and isinstance(value.expr.value, str):
        return value.expr.value
    number = value.number
    is_whole = number is not None and number.is_integer() and abs(number) < 1e15
    return str(int(number)) if number is not None and is_whole else None


def plain(scope: HandlerScope, value: Value, needed_by: str) -> Value:
    """One plain number, such as how many to create."""
    return unitless(scope, coercion.one(number(scope, coercion.counted(value), needed_by)))


def unitless(scope: HandlerScope, value: Value) -> Value:
    return in_unit_of(scope, value, literal(0.0, NUMBER, Offsets(0, 0)), "")
