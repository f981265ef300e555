"""Holds the table of built-ins, the engine's kernels and SciPy together."""

import math

import numpy as np
import pytest
from scipy import stats

from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.builtins.functions import FUNCTIONS
from ecorun.josh.engine.kernels.distributions import KERNELS
from tests.support.engine import Run, organism, source

SIGMA = math.sqrt(math.log(1 + (2 / 5) ** 2))
AS_IN_SCIPY = {
    "uniform from 2 to 5": stats.uniform(2, 3),
    "discrete uniform from 2 to 9": stats.randint(2, 10),
    "normal with mean of 5 std of 2": stats.norm(5, 2),
    "binomial with n of 12 p of 30%": stats.binom(12, 0.3),
    "poisson with mean of 3.5": stats.poisson(3.5),
    "exponential with mean of 4": stats.expon(scale=4),
    "lognormal with mean of 5 std of 2": stats.lognorm(SIGMA, scale=5 * math.exp(-(SIGMA**2) / 2)),
    "gamma with mean of 6 std of 2": stats.gamma(9, scale=2 / 3),
    "beta with mean of 0.25 std of 0.1": stats.beta(4.4375, 13.3125),
}
VALUES = [5, 15, 15, 45]
RESULTS = {
    "abs(value)": ("abs(0 - v)", 5),
    "round(value)": ("round(v / 2)", 3),
    "ceil(value)": ("ceil(v / 4)", 2),
    "floor(value)": ("floor(v / 4)", 1),
    "ln(value)": ("ln(v)", math.log(5)),
    "log10(value)": ("log10(v)", math.log10(5)),
    "exp(power)": ("exp(v)", math.exp(5)),
    "sqrt(value)": ("sqrt(v)", math.sqrt(5)),
    "sin(angle)": ("sin(v)", math.sin(5)),
    "cos(angle)": ("cos(v)", math.cos(5)),
    "tan(angle)": ("tan(v)", math.tan(5)),
    "mod(value, divisor)": ("mod(v, -3)", 5 % -3),
    "difference(first, second)": ("difference(v, 9)", 4),
    "min(first, second)": ("min(v, 9)", 5),
    "max(first, second)": ("max(v, 9)", 9),
    "count(collection)": ("count(vs)", 4),
    "sum(values)": ("sum(vs)", 80),
    "mean(values)": ("mean(vs)", 20),
    "std(values)": ("std(vs)", np.std(VALUES, ddof=1)),
    "min(values)": ("min(vs)", 5),
    "max(values)": ("max(vs)", 45),
    "median(values)": ("median(vs)", 15),
    "quantile(values, share)": ("quantile(vs, 90%)", np.quantile(VALUES, 0.9)),
    "mode(values)": ("mode(vs)", 15),
    "debug(value)": ("debug(v)", 5),
}


def test_every_distribution_has_a_kernel_and_a_case():
    assert KERNELS.keys() == DISTRIBUTIONS.keys()
    assert all(any(text.startswith(name) for text in AS_IN_SCIPY) for name in DISTRIBUTIONS)


@pytest.mark.parametrize("text", AS_IN_SCIPY)
def test_draws_follow_the_distribution_of_scipy(text):
    model = source(
        "As.init = create 20000 of A", organism("A", f"export.x.step = sample {text}"), steps=1
    )
    draws = np.sort(Run(model).cells("x", entity="A"))
    seen = np.searchsorted(draws, draws, side="right") / len(draws)
    # This is Kolmogorov's bound for a chance of one in a thousand.
    assert np.abs(seen - AS_IN_SCIPY[text].cdf(draws)).max() < 1.95 / math.sqrt(len(draws))


@pytest.mark.parametrize("label", [function.label for function in FUNCTIONS])
def test_every_function_runs_on_values_that_are_not_known_beforehand(label):
    call, expected = RESULTS[label]
    patch = f"v.step = here.x / 1 m\nvs.step = v | 15 | 15 | 45\nexport.y.step = {call}"
    assert Run(source(patch, steps=1)).cells("y") == [pytest.approx(expected)]
