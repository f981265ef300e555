"""Labels the single values that a handler reads, for the report of a fault or a warning."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ecolang.core.diagnostics import Label
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import Handler
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.program.walk import nodes_of
from ecorun.josh.engine.arrays.texts import number_text, truth_text
from ecorun.josh.engine.arrays.values import Value
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.run_state import RunState

_MOST_LABELS = 8


def values_read(
    state: RunState,
    handler: Handler,
    batch: Batch,
    row: int,
    sees_as_before: Callable[[Batch], bool],
    is_stored: bool = False,
) -> tuple[Label, ...]:
    """`is_stored` says that the handler's result has replaced the value so far."""
    labels: dict[tuple[str, str, ir.Time], Label] = {}
    for node in nodes_of(handler.statements):
        if not (isinstance(node, ir.Read) and isinstance(node.of, ir.Entities)):
            continue
        if node.type.shape is not Shape.ONE or (is_stored and node.time is ir.Time.SO_FAR):
            continue
        for owner, own_row in _owners(state, node.of, batch, row):
            is_prior = node.time is ir.Time.PRIOR or sees_as_before(owner)
            column = (owner.before if is_prior else owner.now).get(node.attribute)
            if (
                column
                and type(column.value) is Value
                and (column.unset is None or not column.unset[own_row])
            ):
                datum = owner.entries(column.value, np.array([own_row])).data[0].item()
                attribute = owner.entity.attributes.get(node.attribute)
                spell = spelling(state, node.type, attribute.shown_unit if attribute else "")
                label = Label(handler.place(node), f"this is {spell(datum)}")
                labels.setdefault((owner.entity.name, node.attribute, node.time), label)
    return tuple(labels.values())[:_MOST_LABELS]


def _owners(
    state: RunState, of: ir.Entities, batch: Batch, row: int
) -> Iterator[tuple[Batch, int]]:
    """Yields the batch and the row of the one entity that is meant, if there is one yet."""
    if of.whom is ir.Whom.SELF:
        yield batch, row
        return
    cell = int(batch.cells[row])
    if of.whom is ir.Whom.SINGLETON:
        cell -= cell % state.space.cells_per_world
    for name in of.type.species & state.tables.keys():
        for owner in state.tables[name].batches:
            place = int(owner.cells.searchsorted(cell))
            if place < owner.size and owner.cells[place] == cell:
                yield owner, place


def spelling(state: RunState, of: Type, unit: str, quoted: bool = True) -> Callable[[Any], str]:
    """Returns what puts a datum of this type into words."""
    match of.kind:
        case Kind.TRUTH:
            return truth_text
        case Kind.TEXT:
            return lambda code: f'"{state.texts[code]}"' if quoted else state.texts[code]
        case Kind.POSITION:
            return lambda at: f"{at.real:.6f} degrees latitude, {at.imag:.6f} degrees longitude"
        case Kind.ENTITY:
            return state.schema.codec(of).entity_of
    if unit == "%":
        return lambda number: number_text(100 * number) + "%" * (number == number)
    return lambda number: f"{number_text(number)} {unit if number == number else ''}".rstrip()
