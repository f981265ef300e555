"""Reads of data layers and of tables."""

from collections.abc import Callable, Sequence

import numpy as np

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import LayerRead, TableLookup, When
from ecolang.josh.program.types import Kind, Shape
from ecorun.job import RunError
from ecorun.josh.engine.arrays.groups import Array, Groups
from ecorun.josh.engine.arrays.partials import Partial, merged
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.texts import MISSING, Texts, number_text
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, Many, Value, chain, constant
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.state.schema import placeholder
from ecorun.josh.ports import Column, Labels, LayerError, Layers, Slice

_LATEST = 1e15

Read = Callable[[HandlerCall, Selection, float], Value]
"""Reads a layer at a step, a year, an index or the code of a date. Raises LayerError."""


def layer_read(compiler: Compiler, node: LayerRead) -> Evaluate:
    at, read = node.at and compiler.compile(node.at), _read(compiler, node, node)
    if node.present:
        read = _falling_back(node, read, _read(compiler, node.present, node))
    missing = _missing(node) if node.type.shape is Shape.ONE else placeholder(node.type)

    def fetch(call: HandlerCall, selection: Selection, moment: float) -> Value:
        is_known = abs(moment) < _LATEST and not (node.when is When.TIME and moment < 0)
        try:
            return read(call, selection, moment) if selection.size and is_known else missing
        except LayerError as error:
            if not call.wanted(selection).any():
                return missing
            raise call.fault(node, selection, None, str(error)) from None

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        if not at:
            clock = call.state.clock
            step = clock.prior_data_step if node.when is When.PRIOR else clock.data_step
            return fetch(call, selection, step)
        given = at(call, selection)
        moments = given.like(np.nan_to_num(np.floor(given.data + 1e-9), nan=np.inf))
        if moments.level is CONSTANT:
            return fetch(call, selection, moments.data[0])
        partials = [
            Partial(rows, fetch(call, rows, moment))
            for moment in np.unique(selection.spread(moments).data).tolist()
            if (rows := selection.where(moments.like(moments.data == moment)))
        ]
        return merged(selection, partials) if partials else missing

    return evaluate


def _read(compiler: Compiler, node: LayerRead, traced_as: LayerRead) -> Read:
    location, band = (_same_everywhere(compiler, part) for part in (node.location, node.band))
    when = node.when if node.at else When.STEP
    values_of = _centres if node.type.shape is Shape.ONE else _pixels

    def read(call: HandlerCall, selection: Selection, moment: float) -> Value:
        texts = call.state.texts
        path, level = location(call, selection), band(call, selection)
        if level is not None and not (abs(level) < _LATEST and abs(level - round(level)) < 1e-9):
            message = f"the band of `{node.layer}` is {number_text(level)}, and must be whole"
            raise call.fault(node, selection, None, message)
        wanted = Slice(
            node.layer,
            when,
            texts[int(moment)] if when is When.TIME else int(moment),
            None if path is None else texts[int(path)],
            None if level is None else round(level),
        )
        if call.trace is not None:
            call.slices.append((traced_as, selection, wanted))
        sources = [replicate.layers for replicate in call.state.replicates]
        return _stacked(sources, lambda layers: values_of(layers, wanted, texts))

    return read


def _falling_back(node: LayerRead, earlier: Read, present: Read) -> Read:
    """Lets the first step stand in for the one before it, if the file has nothing that early."""

    def read(call: HandlerCall, selection: Selection, step: float) -> Value:
        state = call.state
        try:
            return earlier(call, selection, step)
        except (LayerError, RunError):
            if state.clock.count:
                raise
        if len({id(replicate.layers) for replicate in state.replicates}) > 1:
            state.space.require_alone()  # Another world's file may reach further back.
        value = present(call, selection, state.clock.data_step)
        warning = _nothing_earlier(call, node)
        cells = selection.cells[call.wanted(selection)]
        for world, _ in state.sightings.note(warning.message, cells):
            state.replicates[world].warnings.append(warning)
        return value

    return read


def _nothing_earlier(call: HandlerCall, node: LayerRead) -> Diagnostic:
    message = (
        f"`{node.layer.partition('.')[0]}` has no value for the step before the first, "
        "so the first step reads its own in place of that"
    )
    advice = (
        "give data that begins a step earlier, start the run a step later, "
        "or read this only if `meta.stepCount >= 1`"
    )
    span = call.handler.source.place(node)
    return Diagnostic(Severity.WARNING, Code.SUSPECT_DATA, span, message, help=advice)


def table_lookup(compiler: Compiler, node: TableLookup) -> Evaluate:
    key, location = compiler.compile(node.key), _same_everywhere(compiler, node.location)
    missing = _missing(node).data

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        state, keys = call.state, key(call, selection)
        layers, *others = (replicate.layers for replicate in state.replicates)
        if any(other is not layers for other in others):
            state.space.require_alone()
        code = location(call, selection)
        path = None if code is None else state.texts[int(code)]
        wanted = Slice(node.layer, When.STEP, state.clock.data_step, path)
        if call.trace is not None:
            call.slices.append((node, selection, wanted))
        # Entry 0 is for the missing key, whose code is -1.
        places = keys.data.astype(np.intp) + 1
        found = missing.repeat(places.max(initial=0) + 1)
        for place in np.flatnonzero(np.bincount(places)[1:]).tolist():
            try:
                column = layers.lookup(wanted, [state.texts[place]])
                found[place + 1] = _encoded(column, state.texts)[0]
            except LayerError as error:
                if fault := call.first_fault(selection, keys.like(keys.data == place)):
                    raise call.fault(node, selection, fault.position, str(error)) from None
        return keys.like(found.take(places))

    return evaluate


def _same_everywhere(
    compiler: Compiler, node: ir.Expr | None
) -> Callable[[HandlerCall, Selection], float | None]:
    """Compiles a part of a layer's source, which the checker has found to be alike in all cells."""
    if node is None:
        return lambda call, selection: None
    part = compiler.compile(node)

    def evaluate(call: HandlerCall, selection: Selection) -> float | None:
        data = selection.broadcastable(part(call, selection)).data
        if (data != data[:1]).any():
            selection.space.require_alone()
        return float(data[0]) if len(data) else None

    return evaluate


def _missing(node: ir.Expr) -> Value:
    return constant(MISSING, np.int32) if node.type.kind is Kind.TEXT else constant(np.nan)


def _encoded(column: Column, texts: Texts) -> Array:
    """Returns a column's numbers, or its texts in the run's own codes. No text is the empty one."""
    if not isinstance(column, Labels):
        return column
    names = (*column.names, "")
    return texts.spell(np.where(column.codes < 0, -1, column.codes), names.__getitem__)


def _centres(layers: Layers, wanted: Slice, texts: Texts) -> Value:
    return Value(CELL, _encoded(layers.centres(wanted), texts))


def _pixels(layers: Layers, wanted: Slice, texts: Texts) -> Value:
    offsets, pixels = layers.pixels(wanted)
    return Many(CELL, _encoded(pixels, texts), Groups(offsets))


def _stacked(sources: Sequence[Layers], read: Callable[[Layers], Value]) -> Value:
    """Reads each world's data, once for all the worlds that share it."""
    if len(sources) == 1:
        return read(sources[0])
    values = {key: read(layers) for key, layers in {id(each): each for each in sources}.items()}
    return chain([values[id(layers)] for layers in sources]).at_level(CELL)
