"""The columns of an export, and its rows at one step."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.model import Entity, EntityKind, Grid, Program, Simulation
from ecolang.josh.program.types import Kind
from ecorun.josh import geometry
from ecorun.josh.ports import Column, Floats, Frame, Indices, Labels

TRUTHS = ("false", "true")
SPECIES = "entity"
"""The column that tells agents apart, where several species share a file."""

_PREFIX = "export."
_FEW_NAMES = 64


class Field(NamedTuple):
    name: str
    kind: Kind
    """NUMBER, TRUTH or TEXT."""
    unit: str
    percent: bool
    """Whether a person is shown its mean as a percentage, as the share of truths and texts is."""


class Layout(NamedTuple):
    kind: EntityKind
    entities: tuple[str, ...]
    fields: tuple[Field, ...]

    @property
    def names_species(self) -> bool:
        return self.kind is EntityKind.AGENT and len(self.entities) > 1

    def positions(self, grid: Grid) -> dict[str, Floats]:
        """The columns that place a row, by cell."""
        if self.kind is EntityKind.SIMULATION:
            return {}
        x, y = geometry.coordinates(grid)
        columns = {"position.x": x, "position.y": y}
        if grid.north_west:
            latitudes, longitudes = geometry.centres(grid, grid.north_west)
            columns |= {"position.longitude": longitudes, "position.latitude": latitudes}
        return columns

    def closing_headings(self, simulation: Simulation) -> list[str]:
        """The columns after `step` and `replicate`. An export that has one's name keeps it."""
        agents = [self.spare_name("id", "agent.")] if self.kind is EntityKind.AGENT else []
        return [*([self.spare_name("time", "meta.")] if simulation.calendar else []), *agents]

    def spare_name(self, name: str, prefix: str) -> str:
        return prefix + name if any(field.name == name for field in self.fields) else name

    def headings(self, taken: Iterable[str]) -> list[str]:
        """The fields' names. One that a column of our own has `taken` keeps its `export.`."""
        ours = {*taken, "step", "replicate", *([SPECIES] if self.names_species else [])}
        return [_PREFIX + name if name in ours else name for name, *_ in self.fields]


class Table(NamedTuple):
    cells: Indices
    columns: list[Column]
    """One for each field, and then the species if the layout names it."""
    ids: Indices | None = None
    """The number that each agent keeps for life."""

    def part(self, rows: slice | Indices) -> "Table":
        columns = [
            Labels(each.codes[rows], each.names) if isinstance(each, Labels) else each[rows]
            for each in self.columns
        ]
        return Table(self.cells[rows], columns, None if self.ids is None else self.ids[rows])


def patch_types(program: Program, simulation: Simulation) -> list[Entity]:
    """Those that may be on this simulation's grid."""
    return [
        entity
        for entity in program.entities.values()
        if entity.kind is EntityKind.PATCH
        and (entity.location or entity.name == simulation.default_patch)
    ]


def layout_of(kind: EntityKind, entities: Sequence[Entity]) -> Layout:
    """Every patch has a row, but an agent has one only if it exports."""
    fields: dict[str, Field] = {}
    included = []
    for entity in entities:
        own = [each for each in entity.attributes.values() if each.name.startswith(_PREFIX)]
        if own or kind is not EntityKind.AGENT:
            included.append(entity.name)
        for attribute in own:
            form = attribute.type.kind
            form = form if form in (Kind.NUMBER, Kind.TRUTH) else Kind.TEXT
            percent = attribute.percent or form is not Kind.NUMBER
            field = Field(attribute.name.removeprefix(_PREFIX), form, attribute.unit, percent)
            earlier = fields.get(field.name, field)
            # Entities may disagree on what a name holds. Text can hold anything.
            fields[field.name] = Field(
                field.name,
                form if form is earlier.kind else Kind.TEXT,
                field.unit if field.unit == earlier.unit else "",
                (percent and earlier.percent) or form is not earlier.kind,
            )
    return Layout(kind, tuple(included), tuple(fields.values()))


def gather(layout: Layout, frame: Frame, *, by_cell: bool = True) -> Table:
    """The rows of one step."""
    present = {rows.entity: rows for rows in frame.rows}
    groups = [present[name] for name in layout.entities if name in present]
    columns = [
        _joined(
            field, [_as(field, rows.columns.get(field.name), len(rows.cells)) for rows in groups]
        )
        for field in layout.fields
    ]
    if layout.names_species:
        codes = np.repeat(np.arange(len(groups)), [len(rows.cells) for rows in groups])
        columns.append(Labels(codes, tuple(rows.entity for rows in groups)))
    if len(groups) == 1 and not (by_cell and layout.kind is EntityKind.AGENT):
        return Table(groups[0].cells, columns)
    cells = np.concatenate([np.empty(0, np.intp), *(rows.cells for rows in groups)])
    table = Table(cells, columns)
    if by_cell and layout.kind is EntityKind.AGENT:
        ids = [rows.ids for rows in groups if rows.ids is not None]
        table = table._replace(ids=np.concatenate([np.empty(0, np.intp), *ids]))
    return table.part(np.argsort(cells, kind="stable")) if by_cell else table


def _as(field: Field, column: Column | None, size: int) -> Column:
    """The column in the field's form."""
    if isinstance(column, Labels):
        if len(column.names) <= _FEW_NAMES:
            return column
        # The engine keeps every text that it has made, and few of them are in use now.
        used, codes = np.unique(column.codes, return_inverse=True)
        names = tuple(column.names[code] if code >= 0 else "" for code in used)
        return Labels(np.where(column.codes < 0, -1, codes), names)
    values = np.full(size, np.nan) if column is None else column
    if field.kind is Kind.NUMBER:
        return values
    distinct, codes = np.unique(values, return_inverse=True)
    texts = tuple(repr(value).removesuffix(".0") for value in distinct.tolist())
    return Labels(
        np.where(np.isnan(values), -1, codes), TRUTHS if field.kind is Kind.TRUTH else texts
    )


def _joined(field: Field, parts: list[Column]) -> Column:
    if len(parts) == 1:
        return parts[0]
    if field.kind is Kind.NUMBER:
        return np.concatenate(
            [np.empty(0), *(part for part in parts if not isinstance(part, Labels))]
        )
    known = {name: code for code, name in enumerate(TRUTHS if field.kind is Kind.TRUTH else ())}
    codes = [recoded(part, known) for part in parts if isinstance(part, Labels)]
    return Labels(np.concatenate([np.empty(0, np.intp), *codes]), tuple(known))


def recoded(labels: Labels, known: dict[str, int]) -> Indices:
    """The codes that `known` gives to the same texts. Texts in use that it lacks are added."""
    table = np.full(len(labels.names) + 1, -1)
    for code in np.unique(labels.codes[labels.codes >= 0]):
        table[code] = known.setdefault(labels.names[code], len(known))
    codes: Indices = table[np.maximum(labels.codes, -1)]
    return codes
