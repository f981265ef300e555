"""Refuses what would not fit in memory, before it is allocated."""

import os
import sys
from contextlib import suppress
from pathlib import Path

_ALWAYS_FITS = 64_000_000
_BYTES_PER_MEMBER = 40  # An index, a value, and the temporaries made from them.


class NoRoomError(Exception):
    """The message says what was asked for, and what there is."""


def require(size: float, what: str) -> None:
    """`what` is plural, and would take `size` bytes."""
    if size > _ALWAYS_FITS and size > (free := available()):
        need = f"{what} would need about {_gigabytes(size)} of memory"
        raise NoRoomError(f"{need}, and {_gigabytes(free)} is free")


def require_members(count: float) -> None:
    if count * _BYTES_PER_MEMBER > _ALWAYS_FITS:
        require(count * _BYTES_PER_MEMBER, f"collections of {amount(count)} members in all")


def amount(count: float) -> str:
    return f"{count:,.0f}" if count < 1e18 else f"{count:.2g}"


def available() -> float:
    """The least of the bounds that this system reveals."""
    bounds = [float(sys.maxsize)]
    for bound in (_physical, _unused, _address_space, _container):
        with suppress(OSError, ValueError, AttributeError, ImportError):
            bounds.append(bound())
    return max(0.0, min(bounds))


def _physical() -> float:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _unused() -> float:
    return _kilobytes("/proc/meminfo", "MemAvailable:")


def _address_space() -> float:
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    return limit - _kilobytes("/proc/self/status", "VmSize:")


def _container() -> float:
    limit = int(Path("/sys/fs/cgroup/memory.max").read_text())
    return limit - _kilobytes("/proc/self/status", "VmRSS:")


def _kilobytes(path: str, key: str) -> float:
    words = Path(path).read_text().split()
    return int(words[words.index(key) + 1]) * 1024


def _gigabytes(size: float) -> str:
    return f"{size / 1e9:.1f} GB" if size < 1e11 else f"{amount(size / 1e9)} GB"
