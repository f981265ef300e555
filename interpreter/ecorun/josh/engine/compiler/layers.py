"""Reading data layers."""

import numpy as np

from ecolang.josh.program.layer_reads import LayerRead, When
from ecolang.josh.program.types import Shape
from ecorun.josh.engine.arrays.groups import Groups
from ecorun.josh.engine.arrays.values import CELL, UNIFORM, Many, Value, uniform
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.population import blank
from ecorun.josh.engine.world.scope import Part, Scope, merged
from ecorun.josh.ports import LayerError, Slice

_LATEST = 1e15


def layer_read(compiler: Compiler, node: LayerRead) -> Evaluate:
    clock = compiler.world.clock
    at = node.at and compiler.compile(node.at)
    location = node.location and compiler.compile(node.location)
    when = node.when if at else When.STEP
    missing = uniform(np.nan) if node.type.shape is Shape.ONE else blank(node.type)

    def fetch(call: Call, scope: Scope, moment: float) -> Value:
        if not abs(moment) < _LATEST:
            return missing
        path = None
        if location:
            codes = location(call, scope).data
            if not len(codes):
                return missing
            path = call.world.texts[int(codes[0])]
        wanted, layers = Slice(node.layer, when, int(moment), path), call.world.replicate.layers
        try:
            if node.type.shape is Shape.ONE:
                return Value(CELL, layers.centres(wanted))
            offsets, pixels = layers.pixels(wanted)
            return Many(CELL, pixels, Groups(offsets))
        except LayerError as error:
            if not call.wanted(scope).any():
                return missing
            raise call.fault(node, scope, None, str(error)) from None

    def evaluate(call: Call, scope: Scope) -> Value:
        if not at:
            step = clock.prior_data_step if node.when is When.PRIOR else clock.data_step
            return fetch(call, scope, step)
        given = at(call, scope)
        moments = given.like(np.nan_to_num(np.floor(given.data + 1e-9), nan=np.inf))
        if moments.level is UNIFORM:
            return fetch(call, scope, moments.data[0])
        parts = [
            Part(askers, fetch(call, askers, moment))
            for moment in np.unique(scope.spread(moments).data).tolist()
            if (askers := scope.where(moments.like(moments.data == moment)))
        ]
        return merged(scope, parts) if parts else missing

    return evaluate
