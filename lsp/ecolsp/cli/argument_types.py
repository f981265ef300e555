"""Parsers for the values of options that several commands have."""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable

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
