"""The layout of many collections laid end to end in one array, as in Arrow's list arrays."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecorun.josh.ports import Indices

Array = NDArray[Any]
Bools = NDArray[np.bool_]
Admit = Callable[[int], None]
"""A function that is told how many members are about to be listed, and raises if too many."""
_WORTH_PACKING = 5
"""From this many members to a group, counting them as bits is faster than a running sum."""


def at(data: Array, positions: Indices) -> Array:
    """`data[positions]`. Not checking each position saves a third of the time."""
    return data.take(positions, mode="clip")


class Listing(NamedTuple):
    """New groups, with the position of each of their members in the old array."""

    groups: Groups
    members: Indices


class Groups:
    """Group `i` runs from `offsets[i]` up to `offsets[i + 1]`."""

    def __init__(self, offsets: Indices) -> None:
        self.offsets = offsets
        self.count = len(offsets) - 1
        self.total = int(offsets[-1])
        self._recent: tuple[object, object, Listing] | None = None

    @classmethod
    def of_sizes(cls, sizes: Array) -> Groups:
        offsets = np.zeros(len(sizes) + 1, np.intp)
        np.cumsum(sizes, out=offsets[1:])
        return cls(offsets)

    @cached_property
    def sizes(self) -> Indices:
        return self.offsets[1:] - self.offsets[:-1]

    @cached_property
    def owners(self) -> Indices:
        """The group of each member."""
        return np.arange(self.count).repeat(self.sizes)

    @cached_property
    def _filled(self) -> tuple[Indices | None, Indices]:
        """The groups that have members (None if all do), and where they start."""
        if self.sizes.all():
            return None, self.offsets[:-1]
        filled = np.flatnonzero(self.sizes)
        return filled, self.offsets.take(filled)

    @property
    def is_one_each(self) -> bool:
        return self.total == self.count and self._filled[0] is None

    def matches(self, other: Groups) -> bool:
        return self is other or np.array_equal(self.offsets, other.offsets)

    def fold(self, function: np.ufunc, data: Array, empty: float) -> Array:
        """Reduces each group to one number. A group with no members gives `empty`."""
        filled, starts = self._filled
        if not self.total:
            return np.full(self.count, empty)
        folded: Array = data if self.total == len(starts) else function.reduceat(data, starts)
        if filled is None:
            return folded
        result = np.full(self.count, empty)
        result[filled] = folded
        return result

    def kept(self, wanted: Bools) -> Groups:
        """Returns the layout that is left when only the wanted members remain."""
        if self.total > _WORTH_PACKING * self.count:
            return Groups(_true_before(wanted, self.offsets))
        so_far = np.empty(self.total + 1, np.int32 if self.total < 2**31 else np.intp)
        so_far[0] = 0
        np.cumsum(wanted, dtype=so_far.dtype, out=so_far[1:])
        return Groups(at(so_far, self.offsets).astype(np.intp))

    def select(self, entries: Indices, admit: Admit) -> Listing:
        """Lists the members of the given groups, in the given order."""

        def build() -> Listing:
            return spans(self.offsets.take(entries), self.sizes.take(entries), admit)

        return self.remembered(entries, None, build)

    def remembered(self, first: object, second: object, build: Callable[[], Listing]) -> Listing:
        """Returns the last listing again if it was built from the same two objects.

        A collection and the attributes read from it share one layout, so they share the listing.
        """
        recent = self._recent
        if recent is None or recent[0] is not first or recent[1] is not second:
            self._recent = None
            recent = self._recent = (first, second, build())
        return recent[2]


def _true_before(flags: Bools, positions: Indices) -> Indices:
    """How many flags are set before each position, counted 64 at a time."""
    words = np.zeros(len(flags) // 64 + 1, "<u8")
    packed = np.packbits(flags, bitorder="little")
    words.view(np.uint8)[: len(packed)] = packed
    through = np.bitwise_count(words).cumsum(dtype=np.intp)
    word, bit = positions >> 6, (positions & 63).view(np.uintp)
    counts: Indices = at(through, word) - np.bitwise_count(at(words, word) >> bit)
    return counts


def spans(starts: Indices, sizes: Indices, admit: Admit) -> Listing:
    """Lists one group for each run of consecutive positions."""
    groups = Groups.of_sizes(sizes)
    admit(groups.total)
    members = (starts - groups.offsets[:-1]).repeat(sizes)
    members += np.arange(groups.total)
    return Listing(groups, members)
