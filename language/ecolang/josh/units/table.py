"""The units of one model: which names mean the same, and what converts to what."""

import math
from collections.abc import Iterator
from itertools import islice
from itertools import product as combinations
from typing import NamedTuple

from ecolang.josh.program.evaluate import evaluate
from ecolang.josh.program.expressions import Expr
from ecolang.josh.units.algebra import KILOMETRE, METRE, PERCENT, PLAIN, Unit, parse, product

BUILT_IN = {
    "count": ("counts",),
    "%": ("percent", "percentage"),
    "m": ("meter", "meters", "metre", "metres"),
    "km": ("kilometer", "kilometers", "kilometre", "kilometres"),
    "degrees": ("degree",),
}
_MOST_COMBINATIONS = 5_000

Step = Expr | float
"""A formula, or a factor to multiply by."""
Route = tuple[Step, ...]
Context = tuple[str, str] | None
"""The entity and the attribute in whose handlers a conversion applies."""


class Resolved(NamedTuple):
    unit: Unit
    scale: float
    """What one of it is stored as: 0.01 for percentages."""
    declared: bool


class UnitTable:
    def __init__(self) -> None:
        self.canonical = {name: main for main, rest in BUILT_IN.items() for name in (main, *rest)}
        self.conversions: dict[Unit, dict[tuple[Unit, Context], Step]] = {
            METRE: {(KILOMETRE, None): 0.001},
            KILOMETRE: {(METRE, None): 1000.0},
        }

    def declare(self, name: str) -> None:
        if name.isidentifier():
            self.canonical.setdefault(name, name)

    def alias(self, name: str, other: str) -> bool:
        """Makes two names one unit, unless they are different built-in ones."""
        keep = self.canonical.setdefault(name, name)
        drop = self.canonical.setdefault(other, keep)
        if keep == drop:
            return True
        if drop in BUILT_IN:
            if keep in BUILT_IN:
                return False
            keep, drop = drop, keep
        self.canonical = {key: keep if at == drop else at for key, at in self.canonical.items()}
        return True

    def names_of(self, main: str) -> list[str]:
        return [name for name, at in self.canonical.items() if at == main]

    def resolve(self, text: str) -> Resolved:
        if text in self.canonical or text.isidentifier():
            unit = self._named(text)
            return Resolved(unit, 0.01 if unit == PERCENT else 1.0, text in self.canonical)
        parsed = parse(text, self._named) if text else (PLAIN, 1.0)
        return Resolved(*parsed, True) if parsed else Resolved(((text, 1),), 1.0, False)

    def define(self, source: Unit, target: Unit, context: Context, formula: Expr) -> None:
        self.conversions.setdefault(source, {})[target, context] = formula

    def route(self, source: Unit, target: Unit, context: Context) -> Route | None:
        """The shortest chain of conversions, if need be finished factor by factor."""
        reached = self._reachable(source, context)
        for goal in (target, *([PERCENT] if target == PLAIN else [])):
            if goal in reached:
                return reached[goal]
        for unit, route in reached.items():
            factor = self._factor(unit, product([(target, 1)]), context)
            if factor is not None:
                return (*route, factor)
        return None

    def _named(self, name: str) -> Unit:
        main = self.canonical.get(name, name)
        return PLAIN if main == "count" else ((main, 1),)

    def _reachable(self, source: Unit, context: Context) -> dict[Unit, Route]:
        routes: dict[Unit, Route] = {source: ()}
        queue = [source]
        places = (context, context and (context[0], ""), None)
        for unit in queue:
            known = self.conversions.get(unit, {})
            for target, _ in known:
                step = next((known[target, at] for at in places if (target, at) in known), None)
                if step is not None and target not in routes:
                    # Formulas speak of percentages as they are written: 50, not 0.5.
                    before = (100.0,) if unit == PERCENT else ()
                    after = (0.01,) if target == PERCENT else ()
                    routes[target] = (*routes[unit], *before, step, *after)
                    queue.append(target)
        return routes

    def _factor(self, source: Unit, target: Unit, context: Context) -> float | None:
        choices = [list(self._scalings(((name, 1),), context)) for name, _ in source]
        powers = [power for _, power in source]
        for choice in islice(combinations(*choices), _MOST_COMBINATIONS):
            paired = list(zip(choice, powers, strict=True))
            if product((unit, power) for (unit, _), power in paired) == target:
                try:
                    return math.prod(math.pow(scale, power) for (_, scale), power in paired)
                except OverflowError:
                    return None
        return None

    def _scalings(self, unit: Unit, context: Context) -> Iterator[tuple[Unit, float]]:
        """What a unit becomes by multiplying alone. An offset has no meaning inside a compound."""
        for target, route in self._reachable(unit, context).items():
            zero, one, ten = (follow(route, value) for value in (0.0, 1.0, 10.0))
            if zero == 0 and one and one > 0 and ten and math.isclose(ten, 10 * one):
                yield target, one


def follow(route: Route, value: float) -> float | None:
    for step in route:
        result = value * step if isinstance(step, float) else evaluate(step, value)
        if result is None:
            return None
        value = result
    return value
