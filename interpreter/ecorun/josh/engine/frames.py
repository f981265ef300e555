"""The exports of a settled world."""

import numpy as np

from ecolang.josh.program.model import EXPORT, EntityKind
from ecolang.josh.program.types import Kind
from ecorun.josh import ports
from ecorun.josh.engine.arrays.texts import MISSING
from ecorun.josh.engine.world.population import Cohort
from ecorun.josh.engine.world.state import World


def frame(world: World) -> ports.Frame:
    rows = []
    for cohort in world.cohorts():
        columns = {
            name.removeprefix(EXPORT): _column(world, cohort, name)
            for name in cohort.entity.attributes
            if name.startswith(EXPORT)
        }
        if columns or cohort.entity.kind is EntityKind.PATCH:
            rows.append(ports.Rows(cohort.entity.name, cohort.cells, columns))
    return ports.Frame(world.clock.step, tuple(rows))


def _column(world: World, cohort: Cohort, name: str) -> ports.Column:
    kind = cohort.entity.attributes[name].type.kind
    missing = np.nan if kind is Kind.NUMBER else np.int8(MISSING)
    column = cohort.now.get(name)
    data = cohort.everyone.spread(column.value).data if column else np.full(cohort.size, missing)
    if column and column.unset is not None:
        data = np.where(column.unset, missing, data)
    if kind is Kind.NUMBER:
        return data
    if kind is Kind.TRUTH:
        return ports.Labels(data.astype(np.int8), ("false", "true"))
    used = np.flatnonzero(np.bincount(data[data >= 0]))
    codes = np.where(data < 0, MISSING, used.searchsorted(data)).astype(np.int32)
    return ports.Labels(codes, tuple(world.texts[code] for code in used.tolist()))
