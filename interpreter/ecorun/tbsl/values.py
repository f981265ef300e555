"""Objects, lists and values of a running program, and the checks that had to wait for the run."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from ecorun.compiled import limits
from ecorun.compiled.faults import ProgramError
from ecorun.compiled.session import joined

Value = float | str


class Thing:
    """An object. Its attributes are Python's own, under made-up names, in the order first set."""

    name: str


Things = deque[Thing]


def attributes(thing: Thing, names: Mapping[str, str]) -> Iterator[tuple[str, Value]]:
    """`names` gives what the program calls each made-up name."""
    return ((names[key], value) for key, value in vars(thing).items() if key in names)


def text(value: Value) -> str:
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return f"{value + 0.0:.12g}"  # Adding zero takes the sign off a negative zero.


def described(thing: Thing, names: Mapping[str, str]) -> str:
    pairs = (
        f'{name} = "{value}"' if isinstance(value, str) else f"{name} = {text(value)}"
        for name, value in attributes(thing, names)
    )
    return f"{thing.name}: {', '.join(pairs)}".rstrip()


def members(subject: Thing | Things) -> tuple[Thing, ...]:
    return (subject,) if isinstance(subject, Thing) else tuple(subject)


def as_object(subject: Thing | Things) -> Thing:
    if not isinstance(subject, Thing):
        raise ProgramError("this is a list, but an object is needed here")
    return subject


def as_list(subject: Thing | Things) -> Things:
    if isinstance(subject, Thing):
        raise ProgramError(f"this is the object `{subject.name}`, but a list is needed here")
    return subject


def append(things: Things, thing: Thing) -> None:
    _make_room(things)
    things.append(thing)


def prepend(things: Things, thing: Thing) -> None:
    _make_room(things)
    things.appendleft(thing)


def remove(things: Things, thing: Thing) -> None:
    with suppress(ValueError):
        things.remove(thing)


def _make_room(things: Things) -> None:
    if len(things) >= limits.MEMBERS:
        raise ProgramError(f"this list has grown beyond {limits.MEMBERS:,} members")


def number(value: Value) -> float:
    if isinstance(value, str):
        shown = value if len(value) <= 40 else value[:39] + "…"
        raise ProgramError(f'a number is needed here, but this is the text "{shown}"')
    return value


def add(left: Value, right: Value) -> Value:
    if isinstance(left, str) and isinstance(right, str):
        return joined(left, right)
    if isinstance(left, str) or isinstance(right, str):
        raise ProgramError("cannot add text and a number")
    return left + right


def equal(left: Value, right: Value) -> bool:
    if type(left) is not type(right):
        raise ProgramError("cannot compare text with a number")
    return left == right


def turns(count: Value) -> int:
    if not number(count).is_integer() or number(count) < 0:
        raise ProgramError(
            f"the number of turns must be a whole number, 0 or more, not {text(count)}"
        )
    return int(count)


def refuse_turn() -> None:
    raise ProgramError("a relation runs during a turn, so it cannot start another")


def with_rule(rules: Iterable[object], rule: object) -> tuple[object, ...]:
    """A new tuple, so that a turn under way keeps to the rules with which it began."""
    if len(result := (*rules, rule)) > limits.RELATIONS:
        message = f"more than {limits.RELATIONS:,} relations have been defined"
        raise ProgramError(message, "a relation needs defining only once: move it out of the loop")
    return result
