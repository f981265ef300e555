"""Puts a value from `--set` in the place of an attribute's handler."""

from ecolang.core.diagnostics import Code
from ecolang.josh.inference import bodies
from ecolang.josh.inference.bodies import Flow
from ecolang.josh.inference.conversion import along, route
from ecolang.josh.inference.inputs import setting_value
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import TRUTH, Located, Value, in_words, literal
from ecolang.josh.model.overrides import override_of
from ecolang.josh.program.model import SETUP
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.settings.file import parse_value
from ecolang.josh.units.algebra import PERCENT, is_plain, show
from ecolang.josh.units.known import spoken


def overridden(scope: HandlerScope, flow: Flow) -> Flow:
    """The handler's own flow, unless a value is given for its attribute.

    The handler is checked all the same, since the value must take its kind and its unit.
    """
    if scope.entity is None or scope.handler.event != SETUP:
        return flow
    text = scope.ask(_given, scope.entity.key, scope.handler.attribute)
    parsed, own = parse_value(text) if text else None, list(bodies.results(flow))
    if parsed is None or not own:
        return flow
    at, key = scope.handler.placed.handler, f"{scope.entity.name}.{scope.handler.attribute}"
    return [_fitted(scope, setting_value(scope, parsed, at), own, at, f"`--set {key}={text}`")]


def _given(queries: Queries, entity: str, name: str) -> str | None:
    attribute = queries.model.entities[entity].attributes.get(name)
    return override_of(attribute, queries.model, queries.inputs) if attribute else None


def _fitted(scope: HandlerScope, value: Value, own: list[Value], at: Located, flag: str) -> Value:
    """The given value in the type of the handler's own. A plain number takes its unit."""
    name, (_, ty) = scope.handler.attribute, bodies.join(scope, own)
    source, target = value.ty.unit, ty.unit
    if ty.kind is Kind.TRUTH and value.number in (0, 1) and is_plain(source):
        return literal(bool(value.number), TRUTH, at)
    if ty.kind not in (Kind.NUMBER, Kind.UNKNOWN) or ty.shape is Shape.MANY:
        help = "give 1 for true, or 0 for false" if ty.kind is Kind.TRUTH else ""
        message = f"{flag} gives a number, but `{name}` holds {in_words(ty)}"
        return scope.error(Code.TYPE_MISMATCH, at, message, help=help)
    if source is None or target is None:
        return value
    number, shares = value.number or 0, [each.number or 0 for each in own]
    if target == PERCENT and not source and number > 1 >= max(shares):
        message = f"{flag} makes `{name}` {number * 100:g}%"
        help = f"100% is the plain number 1, so for {number:g} percent give `{number:g}%`"
        scope.warn(Code.PERCENT_OR_FRACTION, at, message, help=help)
    steps = () if not source else route(scope, source, target)
    if steps is None:
        message = f"{flag} is in {spoken(source)}, which does not convert to {spoken(target)}"
        help = f"`{name}` is in {show(target)}, so give it in that unit"
        return scope.error(Code.UNIT_MISMATCH, at, message, help=help)
    fitted = along(value, steps, target)
    fitted.bare = all(each.bare for each in own)
    return fitted
