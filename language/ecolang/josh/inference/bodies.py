"""Statements and branches: constants, returns, and one type for all the ways through."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Label, Safety, Severity
from ecolang.core.suggest import nearest
from ecolang.josh.inference.coercion import (
    elementwise,
    kinds_differ,
    one,
    rebuilt,
    truth,
    widest,
    with_shape,
)
from ecolang.josh.inference.conversion import along, common_unit
from ecolang.josh.inference.percent_layers import layers_of_branches
from ecolang.josh.inference.record import Constant
from ecolang.josh.inference.scope import Binding, HandlerScope
from ecolang.josh.inference.values import UNKNOWN, Offsets, Ty, Value, Via, are_percentages, unknown
from ecolang.josh.model.merging import reserved
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import is_plain, show
from ecolang.josh.vocabulary import VOCABULARY

_BRANCHES = "give {left} in one branch and {right} in another"


class Fork(NamedTuple):
    conditions: tuple[ir.Expr, ...]
    flows: tuple["Flow", ...]


Flow = list[ir.Let | Fork | Value]
"""Statements whose returned Values have yet to be brought to one type."""


def results(flow: Flow) -> Iterator[Value]:
    for step in flow:
        if isinstance(step, Value):
            yield step
        elif isinstance(step, Fork):
            for inner in step.flows:
                yield from results(inner)


def always_returns(flow: Flow) -> bool:
    last = flow[-1] if flow else None
    if isinstance(last, Fork):
        return len(last.flows) > len(last.conditions) and all(map(always_returns, last.flows))
    return isinstance(last, Value)


def lower(flow: Flow, returned: Iterator[Value]) -> tuple[ir.Statement, ...]:
    """With each of its results replaced by the next of `returned`."""
    statements: list[ir.Statement] = []
    for step in flow:
        if isinstance(step, Value):
            statements.append(ir.Return(next(returned).expr))
        elif isinstance(step, Fork):
            bodies = tuple([lower(inner, returned) for inner in step.flows])
            statements.append(ir.Branch(step.conditions, bodies))
        else:
            statements.append(step)
    return tuple(statements)


def join(scope: HandlerScope, values: Sequence[Value]) -> tuple[list[Value], Ty]:
    """The values in one kind and unit, and the type that takes in all their shapes."""
    typed = [value for value in values if not value.unknown]
    if len(values) == 1 or not typed:
        return list(values), values[0].ty if values else UNKNOWN
    first = typed[0]
    for other in typed:
        if other.ty.kind is not first.ty.kind:
            return list(values), kinds_differ(scope, first, other, _BRANCHES).ty
    unit, layers = first.ty.unit, layers_of_branches(values)
    if first.ty.kind is Kind.NUMBER:
        values, unit = common_unit(scope, values, _BRANCHES)
    species = frozenset().union(*(value.ty.species for value in typed))
    afar = all(value.ty.seen_afar for value in typed)
    layers = layers if is_plain(unit) else frozenset()
    return list(values), Ty(
        first.ty.kind, widest(values), unit, species, afar, layers, are_percentages(values)
    )


def either(expr: ir.Expr, ty: Ty, values: Sequence[Value]) -> Value:
    """A value that is one of these."""
    texts = [value.texts for value in values]
    return Value(
        expr,
        ty,
        next((value.origin for value in values if value.ty.unit == ty.unit), None),
        bare=all(value.bare for value in values),
        fresh=all(value.fresh for value in values),
        texts=None if None in texts else tuple(word for each in texts for word in each or ()),
    )


def condition(scope: HandlerScope, node: nodes.Expression) -> Value:
    """Checks a condition, and marks what is checked after it as depending on it."""
    clock = scope.clock_reads
    value = truth(scope, scope.check(node))
    scope.guard_with(clock)
    return value


def check_conditional(scope: HandlerScope, node: nodes.Conditional) -> Value:
    tests, given = [], []
    with scope.restoring_guard():
        for index, branch in enumerate(node.values):
            if index < len(node.conditions):
                tests.append(condition(scope, node.conditions[index]))
            given.append(scope.check(branch))
    values, ty = join(scope, given)
    count = len(tests)
    if widest(tests) is Shape.MANY and ty.kind is not Kind.ENTITY:

        def build(type: Type, exprs: list[ir.Expr]) -> ir.Expr:
            return ir.Choose(type, node.start, node.end, (*exprs[:count],), (*exprs[count:],))

        chosen = elementwise(scope, node, ty, [*tests, *values], build)
        return either(chosen.expr, chosen.ty, given)
    conditions = tuple(one(test).expr for test in tests)
    exprs = tuple(with_shape(value, ty.shape).expr for value in values)
    return either(ir.Choose(ty.runtime, node.start, node.end, conditions, exprs), ty, given)


def check_body(scope: HandlerScope, node: nodes.Body) -> Value:
    """A body where a value is needed."""
    with scope.restoring_guard():
        flow = flow_of(scope, node)
    given = list(results(flow))
    if len(flow) == len(given) == 1 and flow[0] is given[0]:
        return given[0]
    values, ty = join(scope, given)
    values = [with_shape(value, ty.shape) for value in values]
    if not always_returns(flow):
        message = "this body can end without a `return`, and then there is no value to use"
        closing = Offsets(node.end - 1, node.end)
        if ty.kind not in (Kind.NUMBER, Kind.UNKNOWN):
            return scope.error(Code.MISSING_RETURN, closing, message)
        scope.warn(Code.MISSING_RETURN, closing, message, help="the result is then missing")
        values.append(with_shape(along(unknown(node), (), ty.unit), ty.shape))
        flow.append(values[-1])
    return either(ir.Block(ty.runtime, node.start, node.end, lower(flow, iter(values))), ty, given)


def flow_of(scope: HandlerScope, body: nodes.Body) -> Flow:
    scope.frames.append({})
    flow: Flow = []
    dead: Flow | None = None
    for statement in body.statements:
        if dead is None and always_returns(flow):
            dead = []
            scope.guard_with(-1)
            rest = Offsets(statement.start, body.statements[-1].end)
            message = "this never runs, since a `return` always comes first"
            scope.warn(Code.UNREACHABLE_CODE, rest, message)
        (flow if dead is None else dead).extend(_statement(scope, statement))
    for binding in scope.frames.pop().values():
        _hint_if_unused(scope, binding)
    return flow


def _statement(scope: HandlerScope, node: nodes.Statement) -> Flow:
    match node:
        case nodes.Return():
            return [scope.check(node.value)]
        case nodes.Const():
            return _constant(scope, node)
        case nodes.If():
            return [_fork(scope, node)]
        case nodes.Assign():
            _refuse_assignment(scope, node)
            return []


def _fork(scope: HandlerScope, node: nodes.If) -> Fork:
    before = scope.guard
    conditions, flows = [], []
    for test, body in zip(node.conditions, node.bodies, strict=True):
        conditions.append(one(condition(scope, test)).expr)
        flows.append(flow_of(scope, body))
    if node.otherwise is not None:
        flows.append(flow_of(scope, node.otherwise))
    fork = Fork(tuple(conditions), tuple(flows))
    if not any(results([fork])):
        scope.guard = before
    return fork


def _constant(scope: HandlerScope, node: nodes.Const) -> Flow:
    effects, name = scope.effects, node.name
    value = scope.check(node.value)
    stays_undrawn = name.text in scope.queries.summary(scope.handler).undrawn
    if value.ty.shape is Shape.VIRTUAL and not stays_undrawn:
        value = one(value)
    if name.text in VOCABULARY.reserved:
        scope.report(reserved(name.text, scope.span(name), "a constant"))
    if earlier := scope.frames[-1].get(name.text):
        scope.error(
            Code.DUPLICATE_DEFINITION,
            name,
            f"there is already a constant named `{name.text}` in this body",
            related=(Label(scope.span(earlier.name), "first defined here"),),
            help="a constant never changes, so give the new value a new name",
        )
    flow: Flow = []
    expr = value.expr
    if scope.entity and not isinstance(expr, ir.Literal):
        flow.append(let := ir.Let(scope.new_slot(), expr))
        expr = ir.Local(expr.type, name.start, name.end, let.slot)
    bound = rebuilt(value, expr, value.ty)
    # `prior` reaches along a dotted name, and no further.
    bound.time, bound.via, bound.unit_word = Time.CURRENT, Via.OTHERS, None
    if bound.origin is None and bound.ty.unit:
        about = f"`{name.text}` gets its unit, {show(bound.ty.unit)}, here"
        bound.origin = Label(scope.span(name), about)
    symbol = f"constant:{scope.handler.name}:{len(scope.record.constants)}"
    constant = Constant(symbol, name, value.ty, node.value, node.start, node.end)
    scope.record.constants.append(constant)
    scope.frames[-1][name.text] = Binding(name, symbol, bound, used=scope.effects > effects)
    return flow


def _hint_if_unused(scope: HandlerScope, binding: Binding) -> None:
    name = binding.name
    if not binding.used and not scope.record.diagnostics and not name.text.startswith("_"):
        message = f"the constant `{name.text}` is never used"
        scope.report(Diagnostic(Severity.HINT, Code.UNUSED, scope.span(name), message))


def _refuse_assignment(scope: HandlerScope, node: nodes.Assign) -> None:
    value = scope.check(node.value)
    first, target = node.target[0], Offsets(node.target[0].start, node.target[-1].end)
    name = scope.text(target)
    if binding := scope.binding(name):
        binding.used = True
        scope.mention(first, binding.symbol)
        scope.error(
            Code.CONST_ASSIGNMENT,
            target,
            f"`{name}` is a constant, so it cannot be changed",
            related=(Label(scope.span(binding.name), "it is set here"),),
            help="give the new value a new name, with `const`",
        )
    elif len(node.target) > 1 or (scope.entity and name in scope.entity.attributes):
        message = f"`{name}` cannot be changed from inside a body"
        advice = "an attribute gets its value from its own handler, with `return`"
        scope.error(Code.CONST_ASSIGNMENT, target, message, help=advice)
    else:
        names = [*scope.constant_names(), *(scope.entity.attributes if scope.entity else ())]
        safety = Safety.UNSAFE if nearest(name, names) else Safety.SAFE  # It may be misspelt.
        fix = scope.fix("Add `const`", safety, (first.start, first.start, "const "))
        message = f"a new name needs `const` before it: `const {name} = …`"
        scope.error(Code.CONST_ASSIGNMENT, target, message, fixes=(fix,))
        scope.frames[-1][name] = Binding(first, "", value, used=True)
