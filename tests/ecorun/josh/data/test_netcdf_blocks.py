"""Reading several time slices at once gives each slice as it is stored."""

from itertools import permutations

import numpy as np
import pytest

from ecorun.geodata.netcdf import NetCdf
from tests.support.geodata import write_netcdf

AXES = {"year": np.arange(2000, 2030), "lat": np.arange(80.0), "lon": np.arange(100.0)}
STORED = np.arange(30 * 80 * 100.0).reshape(30, 80, 100)
WHOLE, CORNER = (slice(0, 80), slice(0, 100)), (slice(2, 5), slice(7, 8))
READS = [
    *((index, WHOLE) for index in range(30)),
    *((index, WHOLE) for index in (3, 4, 3, 5, 20, 19)),
    *((index, window) for index in range(5) for window in (CORNER, WHOLE)),
    *((index, CORNER) for index in range(25, 30)),
]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_slices_in_any_order_of_dimensions_and_of_reads(tmp_path, order):
    axes = dict(list(AXES.items())[each] for each in order)
    path = write_netcdf(tmp_path / "a.nc", axes, {"rain": STORED.transpose(order)})
    file = NetCdf(str(path), None)
    for index, window in READS:
        assert np.array_equal(file.read(index, 0, *window), STORED[index][window])
    file.close()
