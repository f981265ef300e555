"""`create`: makes a batch of agents, and lets it catch up with the event in hand."""

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.builtins.operations import TOLERANCE
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import CreateFrom
from ecolang.josh.program.model import Sampling
from ecolang.josh.program.types import Kind
from ecorun.josh.engine.arrays.groups import Groups
from ecorun.josh.engine.arrays.memory import NoRoomError
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import ROW, Many, Value, no_members
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.events.tasks import HELP_TOO_LARGE
from ecorun.josh.engine.kernels.sampling import whole_numbers
from ecorun.josh.engine.state.batches import WEIGHT, Batch, Column
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.state.sightings import ASKED_FOR_PART, CREATED
from ecorun.josh.ports import Floats

_MOST_BATCHES = 5_000
"""The times that `create` may make agents in one event. Only newborn that breed get near it."""


def create(compiler: Compiler, node: ir.Create) -> Evaluate:
    count, place = compiler.compile(node.count), compiler.birthplace()
    (name,) = node.type.species
    rules = compiler.schema.simulation.sampling
    sampling = rules.get(compiler.attribute) or rules.get(name) or rules.get("")
    columns = {}
    if isinstance(node, CreateFrom):
        sampling, columns = None, {key: compiler.many(each) for key, each in node.values.items()}

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        numbers = selection.spread(count(call, selection)).data
        asked = whole_numbers(numbers)
        built = asked if sampling is None else _sampled(asked, sampling)
        if call.guards:
            built = built * call.wanted(selection)
        if not call.state.sightings.is_everywhere((CREATED, node)):
            call.state.sightings.note((CREATED, node), selection.cells[built > 0])
            is_part = (numbers > TOLERANCE) & call.wanted(selection)
            call.state.sightings.note((ASKED_FOR_PART, node), selection.cells[is_part])
        if not built.any():
            return no_members(np.intp)
        _require_room(call, selection, node, asked, built)
        groups = Groups.of_sizes(built.astype(np.intp))
        batch = call.state.add_batch(call.state.tables[name], selection.cells.repeat(groups.sizes))
        if selection.cells is selection.space.cells:
            batch.by_cell = groups
        batch.origin, batch.birthplace = node.origin, f"{call.handler.source.name} {place}"
        weights = None
        if sampling and (asked > built).any():
            weights = (asked / built).repeat(groups.sizes)
            batch.now[WEIGHT] = Column(Value(ROW, weights))
        for attribute, column in columns.items():
            members = selection.spread(column(call, selection))
            _give(
                call.state, batch, attribute, members.keep(built.repeat(members.groups.sizes) > 0)
            )
        call.event.catch_up(batch)
        return Many(ROW, batch.table_rows, groups, weights)

    return evaluate


def _give(state: RunState, batch: Batch, attribute: str, values: Many) -> None:
    """Stores an inventory's values, in place of the first values that handlers would give."""
    data = values.data
    if batch.entity.attributes[attribute].type.kind is Kind.TEXT:
        given = Value(ROW, (data >= 0) & (data != state.texts.literal("")))
    else:
        given = Value(ROW, data == data)
    if rows := batch.all_rows.where(given):
        batch.given[attribute] = given
        batch.store(attribute, [Partial(rows, Value(ROW, data).narrow(rows.rows))], False)


def _sampled(asked: Floats, sampling: Sampling) -> Floats:
    """Returns how many agents are built to stand for those asked for."""
    wanted = asked * sampling.amount if sampling.is_share else np.array([sampling.amount])
    built: Floats = np.minimum(asked, np.maximum(whole_numbers(wanted), 1))
    return built


def _require_room(
    call: HandlerCall, selection: Selection, node: ir.Create, asked: Floats, built: Floats
) -> None:
    state, (name,) = call.state, node.type.species
    total = built.sum() if np.isfinite(asked).all() else np.inf
    try:
        state.require_room(state.schema.entities[name], total)
    except NoRoomError as error:
        most = int(asked.argmax())
        raise call.fault(
            node, selection, most, str(error), Code.TOO_LARGE, HELP_TOO_LARGE
        ) from None
    state.births += 1
    if state.births > _MOST_BATCHES:
        message = f"the births of {name} never end, since each newborn creates another at once"
        advice = "a new agent runs the event that made it; let only older ones create, with `:if`"
        raise call.fault(node, selection, int(built.argmax()), message, help=advice)
