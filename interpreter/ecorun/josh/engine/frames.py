"""Reads the exports out of a run's tables, once a step has ended."""

import numpy as np

from ecolang.josh.program.model import EXPORT, EntityKind
from ecolang.josh.program.types import Kind
from ecorun.josh import ports
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.texts import MISSING, Texts
from ecorun.josh.engine.state.batches import ID, Batch
from ecorun.josh.engine.state.run_state import RunState


def frame_of(state: RunState) -> ports.Frame:
    rows = []
    for batch in state.batches():
        columns = {
            name.removeprefix(EXPORT): _export(state, batch, name)
            for name in batch.entity.attributes
            if name.startswith(EXPORT)
        }
        if columns or batch.entity.kind is EntityKind.PATCH:
            ids = batch.all_rows.spread(batch.now[ID].value).data if ID in batch.now else None
            rows.append(ports.Rows(batch.entity.name, batch.cells, columns, ids))
    return ports.Frame(state.clock.step, tuple(rows))


def used_labels(codes: Array, names: Texts | tuple[str, ...]) -> ports.Labels:
    """Returns the texts with codes that count only those that occur."""
    used = np.flatnonzero(np.bincount(codes[codes >= 0]))
    codes = np.where(codes < 0, MISSING, used.searchsorted(codes)).astype(np.int32)
    return ports.Labels(codes, tuple(names[code] for code in used.tolist()))


def _export(state: RunState, batch: Batch, name: str) -> ports.Column:
    kind = batch.entity.attributes[name].type.kind
    missing = np.nan if kind is Kind.NUMBER else np.int8(MISSING)
    column = batch.now.get(name)
    data = batch.all_rows.spread(column.value).data if column else np.full(batch.size, missing)
    if column and column.unset is not None:
        data = np.where(column.unset, missing, data)
    if kind is Kind.NUMBER:
        return data
    if kind is Kind.TRUTH:
        return ports.Labels(data.astype(np.int8), ("false", "true"))
    return used_labels(data, state.texts)
