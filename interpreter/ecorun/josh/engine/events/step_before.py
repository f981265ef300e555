"""What the `external` stanzas would have held in the step before the first.

`external Rain at prior` takes its file and its band from the step before, since a location such as
`"rain_{{ meta.year }}.tif"` changes as the run goes. The first step has none before it, so the
simulation and the stanzas are set up once more, aside from the run, with the clock turned back.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ecolang.josh.program.dependencies import AttributeKey
from ecolang.josh.program.model import INIT, SETUP, EntityKind
from ecorun.job import RunError
from ecorun.josh.engine.events.event import Event, Tasks
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.ports import Replicate


def look_back(state: RunState, tasks: Tasks, wanted: Iterable[AttributeKey]) -> None:
    """Fills `at_step_start` for the stanzas. What cannot be worked out is left unset."""
    stanzas = {table.entity.name for table in state.tables_of(EntityKind.EXTERNAL)}
    keys = [key for key in wanted if key.entity in stanzas]
    if not keys:
        return
    unheard = [
        Replicate(each.seed, each.number, each.layers, lambda label, text: None, keep_going=True)
        for each in state.replicates
    ]
    past = RunState(state.schema, state.texts, unheard)
    past.texts = state.texts
    past.clock = replace(past.clock, data_step=state.clock.prior_data_step, count=-1)
    tables = past.tables_of(EntityKind.SIMULATION, EntityKind.EXTERNAL)
    batches = [past.add_batch(table, past.space.world_starts[:-1]) for table in tables]
    with suppress(RunError):
        Event(INIT, past, tasks).run(Event(SETUP, past, tasks).run(batches))
    for entity, name in keys:
        (batch,), (earlier,) = state.tables[entity].batches, past.tables[entity].batches
        batch.at_step_start.pop(name, None)
        if name in earlier.now:
            batch.at_step_start[name] = earlier.now[name]
