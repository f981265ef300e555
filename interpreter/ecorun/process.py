"""Settings for a process that exists only to run models. A notebook's process is left alone."""

import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_LARGEST_REUSED = 32 * 2**20  # The most that glibc allows.
_MOST_SPARE = 128 * 2**20


def dedicate_process() -> None:
    """It does most good before NumPy is imported."""
    # We do no linear algebra, and OpenBLAS would start a spinning thread for every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Arrow's own allocator would keep a second store of spare memory beside that of NumPy.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    _reuse_buffers()


def _reuse_buffers() -> None:
    """Else glibc hands each step's arrays back to the system, and the next step faults them in."""
    if sys.platform != "linux":
        return
    try:
        import ctypes

        mallopt = ctypes.CDLL(None).mallopt
    except (ImportError, OSError, AttributeError):
        return
    mallopt(_M_MMAP_THRESHOLD, _LARGEST_REUSED)
    mallopt(_M_TRIM_THRESHOLD, _MOST_SPARE)
