"""Checks one handler, or finds that its last check still stands."""

from collections.abc import Hashable, Sequence

from ecolang.core.diagnostics import Code, Label, Safety, has_errors
from ecolang.josh.inference import (
    bodies,
    calls,
    comparisons,
    distributions,
    inputs,
    inventories,
    layers,
    literals,
    names,
    operators,
    populations,
    ranges,
)
from ecolang.josh.inference.bodies import Flow, Fork
from ecolang.josh.inference.coercion import one, truth, with_shape
from ecolang.josh.inference.conversion import in_unit_of
from ecolang.josh.inference.member_draws import reached_draws
from ecolang.josh.inference.overrides import overridden
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Record, Sought
from ecolang.josh.inference.scope import Checkers, HandlerScope
from ecolang.josh.inference.values import TRUTH, Offsets, Ty, Value, in_words, unknown
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl
from ecolang.josh.model.summary import ungrouped
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import ASSERTION, EXPORT, STATE
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.syntax import nodes

_CHECKERS: Checkers = {
    nodes.Number: literals.check_number,
    nodes.Text: literals.check_text,
    nodes.Truth: literals.check_truth,
    nodes.Group: literals.check_group,
    nodes.Cast: literals.check_cast,
    nodes.Position: literals.check_position,
    nodes.Name: names.check_name,
    nodes.Member: names.check_member,
    nodes.Negate: operators.check_negate,
    nodes.Not: comparisons.check_not,
    nodes.Chain: operators.check_chain,
    nodes.Near: comparisons.check_near,
    nodes.Call: calls.check_call,
    nodes.Map: ranges.check_map,
    nodes.Limit: ranges.check_limit,
    nodes.Filter: populations.check_filter,
    nodes.Create: populations.check_create,
    nodes.Sample: populations.check_sample,
    nodes.Distribution: distributions.check_distribution,
    nodes.Within: populations.check_within,
    nodes.Setting: inputs.check_setting,
    nodes.External: layers.check_external,
    nodes.AxisQuery: layers.check_axis_query,
    nodes.CreateFrom: inventories.check_create_from,
    nodes.Conditional: bodies.check_conditional,
    nodes.Body: bodies.check_body,
}
_RECORDS_KEPT = 6


def check_handler(
    queries: Queries, entity: EntityDecl | None, handler: HandlerDecl, expected: Ty | None
) -> Record:
    """Its values are brought to the type `expected`, or else to the one that they share."""
    key = (check_handler, handler.name, handler.path, handler.placed.text, entity and entity.kind)
    kept: list[Record] = queries.memo.get(key, list)
    for record in kept:
        suits = not record.imposed if expected is None else record.ty == expected
        if suits and still_stands(record, queries):
            return record
    per_member: frozenset[tuple[int, int]] = frozenset()
    asked: dict[Hashable, object] = {}
    while True:
        scope = HandlerScope(queries, entity, handler, _CHECKERS)
        scope.per_member, scope.record.asked = per_member, asked
        record = _check(scope, expected)
        reached = reached_draws(scope)
        if reached <= per_member:
            break
        per_member |= reached
    if not record.diagnostics:
        kept[:] = [record, *kept[: _RECORDS_KEPT - 1]]
    return record


def still_stands(record: Record, queries: Queries) -> bool:
    if record.asked.items() <= queries.answers.items():
        return True
    return all(queries.answer(question) == answer for question, answer in record.asked.items())


def _check(scope: HandlerScope, expected: Ty | None) -> Record:
    record, handler = scope.record, scope.handler
    flow = overridden(scope, _flow(scope, handler.placed.handler.arms))
    given = list(bodies.results(flow))
    if handler.attribute.startswith(EXPORT) and scope.entity:
        given = [_exported(scope, value) for value in given]
    record.imposed = expected is not None
    if handler.attribute.startswith(ASSERTION) and scope.entity:
        values, record.ty = [_assertion(scope, value) for value in given], TRUTH
    elif expected is None:
        values, record.ty = bodies.join(scope, given)
        values = [with_shape(value, record.ty.shape) for value in values]
    else:
        # A clash among these very branches may be why the attribute has no type or no unit.
        is_vague = expected.kind is Kind.UNKNOWN or expected.unit is None
        values = bodies.join(scope, given)[0] if is_vague else given
        values, record.ty = [_stored(scope, value, expected) for value in values], expected
    record.statements = bodies.lower(flow, iter(values))
    record.always_fires = bodies.always_returns(flow) or handler.broken
    record.has_effects = scope.effects > 0
    if given:
        overall = bodies.either(given[0].expr, record.ty, given)
        record.bare, record.texts = overall.bare, overall.texts
        record.is_zero = all(value.number == 0 for value in given)
    if has_errors(record.diagnostics) or handler.broken:
        record.is_blind = True
    else:
        record.constant = _constant(record.statements)
    record.replacements = [(value.expr.start, value.expr.end) for value in given if value.fresh]
    if handler.attribute == STATE and scope.entity:
        for word in (word for value in given for word in value.texts or ()):
            scope.look_up(word, Sought.STATE, frozenset([scope.entity.key]))
    return record


def _constant(statements: Sequence[ir.Statement]) -> float | bool | str | None:
    match statements:
        case [ir.Return(ir.Literal(value=value))] if value == value:  # NaN stands for unknown.
            return value
    return None


def _flow(scope: HandlerScope, arms: Sequence[nodes.Arm]) -> Flow:
    _check_modifiers(scope, arms)
    conditions = []
    flows: list[Flow] = []
    for arm in arms:
        if arm.condition is not None:
            conditions.append(one(bodies.condition(scope, arm.condition)).expr)
        value = ungrouped(arm.value)
        if not isinstance(value, nodes.Body):
            flows.append([scope.check(arm.value)])
            continue
        flows.append(flow := bodies.flow_of(scope, value))
        is_idle = not scope.effects and not has_errors(scope.record.diagnostics)
        if is_idle and not any(bodies.results(flow)):
            message = f"this body has no `return`, so it never sets `{scope.handler.attribute}`"
            scope.warn(Code.MISSING_RETURN, Offsets(value.start, value.start + 1), message)
    if not conditions:
        return flows[0] if flows else []
    return [Fork(tuple(conditions), tuple(flows))]


def _check_modifiers(scope: HandlerScope, arms: Sequence[nodes.Arm]) -> None:
    before = None
    for arm in arms:
        word = arm.modifier
        if word is not None and (before is None or before.modifier is None) and word.text != "if":
            help = "begin with `:if(…)`; a plain `=` needs no `:else`"
            fixes = (scope.fix("Change to `:if`", Safety.UNSAFE, (word.start, word.end, "if")),)
            message = f"`:{word.text}` needs an `:if` before it"
            offered = fixes if word.text == "elif" else ()
            scope.error(Code.BAD_MODIFIER_CHAIN, word, message, help=help, fixes=offered)
            return
        if before is not None and before.condition is None:
            message = "nothing can follow the branch before this one, which always applies"
            help = "put the branch without a condition last, as `:else`"
            scope.error(Code.BAD_MODIFIER_CHAIN, word or arm, message, help=help)
            return
        if before is not None and word is None:
            message = "a branch after `:if` needs `:elif(…)` or `:else` before its `=`"
            scope.error(Code.BAD_MODIFIER_CHAIN, arm, message)
            return
        if before is not None and word is not None and word.text == "if":
            # The author may have expected the later branch to win, so this is theirs to decide.
            fix = scope.fix("Change to `:elif`", Safety.UNSAFE, (word.start, word.end, "elif"))
            message = "this second `:if` acts as `:elif`: it is tried only if those before it fail"
            scope.warn(Code.BAD_MODIFIER_CHAIN, word, message, fixes=(fix,))
        before = arm


def _exported(scope: HandlerScope, value: Value) -> Value:
    advice = {
        Kind.ENTITY: "export their `count(…)`, or a summary such as `mean(Trees.height)`",
        Kind.POSITION: "every row has its cell's position already",
    }.get(value.ty.kind)
    if advice is None:
        return value
    message = f"an export is a number, text, or true or false, but this is {in_words(value.ty)}"
    return scope.error(Code.TYPE_MISMATCH, value.expr, message, help=advice)


def _assertion(scope: HandlerScope, value: Value) -> Value:
    condition = truth(scope, value)
    if condition.ty.shape is Shape.VIRTUAL:
        condition = one(condition)
    expr = condition.expr
    units = {at: ty.shown_unit for at, ty in scope.compared_in.items()}
    return Value(ir.Assert(TRUTH.runtime, expr.start, expr.end, expr, units), TRUTH)


def _stored(scope: HandlerScope, value: Value, expected: Ty) -> Value:
    if value.unknown or expected.kind is Kind.UNKNOWN:
        return with_shape(value, expected.shape)
    name = scope.handler.attribute
    origin = (scope.entity.key if scope.entity else "", name)
    if expected.kind is Kind.TRUTH and name == "location":
        return one(truth(scope, value))
    if value.ty.kind is not expected.kind:
        decider = scope.queries.deciders.get(origin)
        holds = in_words(expected)
        return scope.error(
            Code.TYPE_MISMATCH,
            value.expr,
            f"`{name}` holds {holds}, but this is {in_words(value.ty)}",
            related=(Label(decider.head, f"it is given {holds} here"),) if decider else (),
            help='a state is named in quotes, as in "adult"'
            if name == STATE
            else "an attribute keeps one type; use another attribute for the other value",
        )
    model = Value(unknown(Offsets(0, 0)).expr, expected, origin)
    model.lenient = name == "year"
    wording = f"store {{right}} in `{name}`, which is in {{left}}"
    return with_shape(in_unit_of(scope, value, model, wording), expected.shape)
