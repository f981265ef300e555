"""`kept-alive`: an agent that its patch has dropped goes on, since another refers to it."""

from collections.abc import Sequence

import numpy as np

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.josh.program.dependencies import AttributeKey
from ecolang.josh.program.model import EntityKind
from ecorun.josh.engine.arrays.values import Many
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.reachability import reachable
from ecorun.josh.engine.state.run_state import RunState


def warn_of_kept_agents(state: RunState, roots: Sequence[Batch]) -> None:
    """Looks, after the unheld have been removed, for those whom only borrowers hold."""
    borrowing = state.schema.borrowing
    unreported = [e for e in borrowing if not state.sightings.is_everywhere((Code.KEPT_ALIVE, e))]
    if not unreported:
        return
    agents = [batch for table in state.tables_of(EntityKind.AGENT) for batch in table.batches]
    owned = reachable(state, roots, agents, passed_over=borrowing)
    for key in unreported:
        codec = state.schema.agent_columns[key.entity][key.attribute]
        for batch in state.tables[key.entity].batches:
            members = batch.all_rows.spread(batch.now[key.attribute].value)
            assert isinstance(members, Many)
            for species, positions, rows in codec.unpack(members.data):
                if species not in borrowing[key]:
                    continue
                is_owned = np.concatenate([owned[each] for each in state.tables[species].batches])
                owners = members.groups.owners[... if positions is None else positions]
                # A holder that has been dropped itself is an effect, and not the cause.
                owners = owners[~is_owned.take(rows)]
                owners = owners[owned[batch].take(owners)] if batch in owned else owners
                for _, first in state.sightings.note((Code.KEPT_ALIVE, key), batch.cells[owners]):
                    row = int(owners[first])
                    state.warn(_warning(state, batch, key, species, row), batch, key.attribute, row)


def _warning(
    state: RunState, batch: Batch, key: AttributeKey, species: str, row: int
) -> Diagnostic:
    entity = batch.entity
    holder = "the simulation" if entity.kind is EntityKind.SIMULATION else entity.name
    place = state.whereabouts(entity, int(batch.cells[row]))
    message = (
        f"one {species} that its patch has dropped goes on running, only because "
        f"`{key.attribute}` of {holder} refers to it, {place}"
    )
    handler = entity.attributes[key.attribute].all_handlers[0]
    name, first = key.attribute, state.schema.simulation.events[0]
    help = (
        "an agent runs for as long as any attribute holds it; copy the values that you need, "
        f"and then let go of it, as with `{name}.{first} = prior.{name}[false]`"
    )
    return Diagnostic(Severity.WARNING, Code.KEPT_ALIVE, handler.span, message, help=help)
