"""Compiles the handlers of a program. The table here says where each kind of node is handled."""

from collections import defaultdict

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import CreateFrom, LayerRead, TableLookup
from ecolang.josh.program.model import Entity, Handler
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.program.walk import nodes_of
from ecorun.josh.engine.compiler import (
    births,
    branches,
    collections,
    draws,
    elementwise,
    entities,
    layers,
    reads,
    reports,
    statements,
    traits,
)
from ecorun.josh.engine.compiler.carrying import carried_over
from ecorun.josh.engine.compiler.context import Compiler, Environment, Rule
from ecorun.josh.engine.compiler.schedule import Schedule
from ecorun.josh.engine.events.call import CompiledHandler
from ecorun.josh.engine.events.event import Tasks
from ecorun.josh.engine.events.tasks import Task

_RULES: dict[type, Rule] = {
    ir.Assert: reports.assertion,
    ir.Binary: branches.binary,
    ir.Block: statements.block,
    ir.Box: collections.box,
    ir.Builtin: traits.builtin,
    ir.Call: elementwise.elementwise,
    ir.Choose: branches.choose,
    ir.Combine: collections.combine,
    ir.Convert: elementwise.elementwise,
    ir.Create: births.create,
    CreateFrom: births.create,
    ir.Debug: reports.debug,
    ir.Distribution: draws.distribution,
    ir.DrawEach: draws.draw_each,
    ir.Duration: traits.duration,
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
    TableLookup: layers.table_lookup,
    ir.Unary: elementwise.elementwise,
    ir.Within: entities.within,
}


def compile_tasks(environment: Environment, schedule: Schedule) -> Tasks:
    entities = environment.schema.entities
    carried = {name: carried_over(entity) for name, entity in entities.items()}
    tasks: dict[tuple[str, str], dict[str, Task]] = defaultdict(dict)
    for event, placements in schedule.placements.items():
        for (owner, name), rank, cycle in placements:
            entity = entities[owner]
            attribute = entity.attributes[name]
            by_origin = defaultdict(list)
            for handler in attribute.handlers[event]:
                compiled = compile_handler(environment, entity, handler, name, attribute.type)
                by_origin[handler.origin].append(compiled)
            carries_over = (event, name) in carried[owner]
            tasks[event, owner][name] = Task(attribute, dict(by_origin), rank, cycle, carries_over)
    return dict(tasks)


def compile_handler(
    environment: Environment,
    entity: Entity,
    handler: Handler,
    attribute: str = "",
    result: Type | None = None,
) -> CompiledHandler:
    compiler = Compiler(environment, _RULES, entity, attribute, handler.statements)
    nodes = list(nodes_of(handler.statements))
    lists_members = any(node.type.shape is not Shape.ONE for node in nodes)
    has_effects = any(isinstance(node, ir.Create | ir.Debug) for node in nodes)
    return CompiledHandler(
        handler,
        attribute,
        statements.body(compiler, handler.statements, result),
        reads_so_far=any(isinstance(n, ir.Read) and n.time is ir.Time.SO_FAR for n in nodes),
        can_be_chunked=lists_members and not has_effects,
        is_cheap=_is_cheap(compiler, handler),
    )


def _is_cheap(compiler: Compiler, handler: Handler) -> bool:
    match handler.statements:
        case [ir.Return(value=value)]:
            return value.type.kind is not Kind.ENTITY and compiler.is_cheap(value)
    return False
