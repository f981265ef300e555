"""The kernel that draws from each family of distributions. A missing parameter gives no number."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ecolang.josh.builtins.distributions import DISTRIBUTIONS, MOST_EVENTS, whole_range
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.streams import Sampler
from ecorun.josh.engine.kernels.elementwise import Check, on_arrays
from ecorun.josh.engine.kernels.sampling import whole_numbers


class Family(NamedTuple):
    draw: Callable[..., Array]
    """Takes a sampler, then the parameters, each with one value for each draw or one for all."""
    checks: tuple[Check, ...]


def _scaled(draws: Array, scale: Array, shift: Array) -> Array:
    if len(scale) != 1 or scale[0] != 1:
        draws *= scale
    if len(shift) != 1 or shift[0] != 0:
        draws += shift
    return draws


def _uniform(sampler: Sampler, low: Array, high: Array) -> Array:
    return _scaled(sampler.uniform(), high - low, low)


def _normal(sampler: Sampler, mean: Array, deviation: Array) -> Array:
    return _scaled(sampler.normal(), deviation, mean)


def _discrete(sampler: Sampler, first: Array, second: Array) -> Array:
    low, high = whole_range(np, first, second)
    draws: Array = np.floor(sampler.uniform() * (high - low + 1)) + low
    return draws


def _binomial(sampler: Sampler, trials: Array, chance: Array) -> Array:
    whole = np.minimum(whole_numbers(trials), MOST_EVENTS).astype(np.int64)
    draws = sampler.draw(Generator.binomial, whole, np.fmin(np.fmax(chance, 0), 1))
    return np.where(np.isnan(trials + chance), np.nan, draws)


def _poisson(sampler: Sampler, mean: Array) -> Array:
    draws = sampler.draw(Generator.poisson, np.fmin(np.fmax(mean, 0), MOST_EVENTS))
    return np.where(np.isnan(mean), np.nan, draws)


def _exponential(sampler: Sampler, mean: Array) -> Array:
    return sampler.draw(Generator.standard_exponential) * np.maximum(mean, 0)


def _by_moments(draw: Callable[[Sampler, Array, Array], Array]) -> Callable[..., Array]:
    """Wraps a family that needs a spread above zero, so that with none it gives the mean."""

    def draw_or_mean(sampler: Sampler, mean: Array, deviation: Array) -> Array:
        has_spread = (mean > 0) & (deviation > 1e-100 * mean) & np.isfinite(mean + deviation)
        draws = draw(sampler, np.where(has_spread, mean, 0.5), np.where(has_spread, deviation, 0.1))
        return np.where(has_spread, draws, mean + 0 * deviation)

    return draw_or_mean


def _lognormal(sampler: Sampler, mean: Array, deviation: Array) -> Array:
    variance = np.log1p(np.square(deviation / mean))
    draws: Array = mean * np.exp(np.sqrt(variance) * sampler.normal() - variance / 2)
    return draws


def _gamma(sampler: Sampler, mean: Array, deviation: Array) -> Array:
    shape = np.square(mean / deviation)
    draws: Array = sampler.draw(Generator.standard_gamma, shape) * (deviation * deviation / mean)
    return draws


def _beta(sampler: Sampler, mean: Array, deviation: Array) -> Array:
    total = mean * (1 - mean) / np.square(deviation) - 1
    # Parameters that failed their checks come here only for rows that will not use the draw.
    shapes = (np.fmax(share * total, 1e-300) for share in (mean, 1 - mean))
    return sampler.draw(Generator.beta, *shapes)


KERNELS: dict[str, Callable[..., Array]] = {
    "uniform": _uniform,
    "discrete uniform": _discrete,
    "normal": _normal,
    "binomial": _binomial,
    "poisson": _poisson,
    "exponential": _exponential,
    "lognormal": _by_moments(_lognormal),
    "gamma": _by_moments(_gamma),
    "beta": _by_moments(_beta),
}
FAMILIES = {
    name: Family(draw, on_arrays(DISTRIBUTIONS[name].checks)) for name, draw in KERNELS.items()
}
