"""Spells a model's units as UDUNITS does, which is what the CF conventions ask for."""

import re

from ecolang.josh.units.known import known_name

_WORD = re.compile(r"[^\W\d][\w%]*|%")
_TEMPERATURE = re.compile(r"(?:degrees? \*? ?(\w+)|(\w+) \* degrees?)")
_AS_THEY_ARE = frozenset(("count", "percent", "%", "mol", "W", "J", "MJ", "Pa", "kPa", "ppm"))
_SYMBOLS = frozenset(("mm", "cm", "m", "km", "ha", "L", "mg", "g", "kg", "Mg", "s", "K", "degC"))
_BY_MEANING = {
    "square metres": "(m2)",
    "square kilometres": "(km2)",
    "cubic metres": "(m3)",
    "ounces": "avoirdupois_ounce",
    "decades": "(10 year)",
    "centuries": "(100 year)",
    "degrees Celsius": "degC",
    "degrees Fahrenheit": "degF",
}


def udunits(unit: str) -> str:
    """A unit that only the model knows, such as `trees`, counts things, and so becomes 1."""

    def temperature(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        found = known_name(name)
        return name if found and found.quantity == "temperature" else match[0]

    return _WORD.sub(_spelt, _TEMPERATURE.sub(temperature, unit)).replace(" * ", " ") or "1"


def _spelt(match: re.Match[str]) -> str:
    word, found = match[0], known_name(match[0])
    if word in _AS_THEY_ARE or word in _SYMBOLS:
        return word
    if found is None:
        return "1"
    is_spelt_out = found.spoken.replace("tre", "ter") in (
        word,
        f"{word}s",
        word.replace("tre", "ter"),
    )
    return _BY_MEANING.get(found.spoken) or (word if is_spelt_out else found.spoken)
