"""Explains why two units do not meet, and offers the way out."""

from collections.abc import Iterator
from itertools import permutations

from ecolang.core.diagnostics import Code, Fix, Label, Safety
from ecolang.core.spellings import advice_between, reconciling
from ecolang.core.suggest import nearest
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.unit_spellings import UnitSpellings
from ecolang.josh.inference.values import Value
from ecolang.josh.model.unit_stanzas import add_to_unit, written
from ecolang.josh.units.algebra import PERCENT, PLAIN, Unit, show
from ecolang.josh.units.known import (
    known,
    known_power,
    meant_units,
    measure_different_things,
    spoken,
    true_formula,
)


def units_differ(
    scope: HandlerScope, left: Value, right: Value, wording: str, *, one_way: bool = False
) -> None:
    """With `one_way`, only the right side could be converted."""
    first, second = left.ty.unit or PLAIN, right.ty.unit or PLAIN
    unrelated = measure_different_things(first, second)
    if not unrelated and may_convert_elsewhere(scope):
        return
    cause = scope.unconverted.get(first) or scope.unconverted.get(second)
    for value, other in ((left, second), (right, first)):
        if value.unit_word:
            scope.record.wanted_units[value.unit_word.start] = other
    related = [*_origin(scope, left), *_origin(scope, right)]
    if left.expr.end > left.expr.start:
        related.insert(0, Label(scope.span(left.expr), _about(scope, left)))
    help, fixes = (cause.help, cause.fixes) if cause else _way_out(scope, left, right, one_way)
    if cause in scope.record.diagnostics:  # One mistake gets one message.
        scope.record.diagnostics.remove(cause)
    names, reason = (spoken(first), spoken(second)), ""
    if names[0] == names[1]:
        names, reason = (
            (f"`{show(first)}`", f"`{show(second)}`"),
            ": nothing says that they are one unit",
        )
    scope.error(
        Code.UNIT_MISMATCH,
        right.expr,
        "cannot " + wording.format(left=names[0], right=names[1]) + reason,
        label=_about(scope, right),
        related=tuple(dict.fromkeys(related)),
        help=help,
        fixes=fixes,
    )


def cannot_meet(scope: HandlerScope, *units: Unit) -> bool:
    """Whether no conversion joins the two units, and no other file could bring one."""
    if any(
        scope.ask(Queries.route, a, b, scope.context) is not None for a, b in permutations(units)
    ):
        return False
    return measure_different_things(*units) or not may_convert_elsewhere(scope)


def may_convert_elsewhere(scope: HandlerScope) -> bool:
    return scope.ask(Queries.may_define_more) or scope.ask(Queries.has_damaged_units)


def plain_number(scope: HandlerScope, value: Value, model: Value) -> None:
    unit = model.ty.unit or PLAIN
    if unit in scope.unconverted:
        return
    name = written(show(unit))
    what = "this percentage" if value.ty.unit == PERCENT else "this plain number"
    fixes: tuple[Fix, ...] = ()
    help = f"if that is meant, multiply it by `1 {name}`"
    if value.bare and scope.text(value.expr)[-1:].isdigit() and " " not in scope.text(value.expr):
        end = value.expr.end
        fixes = (scope.fix(f"Add the unit `{name}`", Safety.UNSAFE, (end, end, f" {name}")),)
        help = f"write `{scope.text(value.expr)} {name}` to say so"
    elif value.ty.unit == PERCENT:
        help = f"50% is just 0.5, so it becomes 0.5 {name}; for a share of something, multiply"
    message = f"{what} is taken to be in {spoken(unit)}"
    related = tuple(_origin(scope, model))
    scope.warn(Code.PLAIN_NUMBER, value.expr, message, help=help, related=related, fixes=fixes)


def unit_dropped(scope: HandlerScope, value: Value, model: Value) -> None:
    if value.ty.unit in scope.unconverted:
        return
    unit = spoken(value.ty.unit or PLAIN)
    scope.warn(
        Code.PLAIN_NUMBER,
        value.expr,
        f"this is in {unit}, but a plain number is needed, so its unit is dropped",
        help=f"if that is meant, divide it by `1 {written(show(value.ty.unit or PLAIN))}`",
        related=(*_origin(scope, model), *_origin(scope, value)),
    )


def _about(scope: HandlerScope, value: Value) -> str:
    about = f"this is in {show(value.ty.unit or PLAIN)}"
    for label in _origin(scope, value):
        if label.span.path == scope.handler.path:
            about += f", set on line {scope.source.position(label.span.start).line + 1}"
    return about


def _origin(scope: HandlerScope, value: Value) -> Iterator[Label]:
    origin = value.origin
    if isinstance(origin, Label):
        yield origin
    elif (
        origin and (handler := scope.queries.deciders.get(origin)) and handler is not scope.handler
    ):
        unit = value.ty.unit
        gets = f"gets its unit, {show(unit)}," if unit else "becomes a plain number"
        yield Label(handler.head, f"`{origin[1]}` {gets} here")


def _way_out(
    scope: HandlerScope, left: Value, right: Value, one_way: bool
) -> tuple[str, tuple[Fix, ...]]:
    first, second = left.ty.unit or PLAIN, right.ty.unit or PLAIN
    if respelt := _respell(scope, second, first) or _respell(scope, first, second):
        return respelt
    if measure_different_things(first, second):
        return f"they measure different things; a value in {show(first)} is needed here", ()
    if not all(len(unit) == 1 and unit[0][1] == 1 for unit in (first, second)):
        return _for_compounds(scope, first, second)
    source, target = known(second), known(first)
    names = show(first), show(second)
    if (source and source == target) or names[0].rstrip("s") == names[1].rstrip("s"):
        main, alias = names if _is_declared(scope, first) else names[::-1]
        is_sure = (source and source == target) or min(map(len, names)) > 2  # Not `Pa` and `Pas`.
        safety = Safety.SAFE if is_sure else Safety.UNSAFE
        fix = _addition(scope, main, f"alias {written(alias)}", safety)
        return f"to make them one, put `alias {alias}` in `start unit {main}`", (fix,)
    return missing_conversion(scope, second, first, reverse_exists=one_way)


def _respell(scope: HandlerScope, unit: Unit, other: Unit) -> tuple[str, tuple[Fix, ...]] | None:
    """Finds a name in `unit` that is a slip for one that would fit `other`."""
    units, spellings = scope.queries.units, UnitSpellings(scope.queries)
    theirs = [name for name, power in other if (name, power) not in unit]
    doubtful = (
        name for name, _ in unit if name not in dict(other) and not spellings.is_fixed(name)
    )
    for found in (spellings[name] for name in doubtful):
        fitting = (
            name
            for name in (*meant_units(found.text, units.canonical), *meant_units(found.text))
            if _measure_the_same(scope, units.resolve(name).unit, other)
        )
        aliases = (alias for name in theirs for alias in (name, *units.names_of(name)))
        near = nearest(found.text, aliases) or next(fitting, None)
        is_slip = near and near.rstrip("s") != found.text.rstrip("s")
        if near and is_slip and found.places:
            return advice_between(found, spellings[near]), reconciling(found, spellings[near])
    return None


def _measure_the_same(scope: HandlerScope, first: Unit, second: Unit) -> bool:
    if known(first) and known(second):
        return not measure_different_things(first, second)
    return scope.queries.units.route(first, second, None) is not None


def _for_compounds(scope: HandlerScope, first: Unit, second: Unit) -> tuple[str, tuple[Fix, ...]]:
    """If the two differ in one factor each, that pair is what needs a conversion."""
    ours, theirs = set(first) - set(second), set(second) - set(first)
    if len(ours) == len(theirs) == 1:
        (target, power), (source, other_power) = ours.pop(), theirs.pop()
        if power == other_power:
            return missing_conversion(scope, ((source, 1),), ((target, 1),))
    return "multiplying and dividing change a value's unit; hover over each part to see it", ()


def missing_conversion(
    scope: HandlerScope, source: Unit, target: Unit, *, reverse_exists: bool = False
) -> tuple[str, tuple[Fix, ...]]:
    """The advice to declare a conversion, and the fix that does so if the world agrees on it."""
    facts = known(source), known(target) or known_power(target)
    name = written(show(target))
    fixes: tuple[Fix, ...] = ()
    line = f"{name} = current * …"
    if facts[0] and facts[1] and facts[0].quantity == facts[1].quantity:
        line = f"{name} = {true_formula(facts[0], facts[1])}"
        by_calendar = facts[0].quantity == "time" and facts[0].leeway != facts[1].leeway
        exact = not by_calendar or {facts[0].spoken, facts[1].spoken} == {"months", "years"}
        # A warming of 2 °C is 2 K, but the conversion would make it 275 K.
        is_sure = exact and facts[0].offset == facts[1].offset
        fixes = (_addition(scope, show(source), line, Safety.SAFE if is_sure else Safety.UNSAFE),)
    help = f"say how to convert, with `{line}` in `start unit {written(show(source))}`"
    if reverse_exists and scope.queries.units.route(target, source, None) is not None:
        help = f"a conversion works in one direction only; {help}"
    return help, fixes


def _is_declared(scope: HandlerScope, unit: Unit) -> bool:
    return show(unit) in scope.queries.units.canonical


def _addition(scope: HandlerScope, unit: str, line: str, safety: Safety) -> Fix:
    queries = scope.queries
    edit = add_to_unit(unit, line, scope.source, queries.model.units, queries.units)
    return Fix(f"Add `{line}` to the unit `{unit}`", (edit,), safety)
