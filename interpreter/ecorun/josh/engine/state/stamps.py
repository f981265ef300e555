"""In an inspectable run, each value is stamped with the event in which a handler last set it.

Stamps are columns like any other, so they follow their rows through births, deaths and copies.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.model import REMOVE, Attribute
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import constant
from ecorun.josh.engine.state.batches import Batch, Column
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.state.schema import Schema

SET = " set "
"""With an attribute's name after it, names the column that says when a handler last set it."""
LOST = " lost "
"""Likewise for when it last stopped being a finite number."""
_NEVER = 0


class Stamp(NamedTuple):
    position: int
    """How many events of the run as a whole came before."""
    event: str
    """The handler's own event. It is an earlier one than the run's while a newborn catches up."""


def decode(schema: Schema, code: int) -> Stamp | None:
    events = (*schema.events, REMOVE)
    position, index = divmod(code - 1, len(events))
    return None if code == _NEVER else Stamp(position, events[index])


def stamp(
    state: RunState, event: str, batch: Batch, attribute: Attribute, rows: Sequence[Selection]
) -> None:
    """Stamps the rows for which an attribute has just been stored."""
    events = (*state.schema.events, REMOVE)
    now = constant(1 + state.clock.position * len(events) + events.index(event), np.int32)

    def store(name: str, selections: Sequence[Selection]) -> None:
        batch.now.setdefault(name, Column(constant(_NEVER, np.int32)))
        batch.store(name, [Partial(selection, now) for selection in selections], False)

    store(SET + attribute.name, rows)
    is_number = attribute.type[:2] == (Kind.NUMBER, Shape.ONE)
    if is_number and (lost := _newly_lost(batch, attribute.name)):
        store(LOST + attribute.name, [lost])


def _newly_lost(batch: Batch, name: str) -> Selection | None:
    column, old = batch.now[name], batch.before.get(name)
    if np.isfinite(column.value.data.sum()):
        return None
    numbers = batch.all_rows.spread(column.value)
    lost = ~np.isfinite(numbers.data)
    if old is not None:
        was_fine = np.isfinite(batch.all_rows.spread(old.value).data)
        lost &= was_fine if old.unset is None else was_fine | old.unset
    return batch.all_rows.where(numbers.like(lost))
