"""Compiles the handlers of a program. The table here says where each kind of node is handled."""

from collections import defaultdict

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import LayerRead
from ecolang.josh.program.model import Handler
from ecolang.josh.program.types import Kind, Type
from ecorun.josh.engine.compiler import (
    branches,
    collections,
    draws,
    elementwise,
    entities,
    layers,
    reads,
    reports,
    statements,
)
from ecorun.josh.engine.compiler.context import Compiler, Rule
from ecorun.josh.engine.schedule import Schedule
from ecorun.josh.engine.walk import nodes_of
from ecorun.josh.engine.world.call import Routine
from ecorun.josh.engine.world.state import World
from ecorun.josh.engine.world.tasks import Task

_RULES: dict[type, Rule] = {
    ir.Assert: reports.assertion,
    ir.Binary: branches.binary,
    ir.Block: statements.block,
    ir.Box: collections.box,
    ir.Builtin: reads.builtin,
    ir.Choose: branches.choose,
    ir.Combine: collections.combine,
    ir.Convert: elementwise.elementwise,
    ir.Create: entities.create,
    ir.Debug: reports.debug,
    ir.Distribution: draws.distribution,
    ir.Duration: reads.duration,
    ir.Entities: entities.entities,
    ir.Filter: collections.filtered,
    LayerRead: layers.layer_read,
    ir.Limit: elementwise.elementwise,
    ir.Literal: elementwise.literal,
    ir.Local: statements.local,
    ir.Map: elementwise.elementwise,
    ir.Point: elementwise.elementwise,
    ir.Read: reads.read,
    ir.Realize: draws.realize,
    ir.Reduce: collections.reduction,
    ir.Sample: draws.sample,
    ir.Unary: elementwise.elementwise,
    ir.Within: entities.within,
}


def compile_tasks(world: World, schedule: Schedule) -> dict[tuple[str, str], dict[str, Task]]:
    tasks: dict[tuple[str, str], dict[str, Task]] = defaultdict(dict)
    for event, slots in schedule.slots.items():
        for (entity, name), rank, knot in slots:
            attribute = world.populations[entity].entity.attributes[name]
            routines = defaultdict(list)
            for handler in attribute.handlers[event]:
                routine = compile_handler(world, schedule, handler, name, attribute.type)
                routines[handler.origin].append(routine)
            tasks[event, entity][name] = Task(attribute, dict(routines), rank, knot)
    return dict(tasks)


def compile_handler(
    world: World, schedule: Schedule, handler: Handler, attribute: str, result: Type | None = None
) -> Routine:
    compiler = Compiler(world, _RULES, schedule.knotted, attribute)
    nodes = list(nodes_of(handler.statements))
    return Routine(
        handler,
        statements.body(compiler, handler.statements, result),
        reads_so_far=any(isinstance(n, ir.Read) and n.time is ir.Time.SO_FAR for n in nodes),
        repeatable=not any(isinstance(node, ir.Create | ir.Debug) for node in nodes),
        is_cheap=_is_cheap(compiler, handler),
        streams={},
    )


def _is_cheap(compiler: Compiler, handler: Handler) -> bool:
    match handler.statements:
        case [ir.Return(value=value)]:
            return value.type.kind is not Kind.ENTITY and compiler.is_cheap(value)
    return False
