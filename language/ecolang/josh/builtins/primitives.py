"""The few numeric primitives in which Josh's operations are written.

An operation takes them as its first argument, `xp`, as code for the array API standard does. The
engine passes the `numpy` module, and works on columns. The checker, which must not import NumPy,
passes `FLOATS`, and works on single numbers.
"""

import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeAlias

Primitives: TypeAlias = Any
"""The `numpy` module, or `FLOATS`."""
Operand: TypeAlias = Any
"""An array, or a single float or truth."""


def _to_whole(function: Callable[[float], int]) -> Callable[[float], float]:
    return lambda number: float(function(number)) if math.isfinite(number) else number


def _spreading_missing(pick: Callable[[float, float], float]) -> Callable[[float, float], float]:
    return lambda a, b: math.nan if math.isnan(a) or math.isnan(b) else pick(a, b)


_minimum, _maximum = _spreading_missing(min), _spreading_missing(max)

FLOATS = SimpleNamespace(
    abs=abs,
    ceil=_to_whole(math.ceil),
    clip=lambda number, low, high: _minimum(_maximum(number, low), high),
    copysign=math.copysign,
    cos=math.cos,
    exp=math.exp,
    floor=_to_whole(math.floor),
    isnan=math.isnan,
    log=math.log,
    log10=math.log10,
    logical_not=lambda truth: not truth,
    maximum=_maximum,
    minimum=_minimum,
    mod=lambda number, divisor: number % divisor,
    power=math.pow,
    sin=math.sin,
    sqrt=math.sqrt,
    tan=math.tan,
    trunc=_to_whole(math.trunc),
    where=lambda condition, yes, no: yes if condition else no,
)
"""NumPy's functions of these names, for floats. Where NumPy would warn, these may raise."""
