"""Reads of what entities have without a handler: their place, the time, and their weight."""

from collections.abc import Callable

import numpy as np

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Trait
from ecolang.josh.program.types import Shape
from ecolang.josh.program.walk import is_self
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, Many, Value, constant
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.gathering import gather, regrouped
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.state.batches import WEIGHT, Batch, Column
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.state.schema import placeholder

_ONE = constant(1.0)


def builtin(compiler: Compiler, node: ir.Builtin) -> Evaluate:
    trait = node.trait
    if trait is Trait.WEIGHT:
        return _weight(compiler, node)
    if trait not in (Trait.X, Trait.Y, Trait.LOCATION):
        return _as_column(compiler, node, lambda state, _: _time(state, trait))
    if isinstance(node.of, ir.Entities) and node.of.type.shape is Shape.ONE:
        return lambda call, selection: _place(call.state, trait)
    return _as_column(compiler, node, lambda state, _: _place(state, trait))


def duration(compiler: Compiler, node: ir.Duration) -> Evaluate:
    def milliseconds(state: RunState, batch: Batch) -> Value:
        return constant(state.tables[batch.entity.name].durations.get(node.attribute, 0.0))

    return _as_column(compiler, node, milliseconds)


def _place(state: RunState, trait: Trait) -> Value:
    if trait is Trait.LOCATION:
        return Value(CELL, state.schema.locations)
    return Value(CELL, state.schema.coordinates[trait is Trait.Y])


def _time(state: RunState, trait: Trait) -> Value:
    clock, simulation = state.clock, state.schema.simulation
    if trait is Trait.PHASE:
        return Value(CONSTANT, state.texts.literal(clock.phase))
    if trait is Trait.TIME:
        return Value(CONSTANT, state.texts.literal(simulation.time_of(clock.data_step)))
    if trait is Trait.FOUNDER:
        return constant(not clock.started)
    if trait is Trait.YEAR:
        return constant(simulation.year_of(clock.data_step), np.float64)
    return constant(clock.count, np.float64)


def _weight(compiler: Compiler, node: ir.Builtin) -> Evaluate:
    weights = _as_column(compiler, node, lambda _, batch: batch.now.get(WEIGHT, Column(_ONE)).value)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        value = weights(call, selection)
        if not isinstance(value, Many) or value.weights is None:
            return value
        # What remains is the weight of the agents through which these were reached.
        return value.rebuilt(value.data, value.groups, value.weights / value.data)

    return evaluate


def _as_column(
    compiler: Compiler, node: ir.Builtin | ir.Duration, value_in: Callable[[RunState, Batch], Value]
) -> Evaluate:
    """Reads something that every batch has, as if it were a column."""
    if is_self(node.of):
        return lambda call, selection: value_in(call.state, call.batch).narrow(selection.rows)
    whose, codec = compiler.compile(node.of), compiler.schema.codec(node.of.type)
    filler = placeholder(node.type._replace(shape=Shape.ONE))

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        of, state = whose(call, selection), call.state
        found = gather(state, codec, of.data, lambda b, _: Column(value_in(state, b)), filler)
        return regrouped(of, found.value)

    return evaluate
