"""Parsers for the values of options that several commands have."""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable

from ecolang.core import limits

_STEPS = re.compile(r"(-?\d{1,18})(?:\s*(?:-|\.\.)\s*(-?\d{1,18}))?")
MOST_REPLICATES = 1_000_000
GREATEST_SEED = 2**64 - 1


def whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (re.fullmatch(r"[0-9]{1,30}", text) and least <= int(text) <= most):
            raise ArgumentTypeError(f"`{text}` should be a whole number from {least} to {most:,}")
        return int(text)

    return parse


def seconds(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise ArgumentTypeError(f"`{text}` should be a number of seconds above zero")
    return number


def step_set(text: str) -> frozenset[int]:
    steps: set[int] = set()
    for part in text.split(","):
        match = _STEPS.fullmatch(part.strip())
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= limits.STEPS:
            raise ArgumentTypeError(f"`{text}` should list steps and rising ranges, as 0,10,20-25")
        steps.update(span)
    return frozenset(steps)
