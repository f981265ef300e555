"""A unit is a product of named units, each to a rational power."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction

Power = int | Fraction
Unit = tuple[tuple[str, Power], ...]

PLAIN: Unit = ()
PERCENT: Unit = (("%", 1),)
"""A plain number that is shown as a percentage. It is never a factor of another unit."""
METRE: Unit = (("m", 1),)
KILOMETRE: Unit = (("km", 1),)
DEGREE: Unit = (("degrees", 1),)

NAME = re.compile(r"[^\W\d²³][^\W²³]*")
"""One named unit, in a text that may hold several."""
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<operator>[*/·(])
      | (?P<name>[^\W\d²³]+(?:\d+[^\W\d²³]+)*|%|1(?!\d)|\))
        (?:(?:\s*(?:\^|\*\*)\s*)?(?P<power>-?\d{1,3}(?:\.\d{1,3})?)|(?P<raised>[²³]))?
    )""",
    re.VERBOSE,
)


def is_plain(unit: Unit | None) -> bool:
    return unit in (PLAIN, PERCENT)


def product(factors: Iterable[tuple[Unit, Power]]) -> Unit:
    powers: dict[str, Power] = {}
    for unit, outer in factors:
        for name, inner in unit:
            powers[name] = powers.get(name, 0) + inner * outer
    return tuple(sorted((name, power) for name, power in powers.items() if power and name != "%"))


def show(unit: Unit) -> str:
    def factor(name: str, power: Power) -> str:
        if power == 1:
            return name
        return f"{name}^{power}" if power.denominator == 1 else f"{name}^{float(power):.4g}"

    if not unit:
        return "count"
    above = " * ".join(factor(name, power) for name, power in unit if power > 0) or "1"
    return " / ".join([above, *(factor(name, -power) for name, power in unit if power < 0)])


def unit_label(unit: Unit | None) -> str:
    """What to print after a stored value: nothing for plain numbers, percentages included."""
    return "" if unit is None or is_plain(unit) else show(unit)


def parse(text: str, named: Callable[[str], Unit]) -> tuple[Unit, float] | None:
    """A unit written as `mm / year` or `kg m-2 s-1`, and the number that one of it is stored as."""
    groups: list[tuple[int, list[tuple[Unit, Power]]]] = [(1, [])]
    sign, position, text = 1, 0, text.strip()
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None or (token["name"] == ")" and len(groups) == 1):
            return None
        position = token.end()
        if token["operator"] == "(":
            groups.append((sign, []))
        elif token["name"]:
            written = Fraction(token["power"] or {"²": 2, "³": 3}.get(token["raised"], 1))
            power: Power = int(written) if written.denominator == 1 else written
            inner: list[tuple[Unit, Power]]
            if token["name"] == ")":
                sign, inner = groups.pop()
            else:
                inner = [(PLAIN if token["name"] == "1" else named(token["name"]), 1)]
            groups[-1][1].extend((unit, own * power * sign) for unit, own in inner)
        sign = -1 if token["operator"] == "/" else 1
    factors = groups[0][1]
    percents = sum(float(power) for unit, power in factors if unit == PERCENT)
    if len(groups) > 1 or not factors or abs(percents) > 9:
        return None
    return product(factors), 0.01**percents
