"""Reads of attributes: an entity's own, and those of others."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import STATE, Entity, EntityKind
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.program.walk import is_self
from ecorun.job import RunError
from ecorun.josh.engine.arrays.selections import OtherRows, Selection
from ecorun.josh.engine.arrays.values import ROW, TRUE, Many, Value, boxed
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import conversion
from ecorun.josh.engine.compiler.gathering import gather, regrouped, repeated
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.events.participant import CycleError
from ecorun.josh.engine.kernels.formulas import DrawError, Draws
from ecorun.josh.engine.state.batches import Batch, Column
from ecorun.josh.engine.state.references import TablePart
from ecorun.josh.engine.state.schema import DTYPES, placeholder
from ecorun.josh.ports import Indices

Adapt = Callable[[HandlerCall, TablePart, Value], Value]


def read(compiler: Compiler, node: ir.Read) -> Evaluate:
    evaluate = _own(compiler, node) if is_self(node.of) else _of_others(compiler, node)
    if not compiler.is_in_cycle(node):
        return evaluate

    def reporting_cycles(call: HandlerCall, selection: Selection) -> Value:
        try:
            return evaluate(call, selection)
        except CycleError as error:
            message = f"`{node.attribute}` of {error.entity} is needed to work out its own value"
            advice = "read it with `prior.`, which gives its value from before this event"
            raise call.fault(node, selection, 0, message, Code.CYCLE, advice) from None

    return reporting_cycles


def _own(compiler: Compiler, node: ir.Read) -> Evaluate:
    name, time, in_cycle = node.attribute, node.time, compiler.is_in_cycle(node)

    def refuse(call: HandlerCall, selection: Selection, unset: Value) -> None:
        if unset.data.any() and (found := call.first_fault(selection, unset)):
            raise _no_value(call, selection, found.position, node, call.batch.entity)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        column = call.event.column(call.batch, name, time, selection.rows if in_cycle else None)
        if column is None:
            refuse(call, selection, TRUE)
            return placeholder(node.type)
        if column.unset is not None:
            refuse(call, selection, Value(ROW, column.unset).narrow(selection.rows))
        return column.value.narrow(selection.rows) if column.value.varies_by_row else column.value

    return evaluate


def _of_others(compiler: Compiler, node: ir.Read) -> Evaluate:
    name, time, in_cycle = node.attribute, node.time, compiler.is_in_cycle(node)
    entities = compiler.schema.entities
    whose, codec = compiler.compile(node.of), compiler.schema.codec(node.of.type)
    types = {owner: of for owner in codec.entities if (of := _type_in(entities[owner], name))}
    shapes = {of.shape for of in types.values()}
    entry = node.type
    if node.of.type.shape is Shape.MANY and Shape.MANY not in shapes:
        entry = entry._replace(shape=Shape.ONE)
    adapters = {owner: _adapter(compiler, node, owner, of, entry) for owner, of in types.items()}
    filler = placeholder(entry)
    # Each row makes its own draws, and inside a cycle it asks only for what it needs.
    row_by_row = in_cycle or (Shape.VIRTUAL in shapes and entry.shape is not Shape.VIRTUAL)

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        def source(batch: Batch, rows: Callable[[], Indices | None]) -> Column | None:
            return call.event.column(batch, name, time, rows() if in_cycle else None)

        def adapt(part: TablePart, value: Value) -> Value:
            return adapters[part.entity](call, part, value)

        of = selection.spread(whose(call, selection)) if row_by_row else whose(call, selection)
        try:
            entries, absent = gather(call.state, codec, of.data, source, filler, adapt)
        except DrawError as error:
            raise call.fault(node, selection, 0, error.message) from None
        if absent is not None and time is Time.STEP_START and isinstance(of, Many):
            return regrouped(of.keep(~absent), entries.narrow(np.flatnonzero(~absent)))
        if absent is not None and (found := call.first_fault(selection, of.like(absent))):
            owner = entities[codec.entity_of(of.data[found.entry])]
            raise _no_value(call, selection, found.position, node, owner)
        return regrouped(of, entries)

    return evaluate


def _type_in(entity: Entity, name: str) -> Type | None:
    if name in entity.attributes:
        return entity.attributes[name].type
    return Type(Kind.TEXT) if name == STATE else None


def _adapter(compiler: Compiler, node: ir.Read, owner: str, given: Type, entry: Type) -> Adapt:
    """Returns what brings one species' entries to the unit, shape and references of the result."""
    formula = node.conversions.get(owner)
    convert = formula and conversion(formula, compiler.environment)
    recast = compiler.recasting(given, entry)
    is_drawn = given.shape is Shape.VIRTUAL and entry.shape is not Shape.VIRTUAL
    place = compiler.drawing_place() if is_drawn else 0

    def adapt(call: HandlerCall, part: TablePart, value: Value) -> Value:
        state, count = call.state, len(part.rows)
        if is_drawn and isinstance(value, Many):
            state.space.require_alone()
            rows, once = OtherRows(state.space, part.rows), np.ones(count, np.intp)
            wanted = Draws(rows, np.arange(count), once, partial(call.stream, place))
            value = Value(ROW, state.formulas.draw(value, wanted, DTYPES[given.kind], state.texts))
        if convert and entry.shape is Shape.VIRTUAL:
            value = state.formulas.compose(convert, [value], call.batch.all_rows)
        elif convert:
            value = value.like(convert.compute(value.data))
        if entry.shape is Shape.MANY and not isinstance(value, Many):
            value = boxed(repeated(value, count))
        return recast(call, value) if recast else value

    return adapt


def _no_value(
    call: HandlerCall, selection: Selection, position: int, node: ir.Read, owner: Entity
) -> RunError:
    name = node.attribute
    if _type_in(owner, name) is None:
        advice = f"give {owner.name} this attribute, or leave it out of the collection"
        return call.fault(node, selection, position, f"{owner.name} has no `{name}`", help=advice)
    whose = "the simulation" if owner.kind is EntityKind.SIMULATION else owner.name
    message = f"`{name}` of {whose} is read before it has a value"
    advice = f"give it a first value with `{name}.init = …`"
    return call.fault(node, selection, position, message, Code.UNSET_READ, advice)
