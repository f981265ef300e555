"""Comparisons and logic."""

from ecolang.core.diagnostics import Code, Safety
from ecolang.josh.inference.coercion import (
    binary,
    both_numbers,
    counted,
    elementwise,
    kinds_differ,
    number,
    truth,
    unary,
)
from ecolang.josh.inference.conversion import common_unit, in_unit_of
from ecolang.josh.inference.percent_layers import layers_among, on_the_scale_of_layers
from ecolang.josh.inference.record import Sought
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import TRUTH, Offsets, Ty, Value, are_percentages, literal
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import INIT, EntityKind
from ecolang.josh.program.types import Kind, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PLAIN

COMPARE = "compare {left} with {right}"


def compare(scope: HandlerScope, sign: str, left: Value, right: Value, at: Offsets) -> Value:
    left, right = _for_founders(scope, left, right), _for_founders(scope, right, left)
    if sign in ("==", "!="):
        left, right = _as_truth(scope, left, right), _as_truth(scope, right, left)
    kinds = {left.ty.kind, right.ty.kind} - {Kind.UNKNOWN}
    if kinds <= {Kind.NUMBER}:
        sides = on_the_scale_of_layers(scope, (left, right))
        (left, right), unit = common_unit(scope, sides, COMPARE)
        scope.compared_in[at] = Ty(Kind.NUMBER, unit=unit, like_percent=are_percentages(sides))
    elif len(kinds) > 1 or Kind.ENTITY in kinds:
        advice = ""
        if Kind.ENTITY in kinds:
            advice = "compare one of their attributes, such as `.state`, or their `count(…)`"
        elif left.ty.kind is Kind.TRUTH and sign not in ("==", "!="):
            advice = "to test a range, join two comparisons with `and`"
        kinds_differ(scope, left, right, COMPARE, advice)
    elif sign not in ("==", "!="):
        both_numbers(scope, sign, left, right)
    for state, other in ((left, right), (right, left)):
        for word in (other.texts or ()) if state.state_of else ():
            scope.record.state_tests.append((state.state_of, word))
            scope.look_up(word, Sought.STATE, state.state_of)
    return binary(scope, sign, left, right, TRUTH, at)


def _for_founders(scope: HandlerScope, value: Value, other: Value) -> Value:
    """In an agent's `init`, `meta.stepCount` against a written 0 asks whether it is a founder.

    The step count then stands for 0 if the agent was made before the run began, and else for 1.
    """
    expr = value.expr
    if not isinstance(expr, ir.Builtin) or expr.trait is not ir.Trait.STEP_COUNT:
        return value
    is_zero = other.number == 0 and scope.text(other.expr)[:1].isdigit()
    if not is_zero or scope.entity is None:
        return value
    if scope.kind is not EntityKind.AGENT or scope.handler.event != INIT:
        return value
    at, agent = (
        Offsets(expr.start, expr.end),
        Type(Kind.ENTITY, species=frozenset([scope.entity.key])),
    )
    founder = ir.Builtin(
        TRUTH.runtime, *at, ir.Entities(agent, *at, ir.Whom.SELF), ir.Trait.FOUNDER
    )
    return counted(unary("not", Value(founder, TRUTH), TRUTH))


def _as_truth(scope: HandlerScope, value: Value, other: Value) -> Value:
    """`alive == 1`, a habit from R that the Java engine runs."""
    if other.ty.kind is not Kind.TRUTH or value.number not in (0, 1) or value.ty.unit != PLAIN:
        return value
    word, at = "true" if value.number else "false", value.expr
    written = scope.text(at)[0].isdigit()
    fixes = (scope.fix(f"Change to `{word}`", Safety.SAFE, (at.start, at.end, word)),) * written
    scope.warn(Code.PLAIN_NUMBER, at, f"this number is taken to mean `{word}`", fixes=fixes)
    return literal(bool(value.number), TRUTH, at)


def check_not(scope: HandlerScope, node: nodes.Not) -> Value:
    return unary("not", truth(scope, scope.check(node.operand)), TRUTH, node)


def check_near(scope: HandlerScope, node: nodes.Near) -> Value:
    parts = (node.left, node.right, node.tolerance)
    given = [number(scope, scope.check(part), "`~=`") for part in parts]
    left, right, tolerance = on_the_scale_of_layers(scope, given)
    at = Offsets(node.start, node.end)
    gap = difference(scope, left, right, at)
    if not tolerance.bare:
        tolerance = in_unit_of(scope, tolerance, gap, "allow a gap in {left} to be in {right}")
    return binary(scope, "<=", gap, tolerance, TRUTH, at)


def difference(scope: HandlerScope, left: Value, right: Value, at: Offsets) -> Value:
    sides = on_the_scale_of_layers(scope, (left, right))
    (left, right), unit = common_unit(scope, sides, COMPARE)
    ty = Ty(Kind.NUMBER, unit=unit, percent_layers=layers_among((left, right)))
    gap = binary(scope, "-", left, right, ty, at)
    return elementwise(scope, at, ty, [gap], lambda type, gaps: ir.Call(type, *at, "abs", (*gaps,)))


def warn_of_mixed_logic(scope: HandlerScope, node: nodes.Chain) -> None:
    signs = [operator.text for operator in node.operators]
    changes = [index for index in range(1, len(signs)) if signs[index] != signs[index - 1]]
    if not changes:
        return
    first, operands = changes[0], node.operands
    closings = [(operands[index].end, operands[index].end, ")") for index in changes]
    opening = (node.start, node.start, "(" * len(changes))
    # Other languages work out `and` first, so only there do they all agree with Josh.
    safety = Safety.SAFE if len(changes) == 1 and signs[0] == "and" else Safety.UNSAFE
    fixes = [scope.fix("Bracket it as it runs now", safety, opening, *closings)]
    if len(changes) == 1:
        start = operands[first].start
        edits = (start, start, "("), (node.end, node.end, ")")
        fixes.append(scope.fix(f"Work out the `{signs[first]}` first", Safety.UNSAFE, *edits))
    scope.warn(
        Code.MIXED_LOGIC,
        node.operators[first],
        f"`{signs[0]}` and `{signs[first]}` are mixed without brackets",
        help=f"Josh goes from left to right: `a {signs[0]} b {signs[first]} c` means "
        f"`(a {signs[0]} b) {signs[first]} c`; add brackets to say which you mean",
        fixes=tuple(fixes),
    )
