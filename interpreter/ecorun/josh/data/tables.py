"""The values of one column of a table: as a series, as stations, by key, or row by row."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ecolang.core import limits
from ecolang.core.data.header import Variable
from ecolang.core.reader import ReadError
from ecolang.core.suggest import nearest
from ecolang.josh.data.slices import AGGREGATE_ADVICE, Choice, Doubt
from ecolang.josh.data.tables.table import Table
from ecorun.josh.data.source import COMBINE, GAPS, Context, one_each
from ecorun.josh.data.stations import Stations, numbers_of
from ecorun.josh.ports import Column, Indices, Labels

_SHARED_PLACE = Doubt("places", "several rows have the same place, and the first of them is read")


def values_of(table: Table, variable: Variable) -> Column:
    """The value in each row."""
    column = table.columns[variable]
    if variable.is_text:
        return Labels(np.asarray(column.codes, np.intp), tuple(column.texts))
    return numbers_of(column)


def taken(values: Column, indices: Indices) -> Column:
    """An index of -1 gives a missing value."""
    is_labels = isinstance(values, Labels)
    stored = values.codes if isinstance(values, Labels) else values
    found = np.full(len(indices), -1 if is_labels else np.nan, stored.dtype)
    found[indices >= 0] = stored[indices[indices >= 0]]
    return Labels(found, values.names) if isinstance(values, Labels) else found


def by_cell(cells: Indices, count: int) -> tuple[Indices, Indices]:
    """Where each cell's members start, and the members in that order. Cell -1 is left out."""
    inside = np.flatnonzero(cells >= 0)
    starts = np.concatenate([[0], np.cumsum(np.bincount(cells[inside], minlength=count))])
    return starts, inside[np.argsort(cells[inside], kind="stable")]


class TableSource:
    def __init__(self, table: Table, variable: Variable, context: Context) -> None:
        self._table = table
        self._context = context
        self._cells = context.grid.columns * context.grid.rows
        self._values = values_of(table, variable)
        if not isinstance(self._values, Labels):
            context.screened(self._values)
        self._stations = Stations(table, context.grid) if table.extent else None

    def centres(self, chosen: Choice) -> Column:
        rows, stations = self._rows(chosen), self._stations
        if stations is None:
            value = self._by_group(rows, np.zeros(len(rows), np.intp), 1, "in this step")
            return taken(value, np.zeros(self._cells, np.intp))
        if self._remoteness:
            clause = f"its nearest place is {self._remoteness} from the grid; check its coordinates"
            self._context.warn(Doubt("far", clause))
        groups = stations.of_rows[rows]
        is_used = np.isin(groups, stations.nearest)
        values = self._by_group(rows[is_used], groups[is_used], stations.count, None)
        return taken(values, stations.nearest)

    def pixels(self, chosen: Choice) -> tuple[Indices, Column]:
        rows, stations = self._rows(chosen), self._stations
        if stations is None:
            return one_each(self._context.grid, self.centres(chosen))
        if not self._context.layer.aggregate:
            starts, order = by_cell(stations.cells[rows], self._cells)
            return starts, taken(self._values, rows[order])
        values = self._by_group(rows, stations.of_rows[rows], stations.count, None)
        present = np.unique(stations.of_rows[rows])
        starts, order = by_cell(stations.cell_of_each[present], self._cells)
        return starts, taken(values, present[order])

    def lookup(self, chosen: Choice | None, keys: Sequence[str]) -> Column:
        """With no choice of time, all rows are searched."""
        rows = self._rows(chosen) if chosen else np.arange(len(self._table.row_numbers))
        known, codes = self._keys
        wanted = [known.get(key.strip(), -1) for key in keys]
        rows = rows[np.isin(codes[rows], wanted)]
        present = set(codes[rows].tolist())
        for key, code in zip(keys, wanted, strict=True):
            if code not in present:
                raise ReadError(self._no_row(key, is_known=code >= 0))
        values = self._by_group(rows, codes[rows], len(known), "with the same key")
        return taken(values, np.array(wanted, np.intp))

    def close(self) -> None:
        """No file is open."""

    @cached_property
    def _remoteness(self) -> str | None:
        return self._stations.remoteness() if self._stations else None

    @cached_property
    def _keys(self) -> tuple[dict[str, int], Indices]:
        """The number of each key, and that of each row."""
        key = self._table.key
        if key is None:
            raise ReadError("its first column is not text, so a text cannot pick a row")
        known: dict[str, int] = {}
        numbers = np.array([known.setdefault(text, len(known)) for text in key.texts])
        return known, numbers[np.asarray(key.codes)]

    def _no_row(self, key: str, is_known: bool) -> str:
        if is_known:
            return f'it has no row for "{key}" in this step'
        names = list(filter(None, self._keys[0]))
        near = nearest(key, names)
        listed = ", ".join(f'"{name}"' for name in names[:10]) + (", …" if len(names) > 10 else "")
        return f'it has no row "{key}"; ' + (
            f'did you mean "{near}"?' if near else f"it has {listed}"
        )

    @cached_property
    def _by_slice(self) -> tuple[Indices, Indices]:
        times = self._table.times
        assert times is not None
        return by_cell(np.asarray(times.slices)[np.asarray(times.codes)], times.axis.size)

    def _rows(self, chosen: Choice) -> Indices:
        if self._table.times is None:
            is_one_row = self._stations is None and self._table.header(None).levels
            return (
                np.array([chosen.level]) if is_one_row else np.arange(len(self._table.row_numbers))
            )
        starts, order = self._by_slice
        return np.concatenate([order[starts[index] : starts[index + 1]] for index in chosen.slices])

    def _by_group(self, rows: Indices, groups: Indices, count: int, clash: str | None) -> Column:
        """One value for each group. `clash` words the error for a group with several rows."""
        sizes, how = np.bincount(groups, minlength=count), self._context.layer.aggregate
        if how and not isinstance(self._values, Labels):
            values = self._values[rows]
            is_present = ~np.isnan(values)
            present = np.bincount(groups[is_present], minlength=count)
            if ((present > 0) & (present < sizes)).any():
                self._context.warn(GAPS)
            total = np.full(count, 0.0 if COMBINE[how] is np.add else np.nan)
            COMBINE[how].at(total, groups[is_present], values[is_present])
            total[present == 0] = np.nan
            return total / np.maximum(present, 1) if how == "mean" else total
        firsts = np.full(count, -1)
        firsts[groups[::-1]] = rows[::-1]
        if sizes.max(initial=0) > 1:
            if clash is None:
                self._context.warn(_SHARED_PLACE)
            else:
                raise ReadError(self._clash(rows[groups == sizes.argmax()], clash))
        return taken(self._values, firsts)

    def _clash(self, rows: Indices, where: str) -> str:
        first, second = (self._table.row_numbers[row] for row in rows[:2].tolist())
        ways = (
            [AGGREGATE_ADVICE] if self._table.times and not isinstance(self._values, Labels) else []
        )
        if self._table.key and "key" not in where:
            ways.insert(0, f"pick one by its `{self._table.key.variable.name}` with `at`")
        return f"rows {first} and {second} are both {where}; " + (
            ", or ".join(ways) or "remove one"
        )


class InventorySource:
    """Every row, in its cell or else in all cells. With no column, the number of rows in each."""

    def __init__(self, table: Table, variable: Variable | None, context: Context) -> None:
        cells, rows = context.grid.columns * context.grid.rows, len(table.row_numbers)
        if table.extent:
            self._starts, order = by_cell(Stations(table, context.grid).cells, cells)
            if len(order) < rows:
                first = table.row_numbers[int(np.setdiff1d(np.arange(rows), order)[0])]
                clause = (
                    f"{rows - len(order):,} of its {rows:,} rows lie outside the grid and make no "
                    f"agents; the first is row {first}"
                )
                context.warn(Doubt("outside", clause))
        elif cells * rows > limits.AGENTS:
            raise ReadError(
                f"it has no places, so each cell gets all {rows:,} rows, which is more than the "
                f"limit of {limits.AGENTS:,} agents"
            )
        else:
            self._starts, order = np.arange(cells + 1) * rows, np.tile(np.arange(rows), cells)
        self._values = taken(values_of(table, variable), order) if variable else np.ones(len(order))
        if not isinstance(self._values, Labels):
            context.screened(self._values)

    def centres(self, chosen: Choice) -> Column:
        return np.diff(self._starts).astype(np.float64)

    def pixels(self, chosen: Choice) -> tuple[Indices, Column]:
        return self._starts, self._values

    def close(self) -> None:
        """No file is open."""
