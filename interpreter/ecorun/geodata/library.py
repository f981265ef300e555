"""The way into the NetCDF and GDAL libraries, for readers and writers alike."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

GDAL_CACHE_BYTES = 64 * 2**20
"""Left alone, GDAL keeps blocks until it has a twentieth of the machine's memory."""

_LOCK = threading.RLock()


@contextmanager
def alone_and_quiet() -> Iterator[None]:
    """NetCDF crashes if two threads are in it at once, even for different files. And both
    libraries warn of what we deal with ourselves, such as a map that is not on the globe."""
    with _LOCK, warnings.catch_warnings(action="ignore"):
        yield
