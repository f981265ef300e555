"""Reading attributes, and what entities have without a handler."""

from collections.abc import Callable

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time, Trait
from ecolang.josh.program.model import STATE, Entity, EntityKind
from ecolang.josh.program.types import Kind, Shape, Type
from ecorun.job import RunError
from ecorun.josh.engine.arrays.askers import Residents
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.recipes import DrawError, Draws
from ecorun.josh.engine.arrays.values import CELL, ROW, TRUE, UNIFORM, Many, Value, boxed, uniform
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import conversion
from ecorun.josh.engine.compiler.gathering import gather, regrouped, repeated
from ecorun.josh.engine.walk import is_self
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.population import DTYPES, WEIGHT, Cohort, Column, Population, blank
from ecorun.josh.engine.world.rounds import CycleError
from ecorun.josh.engine.world.scope import Scope
from ecorun.josh.engine.world.state import World
from ecorun.josh.ports import Indices

Adapt = Callable[[Call, Value, int], Value]
_ONE = uniform(1.0)


def read(compiler: Compiler, node: ir.Read) -> Evaluate:
    evaluate = _own(compiler, node) if is_self(node.of) else _of_others(compiler, node)
    if not compiler.is_knotted(node):
        return evaluate

    def minding_cycles(call: Call, scope: Scope) -> Value:
        try:
            return evaluate(call, scope)
        except CycleError as error:
            message = f"`{node.attribute}` of {error.entity} is needed to work out its own value"
            advice = "read it with `prior.`, which gives its value from before this event"
            raise call.fault(node, scope, 0, message, Code.CYCLE, advice) from None

    return minding_cycles


def _own(compiler: Compiler, node: ir.Read) -> Evaluate:
    name, time, knotted = node.attribute, node.time, compiler.is_knotted(node)

    def refuse(call: Call, scope: Scope, unset: Value) -> None:
        if unset.data.any() and (found := call.culprit(scope, unset)):
            raise _no_value(call, scope, found.asker, node, call.cohort.entity)

    def evaluate(call: Call, scope: Scope) -> Value:
        column = call.round.column(call.cohort, name, time, scope.rows if knotted else None)
        if column is None:
            refuse(call, scope, TRUE)
            return blank(node.type)
        if column.unset is not None:
            refuse(call, scope, Value(ROW, column.unset).narrow(scope.rows))
        return column.value.narrow(scope.rows) if column.value.varies_by_row else column.value

    return evaluate


def _of_others(compiler: Compiler, node: ir.Read) -> Evaluate:
    name, time, knotted = node.attribute, node.time, compiler.is_knotted(node)
    whose, species = compiler.compile(node.of), compiler.world.species(node.of.type)
    types = {p: found for p in species.populations if (found := _type_in(p.entity, name))}
    shapes = {found.shape for found in types.values()}
    entry = node.type
    if node.of.type.shape is Shape.MANY and Shape.MANY not in shapes:
        entry = entry._replace(shape=Shape.ONE)
    adapters = {p: _adapter(compiler, node, p, found, entry) for p, found in types.items()}
    filler = blank(entry)
    # Each asker makes its own draws, and in a knot asks only for what it needs.
    one_by_one = knotted or (Shape.VIRTUAL in shapes and entry.shape is not Shape.VIRTUAL)

    def evaluate(call: Call, scope: Scope) -> Value:
        def source(cohort: Cohort, rows: Callable[[], Indices | None]) -> Column | None:
            return call.round.column(cohort, name, time, rows() if knotted else None)

        def adapt(population: Population, value: Value, count: int) -> Value:
            return adapters[population](call, value, count)

        of = scope.spread(whose(call, scope)) if one_by_one else whose(call, scope)
        try:
            entries, absent = gather(species, of.data, source, filler, adapt)
        except DrawError as error:
            raise call.fault(node, scope, 0, error.message) from None
        if absent is not None and time is Time.STEP_START and isinstance(of, Many):
            return regrouped(of.keep(~absent), entries.narrow(np.flatnonzero(~absent)))
        if absent is not None and (found := call.culprit(scope, of.like(absent))):
            (share,) = species.shares(of.data[found.position : found.position + 1])
            raise _no_value(call, scope, found.asker, node, share.population.entity)
        return regrouped(of, entries)

    return evaluate


def _type_in(entity: Entity, name: str) -> Type | None:
    if name in entity.attributes:
        return entity.attributes[name].type
    return Type(Kind.TEXT) if name == STATE else None


def _adapter(
    compiler: Compiler, node: ir.Read, population: Population, given: Type, entry: Type
) -> Adapt:
    """Brings the entries of one species to the unit, the shape and the ids of the result."""
    world = compiler.world
    formula = node.conversions.get(population.entity.name)
    convert = formula and conversion(formula, world.texts)
    recast = compiler.recasting(given, entry)
    is_drawn = given.shape is Shape.VIRTUAL and entry.shape is not Shape.VIRTUAL
    place = compiler.drawing_place() if is_drawn else 0

    def adapt(call: Call, value: Value, count: int) -> Value:
        if is_drawn and isinstance(value, Many):
            once = np.ones(count, np.intp)
            wanted = Draws(np.arange(count), once, lambda strand: call.stream(place, strand))
            value = Value(ROW, world.recipes.draw(value, wanted, DTYPES[given.kind]))
        if convert and entry.shape is Shape.VIRTUAL:
            value = world.recipes.compose(
                convert, [value], Residents(world.space, np.empty(0, int))
            )
        elif convert:
            value = value.like(convert.compute(value.data))
        if entry.shape is Shape.MANY and not isinstance(value, Many):
            value = boxed(repeated(value, count))
        return recast(value) if recast else value

    return adapt


def _no_value(call: Call, scope: Scope, asker: int, node: ir.Read, owner: Entity) -> RunError:
    name = node.attribute
    if _type_in(owner, name) is None:
        advice = f"give {owner.name} this attribute, or leave it out of the collection"
        return call.fault(node, scope, asker, f"{owner.name} has no `{name}`", help=advice)
    whose = "the simulation" if owner.kind is EntityKind.SIMULATION else owner.name
    message = f"`{name}` of {whose} is read before it has a value"
    advice = f"give it a first value with `{name}.init = …`"
    return call.fault(node, scope, asker, message, Code.UNSET_READ, advice)


def builtin(compiler: Compiler, node: ir.Builtin) -> Evaluate:
    world, trait = compiler.world, node.trait
    if trait is Trait.WEIGHT:
        return _weight(compiler, node)
    if trait in (Trait.X, Trait.Y, Trait.LOCATION):
        if isinstance(node.of, ir.Entities) and node.of.type.shape is Shape.ONE:
            return lambda call, scope: Value(CELL, _by_cell(world, trait))
        return _through(compiler, node, lambda _: Value(CELL, _by_cell(world, trait)))
    return _through(compiler, node, lambda _: _time(world, trait))


def _by_cell(world: World, trait: Trait) -> Array:
    return world.locations if trait is Trait.LOCATION else world.coordinates[trait is Trait.Y]


def _time(world: World, trait: Trait) -> Value:
    if trait is Trait.PHASE:
        return Value(UNIFORM, world.texts.literal(world.clock.phase))
    return uniform(world.clock.data_step if trait is Trait.YEAR else world.clock.count, np.float64)


def _weight(compiler: Compiler, node: ir.Builtin) -> Evaluate:
    weights = _through(
        compiler, node, lambda cohort: cohort.now[WEIGHT].value if WEIGHT in cohort.now else _ONE
    )

    def evaluate(call: Call, scope: Scope) -> Value:
        value = weights(call, scope)
        if not isinstance(value, Many) or value.weights is None:
            return value
        # What remains is the weight of the agents through which these were reached.
        return value.rebuilt(value.data, value.groups, value.weights / value.data)

    return evaluate


def duration(compiler: Compiler, node: ir.Duration) -> Evaluate:
    populations = compiler.world.populations

    def milliseconds(cohort: Cohort) -> Value:
        return uniform(populations[cohort.entity.name].durations.get(node.attribute, 0.0))

    return _through(compiler, node, milliseconds)


def _through(
    compiler: Compiler, node: ir.Builtin | ir.Duration, value_in: Callable[[Cohort], Value]
) -> Evaluate:
    """Reads what every cohort has, as if it were a column."""
    if is_self(node.of):
        return lambda call, scope: value_in(call.cohort).narrow(scope.rows)
    whose, species = compiler.compile(node.of), compiler.world.species(node.of.type)
    filler = blank(node.type._replace(shape=Shape.ONE))

    def evaluate(call: Call, scope: Scope) -> Value:
        of = whose(call, scope)
        found = gather(species, of.data, lambda cohort, _: Column(value_in(cohort)), filler)
        return regrouped(of, found.value)

    return evaluate
