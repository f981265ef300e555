"""The view that a filter gives when it compares shared members with each row's own value.

In `others[others.height > prior.height]`, every tree of a cell looks at the same trees. Once those
are sorted, each tree sees a prefix of them, so a reduction is a running total and one search.

The comparison gives a `RankTest`, and a filter by that gives a `Ranked` collection. Any other use
of either lists the pairs after all.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.groups import Array, Bools, Groups, Listing, at, spans
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.neighbours import Neighbourhood
from ecorun.josh.engine.arrays.selections import Selection, View
from ecorun.josh.engine.arrays.sorting import sort_lines
from ecorun.josh.engine.arrays.values import CONSTANT, ROW, Level, Many
from ecorun.josh.ports import Floats, Indices


class Bucket(NamedTuple):
    """Groups of like size, sorted as the lines of one matrix, which is padded on the right."""

    groups: Indices
    members: Indices
    """The member in each place of the matrix. No row sees the padding, which may name anyone."""
    positions: Indices | None
    """The rows that look at these groups. None means every row."""
    ends: Indices
    """For each of those rows, the flat index in the matrix of the first place not seen."""


class Ranking:
    """The rule of the view: a row sees those of its group for which `passes(key, bound)`.

    `passes` is `np.less` or `np.less_equal`. No row sees a member whose key is missing.
    """

    def __init__(
        self, groups: Groups, keys: Floats, passes: np.ufunc, entries: Indices, bounds: Floats
    ) -> None:
        self.groups = groups
        self.keys = keys
        self.passes = passes
        self.entries = entries
        """The group of each row."""
        self.bounds = bounds

    def with_members(self, groups: Groups, keys: Floats) -> Ranking:
        return Ranking(groups, keys, self.passes, self.entries, self.bounds)

    def narrow(self, positions: Indices) -> Ranking:
        entries, bounds = at(self.entries, positions), at(self.bounds, positions)
        return Ranking(self.groups, self.keys, self.passes, entries, bounds)

    def pairs(self, selection: Selection) -> tuple[Listing, Bools]:
        """Lists each row's whole group, and tells which of those members the row sees."""
        listing = self.groups.select(self.entries, selection.admit)
        bounds = self.bounds.repeat(listing.groups.sizes)
        return listing, self.passes(at(self.keys, listing.members), bounds)

    @cached_property
    def buckets(self) -> list[Bucket]:
        powers = np.frexp(self.groups.sizes)[1]
        return [self._sort(powers == power, 1 << power) for power in set(powers.tolist()) - {0}]

    def _sort(self, is_chosen: Bools, width: int) -> Bucket:
        """Sorts the chosen groups, each of which is smaller than `width`."""
        chosen = np.flatnonzero(is_chosen)
        starts, sizes = self.groups.offsets.take(chosen), self.groups.sizes.take(chosen)
        require_members(len(chosen) * width)
        keys = np.full((len(chosen), width), np.nan)
        is_member = np.arange(width) < sizes[:, None]
        has_all = sizes.sum() == self.groups.total
        if has_all:
            keys[is_member] = self.keys
        else:
            keys[is_member] = at(self.keys, spans(starts, sizes, require_members).members)
        order, sorted_keys = sort_lines(keys)

        positions = None if is_chosen.all() else np.flatnonzero(at(is_chosen, self.entries))
        entries, bounds = self.entries, self.bounds
        if positions is not None:
            entries, bounds = at(is_chosen.cumsum() - 1, at(entries, positions)), bounds[positions]
        line_starts = entries * width
        if has_all and len(entries) == self.groups.total:
            places = np.empty(keys.size, np.intp)
            places[order.ravel()] = np.arange(keys.size)
            own = places[is_member.ravel()]
            ends = self._from_own_places(sorted_keys.ravel(), own, line_starts, bounds, width)
        else:
            ends = self._first_failing(sorted_keys.ravel(), line_starts, bounds, width)
        order += (starts - np.arange(0, keys.size, width))[:, None]
        return Bucket(chosen, order, positions, ends)

    def _from_own_places(
        self, keys: Floats, own: Indices, line_starts: Indices, bounds: Floats, width: int
    ) -> Indices:
        """Most often the rows are the members, and each compares with its own key.

        A row's view then ends at its own place, so only those where that proves wrong are searched.
        """
        guess = own + 1 if self.passes is np.less_equal else own
        is_right = guess & -width == line_starts
        is_right &= ~self.passes(at(keys, guess), bounds)
        is_right &= self.passes(at(keys, guess - 1), bounds) | (guess == line_starts)
        wrong = np.flatnonzero(~is_right)
        guess[wrong] = self._first_failing(keys, line_starts[wrong], bounds[wrong], width)
        return guess

    def _first_failing(self, keys: Floats, found: Indices, bounds: Floats, width: int) -> Indices:
        """Searches every row's line of keys at once, by halving."""
        stride = width // 2
        while stride:
            found += self.passes(at(keys[stride - 1 :], found), bounds) * stride
            stride //= 2
        return found


class Ranked(View):
    __slots__ = ("ranking",)

    def __init__(self, members: Many, ranking: Ranking) -> None:
        super().__init__(members.level, members.data, members.groups, members.weights)
        self.ranking = ranking

    def rebuilt(self, data: Array, groups: Groups, weights: Floats | None) -> Ranked:
        assert groups.matches(self.groups), "other members would need other keys"
        return Ranked(Many(self.level, data, groups, weights), self.ranking)

    def flattened(self, inner: Many) -> Ranked:
        members = self._shared().flattened(inner)
        keys = self.ranking.keys.repeat(inner.groups.sizes)
        return Ranked(members, self.ranking.with_members(members.groups, keys))

    def keep(self, wanted: Bools) -> Ranked:
        members = self._shared().keep(wanted)
        return Ranked(members, self.ranking.with_members(members.groups, self.ranking.keys[wanted]))

    def keep_for_counting(self, wanted: Bools) -> Ranked:
        return self.keep(wanted)

    @property
    def varies_by_row(self) -> bool:
        return True

    def narrow(self, rows: Indices | None) -> Ranked:
        return self if rows is None else Ranked(self, self.ranking.narrow(rows))

    @property
    def operand_level(self) -> Level:
        return self.level

    def sees_like(self, other: View) -> bool:
        if not isinstance(other, Ranked):
            return False
        mine, theirs = self.ranking, other.ranking
        return mine is theirs or (
            mine.passes is theirs.passes
            and np.array_equal(mine.keys, theirs.keys)
            and np.array_equal(mine.bounds, theirs.bounds)
        )

    def list_for(self, selection: Selection) -> Many:
        listing, passing = self.ranking.pairs(selection)
        return self.listed(listing, ROW).keep(passing)

    def running(self, function: np.ufunc, data: Array, neutral: float) -> Floats:
        """Folds, for each row, the data of the members that it sees."""
        result = np.full(len(self.ranking.entries), neutral)
        for _, members, positions, ends in self.ranking.buckets:
            before = np.empty(members.shape)
            before[:, 0] = neutral
            function.accumulate(at(data, members)[:, :-1], axis=1, out=before[:, 1:])
            if positions is None:
                return at(before.ravel(), ends)
            result[positions] = at(before.ravel(), ends)
        return result

    def seen(self) -> Indices:
        """Counts the members that each row sees."""
        counts = np.zeros(len(self.ranking.entries), np.intp)
        for _, members, positions, ends in self.ranking.buckets:
            counts[... if positions is None else positions] = ends & (members.shape[1] - 1)
        return counts

    def first_in_order(self) -> Floats:
        """Returns for each member the datum of its group's first, which any row sees first."""
        firsts = np.zeros(self.groups.count)
        for groups, members, _, _ in self.ranking.buckets:
            firsts[groups] = at(self.data, members[:, 0])
        return firsts.repeat(self.groups.sizes)

    def _shared(self) -> Many:
        return Many(self.level, self.data, self.groups, self.weights)


class RankTest(View):
    """The truths of such a comparison, not yet worked out. `data` holds the members' keys."""

    __slots__ = ("ranking",)

    def __init__(self, members: Many, ranking: Ranking) -> None:
        super().__init__(members.level, ranking.keys, ranking.groups, members.weights)
        self.ranking = ranking

    @property
    def varies_by_row(self) -> bool:
        return True

    def narrow(self, rows: Indices | None) -> RankTest:
        return self if rows is None else RankTest(self, self.ranking.narrow(rows))

    @property
    def operand_level(self) -> Level:
        return CONSTANT

    def sees_like(self, other: View) -> bool:
        return False  # Not even itself, so that all elementwise work lists it first.

    def list_for(self, selection: Selection) -> Many:
        listing, passing = self.ranking.pairs(selection)
        return self.listed(listing, ROW).like(passing)

    def filter(self, members: Many, selection: Selection) -> Ranked | None:
        """Returns those of the members that pass, or None if they are not the ones tested."""
        paired = self._paired(members, selection)
        return None if paired is None else self._passing(paired)

    def passing(self) -> Ranked:
        """Returns the keys that pass, with their weights."""
        return self._passing(self)

    def also(self, truths: Many, selection: Selection) -> RankTest | None:
        """Returns the test that these truths must pass too, or None if they are about others."""
        paired = self._paired(truths, selection)
        if paired is None:
            return None
        keys = np.where(paired.data, self.data, np.nan)
        return RankTest(self, self.ranking.with_members(self.groups, keys))

    def _passing(self, members: Many) -> Ranked:
        ranked, is_missing = Ranked(members, self.ranking), np.isnan(self.data)
        return ranked.keep(~is_missing) if is_missing.any() else ranked

    def _paired(self, members: Many, selection: Selection) -> Many | None:
        if isinstance(members, View) and not isinstance(members, Neighbourhood):
            return None
        members = shared_members(members, selection)
        is_paired = members.level is self.level and members.groups.matches(self.groups)
        return members if is_paired else None


def shared_members(members: Many, selection: Selection) -> Many:
    """Returns plain collections, which the rows of one cell share wherever they can."""
    if isinstance(members, Neighbourhood) and not members.varies_by_row:
        return members.list_by_cell(selection)
    return selection.listed(members)
