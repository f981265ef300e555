"""References to entities: oneself, one's patch, the simulation, all patches and the neighbours."""

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import EntityKind
from ecorun.josh.engine.arrays.groups import Groups
from ecorun.josh.engine.arrays.neighbours import NO_REACH, Neighbourhood
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, ROW, Many, Value, constant, no_members
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import verify
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.kernels.elementwise import Check
from ecorun.josh.engine.state.references import ReferenceCodec

_NEGATIVE_RADIUS = Check(lambda radius: radius < 0, "the radius is {0}, and cannot be negative")
_NO_RADIUS = (
    lambda _: "the radius is missing, so nothing is gathered",
    "give that case a radius of its own, with `if`",
)
_OWN_CELL_ONLY = 0.49
"""A radius of no more cells than this reaches no other cell."""


def entities(compiler: Compiler, node: ir.Entities) -> Evaluate:
    space = compiler.schema.space
    if node.whom is ir.Whom.SELF:
        return lambda call, selection: Value(ROW, call.batch.table_rows).narrow(selection.rows)
    if node.whom is ir.Whom.SINGLETON:
        # Such a table has one row for each world.
        own = Value(CELL, space.world_of_cell) if space.is_stacked else constant(0, np.intp)
        return lambda call, selection: own
    codec = compiler.schema.codec(node.type)
    if node.whom is ir.Whom.PATCHES:
        return _all_patches(compiler, codec)

    def here(call: HandlerCall, selection: Selection) -> Value:
        patches = call.state.patches_by_cell(codec)
        if patches.groups.total == space.cell_count:
            return Value(CELL, patches.data)
        # A cell with no patch has no agents either, so any reference will do for it.
        return Value(CELL, patches.data.take(patches.groups.offsets[:-1], mode="clip"))

    return here


def _all_patches(compiler: Compiler, codec: ReferenceCodec) -> Evaluate:
    space = compiler.schema.space
    if compiler.entity.kind in (EntityKind.PATCH, EntityKind.AGENT):
        space.require_alone()  # No level stands for a collection that a whole world shares.

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        patches = call.state.patches_by_cell(codec)
        by_world = Groups(patches.groups.offsets.take(space.world_starts))
        if not space.is_stacked:
            return Many(CONSTANT, patches.data, by_world)
        return Many(ROW, patches.data, by_world).narrow(selection.rows)

    return evaluate


def within(compiler: Compiler, node: ir.Within) -> Evaluate:
    schema, reach = compiler.schema, compiler.compile(node.radius)
    codec = schema.codec(node.type)
    cell_size = 1.0 if node.in_cells else schema.simulation.grid.size

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        radius = reach(call, selection)
        verify(call, selection, node.radius, [_NEGATIVE_RADIUS], radius, [radius.data])
        if not call.state.clock.started:
            return no_members(np.intp)
        patches, in_cells = call.state.patches_by_cell(codec), radius.data / cell_size
        if ((in_cells >= 0) & (in_cells <= _OWN_CELL_ONLY)).all():
            return patches
        if (is_missing := np.isnan(in_cells)).any():
            call.warn(node.radius, selection, radius.like(is_missing), Code.LOST_VALUE, *_NO_RADIUS)
        radius = radius.like(np.where(in_cells >= 0, in_cells, NO_REACH))
        near = Neighbourhood(patches, schema.space, radius)
        return near if schema.tuning.stencils else selection.listed(near)

    return evaluate
