"""Parsers for the values of options that several commands have."""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterator

from ecolang.core import limits

_RANGE = re.compile(r"(-?\d{1,18})(?:\s*(?:-|\.\.)\s*(-?\d{1,18}))?")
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
    return frozenset(_listed(text, "steps", limits.STEPS))


def replicate_list(text: str) -> list[int]:
    """A list that a shell script has put together may end in a comma."""
    return list(_listed(text.removesuffix(","), "replicates", MOST_REPLICATES))


def _listed(text: str, what: str, longest_range: int) -> Iterator[int]:
    for part in text.split(","):
        match = _RANGE.fullmatch(part.strip())
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= longest_range:
            raise ArgumentTypeError(f"`{text}` should list {what} and rising ranges, as 0,10,20-25")
        yield from span
