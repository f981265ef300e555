"""Units that the world agrees on.

A model gets no conversion from here unasked. They serve to word messages, to offer fixes and to
doubt a conversion.
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from ecolang.core.suggest import one_edit_away
from ecolang.josh.units.algebra import Power, Unit, is_plain, show

YEAR_NAMES = ("years", "year", "yr", "yrs")
MILLISECOND_NAMES = ("milliseconds", "millisecond", "ms")
_DAY = 86_400.0


class KnownUnit(NamedTuple):
    spoken: str
    quantity: str
    scale: float
    offset: float = 0.0
    """One's value in the base unit of its quantity is `value * scale + offset`."""
    leeway: float = 0.005
    """How far a sensible rounding may be from `scale`."""

    @property
    def dimension(self) -> tuple[str, int]:
        """The base quantity and its power: an area is a length squared."""
        lengths = {"area": 2, "volume": 3}.get(self.quantity)
        return ("length", lengths) if lengths else (self.quantity, 1)

    def converted(self, value: float, other: "KnownUnit") -> float:
        return (value * self.scale + self.offset - other.offset) / other.scale


_TABLE = {
    "mm millimeter millimetre": KnownUnit("millimetres", "length", 0.001),
    "cm centimeter centimetre": KnownUnit("centimetres", "length", 0.01),
    "m meter metre": KnownUnit("metres", "length", 1),
    "km kilometer kilometre": KnownUnit("kilometres", "length", 1000),
    "in inch inches": KnownUnit("inches", "length", 0.0254),
    "ft foot feet": KnownUnit("feet", "length", 0.3048),
    "yd yard": KnownUnit("yards", "length", 0.9144),
    "mi mile": KnownUnit("miles", "length", 1609.344, leeway=0.01),
    "m2 sqm": KnownUnit("square metres", "area", 1),
    "km2 sqkm": KnownUnit("square kilometres", "area", 1e6),
    "ha hectare": KnownUnit("hectares", "area", 1e4),
    "acre": KnownUnit("acres", "area", 4046.8564224, leeway=0.015),
    "ml mL milliliter millilitre": KnownUnit("millilitres", "volume", 0.001),
    "L liter litre": KnownUnit("litres", "volume", 1),
    "m3": KnownUnit("cubic metres", "volume", 1000),
    "mg milligram": KnownUnit("milligrams", "mass", 1e-6),
    "g gram": KnownUnit("grams", "mass", 0.001),
    "kg kilogram": KnownUnit("kilograms", "mass", 1),
    "Mg tonne": KnownUnit("tonnes", "mass", 1000),
    "lb lbs pound": KnownUnit("pounds", "mass", 0.45359237, leeway=0.01),
    "oz ounce": KnownUnit("ounces", "mass", 0.028349523125, leeway=0.015),
    "ms millisecond": KnownUnit("milliseconds", "time", 0.001),
    "s sec second": KnownUnit("seconds", "time", 1),
    "minute": KnownUnit("minutes", "time", 60),
    "hr hrs hour": KnownUnit("hours", "time", 3600),
    "day": KnownUnit("days", "time", _DAY),
    "wk week": KnownUnit("weeks", "time", 7 * _DAY),
    "mo month": KnownUnit("months", "time", 365.25 * _DAY / 12, leeway=0.09),
    "yr yrs year": KnownUnit("years", "time", 365.25 * _DAY, leeway=0.015),
    "decade": KnownUnit("decades", "time", 3652.5 * _DAY, leeway=0.015),
    "century centuries": KnownUnit("centuries", "time", 36525 * _DAY, leeway=0.015),
    "K kelvin": KnownUnit("kelvins", "temperature", 1),
    "C degC celsius celcius": KnownUnit("degrees Celsius", "temperature", 1, 273.15),
    "F degF fahrenheit": KnownUnit("degrees Fahrenheit", "temperature", 5 / 9, 459.67 * 5 / 9),
    "deg degree": KnownUnit("degrees", "angle", 0.017453292519943295),
    "rad radian": KnownUnit("radians", "angle", 1),
}
_BY_NAME = {name: unit for names, unit in _TABLE.items() for name in names.split()}

_SYMBOL = re.compile(
    r"""(?: [pnuµμmcdhkMGTP]? (?: [mgsltLJWVANSMK] | Pa | Wh | Hz | mol | bar | cal | eq | Bq )
          | pp[mbt] | ps[iu] | pH | atm | dB | lu?x | ac | gal | ton | min | ind | h | d | y
        ) (?: C | N | P | CO2e? | DM | DW | \d )?""",
    re.VERBOSE,
)
"""The symbols of science, perhaps with what is measured: `kPa`, `umol`, `gC`."""


def is_real_unit(name: str) -> bool:
    return bool(known_name(name) or _SYMBOL.fullmatch(name))


def meant_units(name: str, others: Iterable[str] = _BY_NAME) -> list[str]:
    """Returns those of the `others` that `name` may be a slip for. A real unit is no slip."""
    if len(name) < 2 or is_real_unit(name):
        return []
    near = one_edit_away(name, others)
    return [each for each in near if len(each) > 1 and each.rstrip("s") != name.rstrip("s")]


def known_name(name: str) -> KnownUnit | None:
    if len(name) <= 3:  # In symbols, case and a final s matter: Mg, mg, ms.
        return _BY_NAME.get(name)
    word = name.lower()
    return _BY_NAME.get(name) or _BY_NAME.get(word) or _BY_NAME.get(word.removesuffix("s"))


def known(unit: Unit) -> KnownUnit | None:
    return known_name(unit[0][0]) if len(unit) == 1 and unit[0][1] == 1 else None


def known_power(unit: Unit) -> KnownUnit | None:
    """The square or the cube of a well-known length, as an area or a volume."""
    length = known_name(unit[0][0]) if len(unit) == 1 else None
    if length is None or length.quantity != "length":
        return None
    if unit[0][1] == 2:
        return KnownUnit(f"square {length.spoken}", "area", length.scale**2)
    litres = 1000 * length.scale**3
    return KnownUnit(f"cubic {length.spoken}", "volume", litres) if unit[0][1] == 3 else None


def spoken(unit: Unit) -> str:
    if is_plain(unit):
        return "a plain number"
    found = known(unit)
    return found.spoken if found else f"`{show(unit)}`"


def dimension_ratio(name: str, other: str) -> Power | None:
    """The power of `other` that measures what `name` does, if both are well known: 2 for ha, m."""
    first, second = known_name(name), known_name(other)
    if first is None or second is None or first.dimension[0] != second.dimension[0]:
        return None
    return Fraction(first.dimension[1], second.dimension[1])


def measure_different_things(first: Unit, second: Unit) -> bool:
    """Whether both are well known, and no sensible conversion could join them."""

    def quantities(unit: Unit) -> dict[str, float] | None:
        powers: dict[str, float] = {}
        for name, power in unit:
            found = known_name(name)
            if found is None or found.quantity == "angle":  # `degrees` may be a temperature.
                return None
            quantity, times = found.dimension
            powers[quantity] = powers.get(quantity, 0) + float(power) * times
        return {quantity: power for quantity, power in powers.items() if power}

    left, right = quantities(first), quantities(second)
    return left is not None and right is not None and left != right


def true_formula(source: KnownUnit, target: KnownUnit) -> str:
    """The conversion, as it would be written in a unit stanza."""
    scale, shift = source.scale / target.scale, source.converted(0, target)
    if abs(scale - 1) < 1e-12:
        scaled = "current"
    elif len(f"{1 / scale:.12g}") < len(f"{scale:.12g}"):
        scaled = f"current / {1 / scale:.12g}"
    else:
        scaled = f"current * {scale:.12g}"
    if abs(shift) < 1e-9:
        return scaled
    return f"{scaled} {'+' if shift > 0 else '-'} {abs(shift):.12g}"
