"""Puts the values and moments of a run into words, for `why` and the debugger."""

import math

from ecolang.josh.program.types import Kind
from ecorun.josh.engine.inspection.values import Members, Position, Ref, Seen, Undrawn

_MEMBERS_SHOWN = 5


def number_with_unit(number: float, unit: str) -> str:
    if math.isnan(number):
        return "missing"
    if math.isinf(number):
        return "infinite" if number > 0 else "minus infinity"
    if unit == "%":
        return number_with_unit(100 * number, "") + unit
    is_whole = abs(number) < 1e15 and number == int(number)
    return f"{int(number) if is_whole else format(number, '.8g')} {unit}".rstrip()


def in_words(value: Seen, unit: str = "") -> str:
    match value:
        case bool():
            return "true" if value else "false"
        case float():
            return number_with_unit(value, unit)
        case str():
            return f'"{value}"'
        case Position(latitude, longitude):
            return f"{latitude:.6f} degrees latitude, {longitude:.6f} degrees longitude"
        case Ref(entity):
            return entity.rpartition(" ")[2]
        case Undrawn():
            return "a distribution"
        case Members() if value.kind is Kind.ENTITY:
            counts = value.species_counts()
            return ", ".join(f"{count:,} {name}" for name, count in counts.items()) or "none"
        case Members():
            shown = [in_words(value[i], unit) for i in range(min(len(value), _MEMBERS_SHOWN))]
            more = [f"and {len(value) - len(shown):,} more"] if len(value) > len(shown) else []
            return f"[{', '.join(shown + more)}]"
    return "missing"


def moment_in_words(step: int | None, event: str) -> str:
    """Returns words such as `at step 3`, `at the end of step 3` or `before the first step`."""
    if step is None:
        return "before the first step"
    during = {"step": "at", "start": "at the start of", "end": "at the end of"}
    if event in ("setup", "init"):
        return f"at its birth in step {step}"
    return f"{during.get(event, f'in `{event}` of')} step {step}"
