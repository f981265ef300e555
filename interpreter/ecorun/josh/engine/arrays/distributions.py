"""The families of distributions. A missing parameter gives a missing draw."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.operations import TOLERANCE, Check
from ecorun.josh.engine.arrays.sampling import whole_numbers

_MOST_TRIALS = 1e18


class Family(NamedTuple):
    draw: Callable[[Generator, int, Array, Array], Array]
    """Each parameter has one value for each draw, or one for all."""
    checks: tuple[Check, ...] = ()


def _stretched(draws: Array, scale: Array, shift: Array) -> Array:
    if len(scale) != 1 or scale[0] != 1:
        draws *= scale
    if len(shift) != 1 or shift[0] != 0:
        draws += shift
    return draws


def _uniform(stream: Generator, count: int, low: Array, high: Array) -> Array:
    return _stretched(stream.random(count), high - low, low)


def _normal(stream: Generator, count: int, mean: Array, deviation: Array) -> Array:
    return _stretched(stream.standard_normal(count), deviation, mean)


def _whole_range(first: Array, second: Array) -> tuple[Array, Array]:
    low, high = np.minimum(first, second), np.maximum(first, second)
    return np.ceil(low - 1e-9), np.floor(high + 1e-9)


def _discrete(stream: Generator, count: int, first: Array, second: Array) -> Array:
    low, high = _whole_range(first, second)
    draws: Array = np.floor(stream.random(count) * (high - low + 1)) + low
    return draws


def _binomial(stream: Generator, count: int, trials: Array, chance: Array) -> Array:
    whole = np.minimum(whole_numbers(trials), _MOST_TRIALS).astype(np.int64)
    draws = stream.binomial(whole, np.fmin(np.fmax(chance, 0), 1), count)
    return np.where(np.isnan(trials + chance), np.nan, draws)


FAMILIES = {
    "uniform": Family(_uniform),
    "normal": Family(
        _normal,
        (Check(lambda _, std: std < 0, "a normal distribution cannot have a std of {1}"),),
    ),
    "discrete uniform": Family(
        _discrete,
        (
            Check(
                lambda first, second: np.greater(*_whole_range(first, second)),
                "there is no whole number from {0} to {1}",
            ),
        ),
    ),
    "binomial": Family(
        _binomial,
        (
            Check(
                lambda n, _: (n < -TOLERANCE) | (n > _MOST_TRIALS),
                "a binomial distribution cannot have {0} trials",
            ),
            Check(
                lambda _, p: (p < -TOLERANCE) | (p > 1 + TOLERANCE),
                "the chance of a binomial distribution must be from 0 to 1, but is {1}",
            ),
        ),
    ),
}
