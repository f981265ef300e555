"""`assert` and `debug`: telling the modeller what the values were."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ecolang.core.diagnostics import Code
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind, Type
from ecorun.job import RunError
from ecorun.josh.engine.arrays.askers import Askers, Residents
from ecorun.josh.engine.arrays.texts import number_text, truth_text
from ecorun.josh.engine.arrays.values import FALSE, TRUE, Many, Value, uniform
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.scope import Part, Scope
from ecorun.josh.engine.world.state import World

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

    def evaluate(call: Call, scope: Scope) -> Value:
        holds = test(call, scope)
        found = None if holds.data.all() else call.culprit(scope, holds.like(~holds.data))
        if found is None:
            return TRUE
        key = (call.cohort.entity.name, name)
        if key not in call.world.failed:
            asker = scope.pick(np.array([found.asker]))
            reasons = [why for c in comparisons if (why := _why_false(call, asker, c, node.unit))]
            message = f"{name} failed" + (f": {' and '.join(reasons[:3])}" if reasons else "")
            finding = call.finding(node, scope, found.asker, message, Code.ASSERTION_FAILED)
            if not call.world.replicate.keep_going:
                raise RunError(finding)
            call.world.failed.add(key)
            call.world.replicate.failed_assertions.append(finding)
        return FALSE if isinstance(holds, Many) else holds

    return evaluate


def _comparisons(condition: ir.Expr) -> Iterator[ir.Binary]:
    if isinstance(condition, ir.Binary) and condition.operator in _OPPOSITES:
        yield condition
    elif isinstance(condition, ir.Binary):
        yield from _comparisons(condition.left)
        yield from _comparisons(condition.right)


def _why_false(call: Call, asker: Scope, comparison: ir.Binary, unit: str) -> str | None:
    """Such as `3 m is not less than 3 m`, if this asker came to it and found it false."""
    if comparison not in call.compared:
        return None
    scope, *values = call.compared[comparison]
    if scope.rows is not None and not np.isin(asker.rows, scope.rows).any():  # type: ignore[arg-type]
        return None
    left, right, outcome = (asker.spread(Part(scope, v).seen_from(asker)).data for v in values)
    if outcome.all():
        return None
    spell = _spelling(call.world, comparison.left.type, unit)
    first, second = (
        spell(side[outcome.argmin()].item() if len(side) == len(outcome) else side[0].item())
        for side in (left, right)
    )
    return f"{first} {_OPPOSITES[comparison.operator]} {second}"


def debug(compiler: Compiler, node: ir.Debug) -> Evaluate:
    world, zero = compiler.world, uniform(0.0)
    arguments = [compiler.compile(value) for value in node.values]
    spellings = [
        _spelling(world, value.type, unit, quoted=False)
        for value, unit in zip(node.values, node.units, strict=True)
    ]

    def evaluate(call: Call, scope: Scope) -> Value:
        values = [argument(call, scope) for argument in arguments]
        wanted, entity = np.flatnonzero(call.wanted(scope)), call.cohort.entity
        for start in range(0, len(wanted), _LINES_AT_ONCE):
            positions = wanted[start : start + _LINES_AT_ONCE]
            askers = Residents(world.space, scope.cells.take(positions))
            columns = [
                _words(askers.spread(value.narrow(positions)), spell)
                for value, spell in zip(values, spellings, strict=True)
            ]
            lines = map(" ".join, zip(_headings(call, askers), *columns, strict=True))
            world.replicate.debug(entity.label, "\n".join(lines) + "\n")
        return values[0] if len(values) == 1 else zero

    return evaluate


def _headings(call: Call, askers: Askers) -> list[str]:
    clock, entity = call.world.clock, call.cohort.entity
    when = f"step {clock.step}" if clock.started else "init"
    if entity.kind not in (EntityKind.PATCH, EntityKind.AGENT):
        return [f"[{when}, {entity.name}]"] * askers.size
    xs, ys = (axis.take(askers.cells).tolist() for axis in call.world.coordinates)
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


def _spelling(world: World, of: Type, unit: str, quoted: bool = True) -> Callable[[Any], str]:
    match of.kind:
        case Kind.TRUTH:
            return truth_text
        case Kind.TEXT:
            return lambda code: f'"{world.texts[code]}"' if quoted else world.texts[code]
        case Kind.POSITION:
            return lambda at: f"{at.real:.6f} degrees latitude, {at.imag:.6f} degrees longitude"
        case Kind.ENTITY:
            species = world.species(of)
            return lambda id: next(species.shares(np.array([id]))).population.entity.name
    return lambda number: f"{number_text(number)} {unit if number == number else ''}".rstrip()
