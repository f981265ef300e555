"""Arithmetic and printing as Java does them, and the checks that had to wait for the run."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from ecolang.core.conditions import COMPARISONS
from ecolang.ecomod.program import Basic, Machine, Type, is_object
from ecolang.ecomod.types import NUMBERS, described, may_fit, refusal, result_of
from ecorun.compiled.faults import ProgramError
from ecorun.compiled.session import joined
from ecorun.ecomod.habitat import Creature

_TYPES = {int: Basic.INT, float: Basic.FLOAT, bool: Basic.BOOL, str: Basic.STRING}


def wrap(number: int) -> int:
    return ((number + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000


def quotient(left: int, right: int) -> int:
    """Toward zero. The left side need not be wrapped yet."""
    left = ((left + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000
    return wrap(left // right if (left < 0) == (right < 0) else -(-left // right))


def remainder(left: int, right: int) -> int:
    """With the sign of the left side, which need not be wrapped yet."""
    left = ((left + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000
    return left % abs(right) if left >= 0 else -(-left % abs(right))


def float_remainder(left: float, right: float) -> float:
    if right == 0:
        raise ZeroDivisionError
    return math.nan if math.isinf(left) else math.fmod(left, right)


def text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        digits = repr(value)
        if "." in digits and "e" not in digits:
            return digits
        digits = f"{Decimal(digits):f}"
        return digits if "." in digits or not math.isfinite(value) else digits + ".0"
    return value.declared.name if isinstance(value, Creature) else str(value)


def type_of(value: object) -> Type:
    return value.declared if isinstance(value, Creature) else _TYPES.get(type(value), Basic.VOID)


def convert(value: Any, wanted: Type) -> Any:
    if not may_fit(type_of(value), wanted):
        raise ProgramError(
            f"this should be {described(wanted)}, but it is {described(type_of(value))}"
        )
    return float(value) if wanted is Basic.FLOAT else value


def given(value: object) -> object:
    """The result of a function that in some types of object is an action."""
    if value is None:
        raise ProgramError("for this type of object, this call gives no value")
    return value


def number(value: Any) -> Any:
    if type_of(value) not in NUMBERS:
        raise ProgramError(f"this should be a number, but it is {described(type_of(value))}")
    return value


def negated(value: Any) -> Any:
    return wrap(-value) if type(number(value)) is int else -value


def truth(value: Any) -> bool:
    return value if isinstance(value, bool) else bool(number(value) != 0)


_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": float_remainder,
    **COMPARISONS,
}
_ON_INTS = _OPERATORS | {"/": quotient, "%": remainder}


def operate(left: Any, sign: str, right: Any) -> Any:
    """An operator on values whose types were not known before."""
    one, other = type_of(left), type_of(right)
    if is_object(one) and is_object(other):
        one = other = Basic.OBJECT
    result = result_of(one, sign, other)
    if result is None:
        raise ProgramError(refusal(one, sign, other))
    if result is Basic.STRING:
        return joined(text(left), text(right))
    return (
        wrap(_ON_INTS[sign](left, right)) if result is Basic.INT else _OPERATORS[sign](left, right)
    )


def put(owner: object, slot: str, value: object) -> object:
    setattr(owner, slot, value)
    return value


def fit_member(owner: object, name: str, value: object) -> object:
    """The value as it must be for a member whose type depends on its owner's."""
    member = owner.declared.members.get(name) if isinstance(owner, Creature) else None
    if member is None:
        return lacks(owner, name)
    if isinstance(member, Machine):
        raise ProgramError(
            f"in a `{text(owner)}`, `{name}` is a state machine, which cannot be set"
        )
    return convert(value, member.type)


def lacks(owner: object, name: str) -> object:
    function = owner.declared.functions.get(name) if isinstance(owner, Creature) else None
    if function is None:
        raise ProgramError(f"this is {described(type_of(owner))}, which has no `{name}`")
    why = "takes other values" if function.public else "is private"
    raise ProgramError(f"this is {described(type_of(owner))}, whose `{name}` {why}")


def no_return(name: str) -> None:
    raise ProgramError(
        f"`{name}` reached its end without returning a value", "end it with a `return`"
    )
