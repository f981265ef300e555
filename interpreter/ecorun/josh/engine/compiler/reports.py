"""`assert` and `debug`: telling the modeller what the values were."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import EntityKind
from ecorun.job import RunError
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.ranks import RankTest
from ecorun.josh.engine.arrays.selections import OtherRows, Selection
from ecorun.josh.engine.arrays.texts import number_text
from ecorun.josh.engine.arrays.values import FALSE, TRUE, Many, Value, constant
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.events.readings import spelling
from ecorun.josh.engine.kernels.reductions import reduce
from ecorun.josh.engine.state.sightings import CHECKED

_OPPOSITES = {
    "<": "is not less than",
    "<=": "is not at most",
    ">": "is not greater than",
    ">=": "is not at least",
    "==": "is not equal to",
    "!=": "does not differ from",
}
_MEMBERS_SHOWN = 10
_LINES_AT_ONCE = 10_000


def assertion(compiler: Compiler, node: ir.Assert) -> Evaluate:
    comparisons = list(_comparisons(node.condition))
    compiler.watched.update(comparisons)
    test, name = compiler.compile(node.condition), compiler.attribute

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        holds = test(call, selection)
        if isinstance(holds, RankTest):
            holds = holds.list_for(selection)
        if not call.state.sightings.is_everywhere(topic := (CHECKED, call.handler.source.name)):
            members = reduce("count", holds, selection) if isinstance(holds, Many) else TRUE
            call.state.sightings.note(topic, selection.cells[selection.spread(members).data > 0])
        found = None if holds.data.all() else call.first_fault(selection, holds.like(~holds.data))
        if found is None:
            return TRUE
        key = (call.batch.entity.name, name)
        if key not in call.state.failed_assertions:
            row = selection.pick(np.array([found.position]))
            reasons = [why for c in comparisons if (why := _why_false(call, row, c, node))]
            message = f"{name} failed" + (f": {' and '.join(reasons[:3])}" if reasons else "")
            finding = call.diagnostic(
                node, selection, found.position, message, Code.ASSERTION_FAILED
            )
            (replicate,) = call.state.replicates
            if not replicate.keep_going:
                raise RunError(finding)
            call.state.failed_assertions.add(key)
            if finding not in replicate.failed_assertions:  # A replay comes by again.
                replicate.failed_assertions.append(finding)
        return FALSE if isinstance(holds, Many) else holds

    return evaluate


def _comparisons(condition: ir.Expr) -> Iterator[ir.Binary]:
    if isinstance(condition, ir.Binary) and condition.operator in _OPPOSITES:
        yield condition
    elif isinstance(condition, ir.Binary):
        yield from _comparisons(condition.left)
        yield from _comparisons(condition.right)


def _why_false(
    call: HandlerCall, row: Selection, comparison: ir.Binary, of: ir.Assert
) -> str | None:
    """Returns words such as `3 m is not less than 3 m`, if this row found the comparison false."""
    if comparison not in call.compared:
        return None
    selection, *values = call.compared[comparison]
    if selection.rows is not None and not np.isin(row.rows, selection.rows).any():  # type: ignore[arg-type]
        return None
    left, right, outcome = (row.spread(Partial(selection, v).narrowed_to(row)).data for v in values)
    if outcome.all():
        return None
    unit = of.units.get((comparison.start, comparison.end), "")
    spell = spelling(call.state, comparison.left.type, unit)
    first, second = (
        spell(side[outcome.argmin()].item() if len(side) == len(outcome) else side[0].item())
        for side in (left, right)
    )
    return f"{first} {_OPPOSITES[comparison.operator]} {second}"


def debug(compiler: Compiler, node: ir.Debug) -> Evaluate:
    compiler.schema.space.require_alone()  # Each world's lines must come out together.
    zero = constant(0.0)
    arguments = [compiler.compile(value) for value in node.values]

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        values = [argument(call, selection) for argument in arguments]
        spellings = [
            spelling(call.state, value.type, unit, quoted=False)
            for value, unit in zip(node.values, node.units, strict=True)
        ]
        wanted, entity = np.flatnonzero(call.wanted(selection)), call.batch.entity
        for start in range(0, len(wanted), _LINES_AT_ONCE):
            positions = wanted[start : start + _LINES_AT_ONCE]
            rows = OtherRows(selection.space, selection.cells.take(positions))
            columns = [
                _words(rows.spread(value.narrow(positions)), spell)
                for value, spell in zip(values, spellings, strict=True)
            ]
            lines = map(" ".join, zip(_headings(call, rows), *columns, strict=True))
            call.state.replicates[0].debug(entity.label, "\n".join(lines) + "\n")
        return values[0] if len(values) == 1 else zero

    return evaluate


def _headings(call: HandlerCall, rows: Selection) -> list[str]:
    clock, entity = call.state.clock, call.batch.entity
    when = f"step {clock.step}" if clock.started else "init"
    if entity.kind not in (EntityKind.PATCH, EntityKind.AGENT):
        return [f"[{when}, {entity.name}]"] * rows.size
    xs, ys = (axis.take(rows.cells).tolist() for axis in call.state.schema.coordinates)
    return [
        f"[{when}, {entity.name} at {number_text(x)}, {number_text(y)}]"
        for x, y in zip(xs, ys, strict=True)
    ]


def _words(value: Value, spell: Callable[[Any], str]) -> list[str]:
    if not isinstance(value, Many):
        return list(map(spell, value.data.tolist()))
    words = []
    for start, size in zip(
        value.groups.offsets.tolist(), value.groups.sizes.tolist(), strict=False
    ):
        shown = list(map(spell, value.data[start : start + min(size, _MEMBERS_SHOWN)].tolist()))
        more = [f"and {size - len(shown)} more"] if size > len(shown) else []
        words.append(f"[{', '.join(shown + more)}]")
    return words
