"""The engine's rearranged kernels give just what the language's definitions do."""

import math

import numpy as np
import pytest

from ecolang.josh.builtins import operations
from ecolang.josh.builtins.primitives import FLOATS
from ecorun.josh.engine.kernels.elementwise import kernel_for

NUMBERS = [math.nan, -math.inf, -2.0, -1.0, 0.0, 0.5, 1.0, 1 + 1e-13, 2.0, 2.7, math.inf]


@pytest.mark.parametrize("sign", ["^", "<", "<=", ">", ">="])
@pytest.mark.parametrize("constant", NUMBERS)
def test_a_constant_on_either_side(sign, constant):
    operation = operations.BINARY[sign]
    one, column = np.array([constant]), np.array(NUMBERS)
    with np.errstate(all="ignore"):
        for sides in ((one, column), (column, one)):
            whole = [np.resize(side, len(column)) for side in sides]
            found, expected = kernel_for(operation).compute(*sides), operation.compute(np, *whole)
            # Minus infinity has no root, and a check stops the run before this is asked.
            is_asked = ~(np.isneginf(whole[0]) & (whole[1] == 0.5))
            np.testing.assert_allclose(found[is_asked], expected[is_asked], rtol=1e-15)


@pytest.mark.parametrize("low", NUMBERS)
@pytest.mark.parametrize("high", NUMBERS)
def test_limit_spreads_what_is_missing_and_lets_the_upper_bound_win(low, high):
    limit = operations.LIMITS[True, True].compute
    expected = [
        math.nan if any(map(math.isnan, (each, low, high))) else min(max(each, low), high)
        for each in NUMBERS
    ]
    by_columns = limit(np, np.array(NUMBERS), np.array([low]), np.array([high]))
    np.testing.assert_array_equal(by_columns, expected)
    np.testing.assert_array_equal([limit(FLOATS, each, low, high) for each in NUMBERS], expected)
