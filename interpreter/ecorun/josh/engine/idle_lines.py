"""The lines that had no effect in a whole run, which only its end can show."""

from collections.abc import Iterator

import numpy as np

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import ASSERTION, Entity, Handler
from ecolang.josh.program.walk import always_returns, nodes_of
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.state.sightings import ASKED_FOR_PART, CHECKED, CREATED


def note_idle_lines(state: RunState) -> None:
    """Gives each replicate of a finished run the warnings about its idle lines."""
    found = [each for entity in state.schema.entities.values() for each in _idle(state, entity)]
    for world, replicate in enumerate(state.replicates):
        replicate.idle_lines = [warning for warning, worlds in found if worlds[world]]


def _idle(state: RunState, entity: Entity) -> Iterator[tuple[Diagnostic, Bools]]:
    """Yields each possible warning, with the worlds that it is true of."""
    seen = state.sightings.worlds
    if entity.location:
        lies_nowhere = np.ones(state.space.world_count, np.bool_)
        for batch in state.tables[entity.name].batches:
            lies_nowhere &= np.diff(batch.all_rows.world_offsets) == 0
        yield _nowhere(entity, entity.location), lies_nowhere
    for name, attribute in entity.attributes.items():
        for handler in attribute.all_handlers:
            if name.startswith(ASSERTION):
                yield _unchecked(name, handler), ~seen((CHECKED, handler.name))
            for node in nodes_of(handler.statements):
                # The check reports a written fraction.
                if isinstance(node, ir.Create) and not isinstance(node.count, ir.Literal):
                    is_idle = seen((ASKED_FOR_PART, node)) & ~seen((CREATED, node))
                    yield _too_few(handler, node), is_idle


def _nowhere(patch: Entity, location: Handler) -> Diagnostic:
    message = f"this `location` is true in no cell, so no handler of {patch.name} ran"
    help = "compare it with the grid's corners, and with the values of any layer that it reads"
    return Diagnostic(Severity.WARNING, Code.NEVER_RAN, location.span, message, help=help)


def _unchecked(name: str, handler: Handler) -> Diagnostic:
    if not always_returns(handler.statements):
        why, help = "its condition never held", "see that the run is long enough to meet it"
    elif handler.state:
        why, help = f'nothing was ever in the state "{handler.state}"', ""
    else:
        why, help = "there was never an agent or a value for it to check", ""
    message = f"`{name}` never ran, since {why}"
    return Diagnostic(Severity.WARNING, Code.NEVER_RAN, handler.span, message, help=help)


def _too_few(handler: Handler, node: ir.Create) -> Diagnostic:
    (species,) = node.type.species
    message = f"this was always below 1, and `create` rounds down, so it never made any {species}"
    help = "to make that many on average, write `floor(… + sample uniform from 0 to 1)`"
    span = handler.place(node.count)
    return Diagnostic(Severity.WARNING, Code.ROUNDED_DOWN, span, message, help=help)
