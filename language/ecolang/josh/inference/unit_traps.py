"""Warns of arithmetic on units that has a plausible reading other than the one that runs."""

import math
from collections.abc import Iterator
from itertools import permutations

from ecolang.core.diagnostics import Code, Fix, Safety
from ecolang.josh.inference import mismatch
from ecolang.josh.inference.conversion import along
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import Located, Offsets, Value
from ecolang.josh.model.summary import ungrouped
from ecolang.josh.model.unit_stanzas import written
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PLAIN, Unit, is_plain, product, show
from ecolang.josh.units.known import dimension_ratio, known, known_name, spoken
from ecolang.josh.units.table import BUILT_IN


def warn_of_power_after_unit(scope: HandlerScope, node: nodes.Chain) -> None:
    """`100 m^2` raises the 100 too, and so does `100 as m^2`."""
    base, power = node.operands[:2]
    if not isinstance(base, nodes.Number | nodes.Cast) or not isinstance(power, nodes.Number):
        return
    unit = scope.record.types[base.start, base.end].unit
    if base.unit is None or unit is None or is_plain(unit) or power.unit or power.value == 1:
        return
    if isinstance(base, nodes.Number) and base.value in (0, 1):
        return
    name, exponent = base.unit.text, scope.text(power)
    raised = f'"{name}^{exponent}"' if name.isidentifier() else f'"({name})^{exponent}"'
    unit_start = base.unit.start - (base.unit.end < base.end)  # A quote may stand before it.
    meant = scope.text(Offsets(base.start, unit_start)) + raised
    brackets = (base.start, base.start, "("), (base.end, base.end, ")")
    scope.warn(
        Code.AMBIGUOUS_POWER,
        Offsets(base.start, power.end),
        f"this power raises the number too, not only the unit `{name}`{_worked_out(base, power)}",
        help=f"for the unit alone, write `{meant}`; for both, `({scope.text(base)})^{exponent}`",
        fixes=(
            scope.fix("Raise only the unit", Safety.UNSAFE, (unit_start, power.end, raised)),
            scope.fix("Raise the number too", Safety.UNSAFE, *brackets),
        ),
    )


def _worked_out(base: nodes.Number | nodes.Cast, power: nodes.Number) -> str:
    if isinstance(base, nodes.Cast):
        return ""
    try:
        return f", so {base.value:,.12g} becomes {math.pow(base.value, power.value):,.12g}"
    except (ValueError, OverflowError):
        return ""


def warn_of_uncancelled_units(scope: HandlerScope, value: Value, node: nodes.Chain) -> None:
    """`25 cm / 1 m` is 25 if nothing converts the two. `node` is a whole product."""
    unit = value.ty.unit
    pair = _uncancelled_pair(unit)
    if unit is None or pair is None or _is_conversion_factor(value):
        return
    # A factor that is in such a unit already was written so on purpose, or has had its warning.
    factors = [scope.record.types[each.start, each.end].unit for each in _factors(node)]
    if pair in map(_uncancelled_pair, factors) or _is_basal_area(unit, factors):
        return
    source, target = pair
    if not mismatch.cannot_meet(scope, ((source, 1),), _like(source, target)):
        return
    help, fixes = mismatch.missing_conversion(scope, ((source, 1),), _like(source, target))
    message = f"`{source}` and `{target}` do not cancel, since nothing converts one to the other, "
    message += f"so this is in `{show(unit)}`"
    unsafe = tuple(fix._replace(safety=Safety.UNSAFE) for fix in fixes)
    scope.warn(Code.UNCONVERTED_UNITS, node, message, help=help, fixes=unsafe)
    scope.unconverted[unit] = scope.record.diagnostics[-1]


def _uncancelled_pair(unit: Unit | None) -> tuple[str, str] | None:
    """Two well-known units, unlike in size, that a conversion would cancel altogether.

    Nobody expects that of a timber volume in `m^3 / ha`.
    """
    pairs = [
        (name, other)
        for (name, power), (other, other_power) in permutations(unit or PLAIN, 2)
        if (ratio := dimension_ratio(name, other))
        and ratio >= 1
        and power * ratio + other_power == 0
        and known_name(name) != known_name(other)
    ]
    # A conversion is best declared for the unit that is not built in.
    return min(pairs, key=lambda pair: pair[0] in BUILT_IN, default=None)


def _is_basal_area(unit: Unit, factors: list[Unit | None]) -> bool:
    """Foresters divide square metres by hectares, and mean them to stay so."""
    return unit == (("ha", -1), ("m", 2)) and (("ha", 1),) in factors


def _like(name: str, other: str) -> Unit:
    """The power of `other` that measures what `name` does."""
    return product([(((other, 1),), dimension_ratio(name, other) or 1)])


def _is_conversion_factor(value: Value) -> bool:
    """Whether it is a constant such as `365 days / 1 year`, which is written to convert by."""
    size = 1.0
    for name, power in value.ty.unit or PLAIN:
        facts = known_name(name)
        size *= facts.scale ** float(power) if facts and abs(float(power)) < 9 else math.nan
    return value.number is not None and math.isclose(value.number * size, 1, rel_tol=0.02)


def _factors(node: nodes.Expression) -> Iterator[nodes.Expression]:
    node = ungrouped(node)
    if isinstance(node, nodes.Chain) and node.operators[0].text in ("*", "/"):
        for operand in node.operands:
            yield from _factors(operand)
    else:
        yield node


def warn_of_unit_in_exponent(scope: HandlerScope, power: Value, node: nodes.Expression) -> None:
    unit = power.ty.unit
    if unit is None or is_plain(unit) or unit in scope.unconverted or _cancels_but_for_names(unit):
        return
    if len(unit) > 1 and mismatch.may_convert_elsewhere(scope):
        return
    one = f"1 {written(show(unit))}"
    is_sum = isinstance(node, nodes.Chain | nodes.Conditional)
    opening, closing = ("((", f") / {one})") if is_sum else ("(", f" / {one})")
    edits = (node.start, node.start, opening), (node.end, node.end, closing)
    scope.warn(
        Code.UNCONVERTED_UNITS,
        node,
        f"this exponent is in {spoken(unit)}, so the result depends on the choice of unit",
        help=f"an exponent is a plain number; if this one is meant, divide it by `{one}`",
        fixes=(scope.fix(f"Divide by `{one}`", Safety.UNSAFE, *edits),),
    )


def _cancels_but_for_names(unit: Unit) -> bool:
    """Whether it is one unit over another spelling of itself, such as `years / year`."""
    if len(unit) != 2 or unit[0][1] != -unit[1][1]:
        return False
    first, second = (known_name(name) for name, _ in unit)
    return first is not None and first == second


def without_stray_rate(scope: HandlerScope, left: Value, right: Value) -> tuple[Value, Value]:
    """The terms of a sum. In `N + N * 5% / year` it is the rate that is wrong, and not `N`."""
    for amount, rate in ((left, right), (right, left)):
        period = _period(amount, rate)
        if period is None or amount.bare or amount.number == 0:
            continue
        one = f"1 {written(show(period))}"
        advice = f"for the change in one step, multiply it by the step's length: `* {one}`"
        fixes = (_multiplied(scope, rate.expr, one),)
        per = f"this is a rate per {spoken(period).removesuffix('s')}"
        if is_plain(amount.ty.unit):
            message = f"{per}, but the other side is a plain number"
            scope.warn(Code.PLAIN_NUMBER, rate.expr, message, help=advice, fixes=fixes)
        elif mismatch.cannot_meet(scope, amount.ty.unit or PLAIN, rate.ty.unit or PLAIN):
            message = f"{per}, but the other side is in {spoken(amount.ty.unit or PLAIN)}"
            scope.error(Code.UNIT_MISMATCH, rate.expr, message, help=advice, fixes=fixes)
        else:
            continue
        relabelled = along(rate, (), amount.ty.unit)
        return (left, relabelled) if rate is right else (relabelled, right)
    return left, right


def _period(amount: Value, rate: Value) -> Unit | None:
    """The unit of time that `rate` lacks, if that is all that sets it apart from `amount`."""
    if amount.ty.unit is None or rate.ty.unit is None or is_plain(rate.ty.unit):
        return None
    period = product([(amount.ty.unit, 1), (rate.ty.unit, -1)])
    facts = known(period)
    return period if facts and facts.quantity == "time" else None


def _multiplied(scope: HandlerScope, at: Located, factor: str) -> Fix:
    text = scope.text(at)
    is_loose = any(f" {word} " in text for word in ("+", "-", "if", "to", "of"))
    opening, closing = ("(", ")") if is_loose else ("", "")
    edits = (at.start, at.start, opening), (at.end, at.end, f"{closing} * {factor}")
    return scope.fix(f"Multiply by `{factor}`", Safety.UNSAFE, *(e for e in edits if e[2]))
