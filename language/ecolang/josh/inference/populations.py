"""Collections: making them, filtering them and drawing from them."""

from ecolang.core.diagnostics import Code
from ecolang.josh.inference import unknown_names
from ecolang.josh.inference.coercion import many, number, one, rebuilt, truth
from ecolang.josh.inference.conversion import in_unit_of, route
from ecolang.josh.inference.members import grid_setting_unit, needs_cell
from ecolang.josh.inference.operators import plain
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Birth, Guard, Sought
from ecolang.josh.inference.scope import HandlerScope, Subject
from ecolang.josh.inference.values import NUMBER, Offsets, Ty, Value, literal, unknown
from ecolang.josh.model.declarations import entity_symbol, origin_symbol
from ecolang.josh.model.summary import dotted, ungrouped
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import DEGREE, METRE, PLAIN, is_plain

_IN_CELLS = (EntityKind.PATCH, EntityKind.AGENT)


def check_create(scope: HandlerScope, node: nodes.Create) -> Value:
    count = literal(1.0, NUMBER, node)
    if node.count is not None:
        count = plain(scope, scope.check(node.count), "`create`")
    name = node.species.text
    scope.look_up(node.species, Sought.SPECIES)
    if scope.ask(Queries.kind_of, name) is not EntityKind.AGENT:
        unknown_names.no_species(scope, node.species)
        return unknown(node)
    scope.mention(node.species, entity_symbol(name))
    if scope.kind not in _IN_CELLS:
        return needs_cell(scope, node, "`create`")
    if node.origin:
        scope.look_up(node.origin, Sought.ORIGIN, (name,))
        scope.mention(node.origin, origin_symbol(name, node.origin.text))
    scope.effects += 1
    some = scope.guard is not Guard.CLOCK and (count.number is None or count.number >= 1)
    scope.record.births.append(Birth(name, node.origin, some, node.start, node.end))
    ty = Ty(Kind.ENTITY, Shape.MANY, PLAIN, frozenset([name]))
    origin = node.origin.text if node.origin else None
    return Value(ir.Create(ty.runtime, node.start, node.end, count.expr, origin), ty, fresh=True)


def check_filter(scope: HandlerScope, node: nodes.Filter) -> Value:
    mentions = len(scope.record.mentions)
    subject, slot = many(scope.check(node.target)), scope.new_slot()
    local = rebuilt(subject, ir.Local(subject.expr.type, node.start, node.end, slot), subject.ty)
    named = ungrouped(node.target)
    while isinstance(named, nodes.Filter | nodes.Within):
        named = ungrouped(named.target if isinstance(named, nodes.Filter) else named.subject)
    whole = named is ungrouped(node.target)
    scope.subjects.append(
        Subject(local, dotted(named), whole, tuple(scope.record.mentions[mentions:]))
    )
    reducing, scope.reducing = scope.reducing, False
    checked = scope.check(node.condition)
    scope.reducing = reducing
    scope.subjects.pop()
    if checked.number is not None and checked.bare:
        message = "square brackets filter by a condition; they do not pick by position"
        advice = "for one member at random, write `sample 1 count from …`"
        scope.error(Code.TYPE_MISMATCH, node.condition, message, help=advice)
    condition = truth(scope, checked)
    if condition.ty.shape is Shape.VIRTUAL:
        condition = many(condition, local.expr)
    expr = ir.Filter(subject.expr.type, node.start, node.end, subject.expr, slot, condition.expr)
    return _part_of(subject, expr, subject.ty)


def _part_of(whole: Value, expr: ir.Expr, ty: Ty) -> Value:
    part = rebuilt(whole, expr, ty)
    part.holder = None
    return part


def check_within(scope: HandlerScope, node: nodes.Within) -> Value:
    radius, in_cells = _radius(scope, node.radius)
    if scope.kind not in _IN_CELLS:
        return needs_cell(scope, node, "`within`")
    root = ungrouped(node.subject)
    while isinstance(root, nodes.Member | nodes.Filter):
        root = ungrouped(root.target)
    if not isinstance(root, nodes.Name):
        message = "`within` gathers a patch attribute or a patch type, so a name must come first"
        advice = "put the query in brackets, as in `2 * count(Trees within 30 m radial at prior)`"
        return scope.error(Code.TYPE_MISMATCH, node.subject, message, help=advice)
    ty = Ty(Kind.ENTITY, Shape.MANY, PLAIN, scope.ask(Queries.entities, EntityKind.PATCH), True)
    reach = ir.Within(ty.runtime, node.start, node.end, radius.expr, in_cells)
    outer = scope.neighbours
    scope.neighbours = (root.start, Value(reach, ty, time=Time.STEP_START))
    found = scope.check(node.subject)
    scope.neighbours = outer
    found.expr.start, found.expr.end = node.start, node.end
    return found


def _radius(scope: HandlerScope, node: nodes.Expression) -> tuple[Value, bool]:
    """In the unit of the grid's size, or else in cells."""
    radius = one(number(scope, scope.check(node), "the radius"))
    unit = radius.ty.unit
    if unit is None or (is_plain(unit) and not radius.bare):
        return radius, unit is not None
    size = grid_setting_unit(scope, ["grid.size"])
    if is_plain(unit) and (size is None or is_plain(size)):
        return radius, True
    is_own = size is not None and not is_plain(size) and route(scope, size, METRE) is None
    wanted = size if is_own or unit == size == DEGREE else METRE
    model = literal(1.0, Ty(Kind.NUMBER, unit=wanted), Offsets(0, 0))
    return in_unit_of(scope, radius, model, "use {right} for a radius, which is in {left}"), False


def check_sample(scope: HandlerScope, node: nodes.Sample) -> Value:
    count = None if node.count is None else plain(scope, scope.check(node.count), "`sample`")
    source = _sampled(scope, node.source)
    if count is None and source.ty.kind is Kind.ENTITY:
        count = literal(1.0, NUMBER, node)
    is_drawn = source.ty.shape is Shape.MANY and (node.start, node.end) in scope.per_member
    if count is None and (source.ty.shape is Shape.ONE or is_drawn):
        return source
    if source.ty.shape is Shape.ONE:
        source = many(source)
    ty = source.ty.shaped(Shape.MANY if count else Shape.ONE)
    how_many = count.expr if count else None
    expr = ir.Sample(ty.runtime, node.start, node.end, source.expr, how_many, node.replace)
    return _part_of(source, expr, ty)


def _sampled(scope: HandlerScope, node: nodes.Expression) -> Value:
    """What `sample` draws from. Directly under it, joined texts are the choices."""
    joined = ungrouped(node)
    if isinstance(joined, nodes.Chain) and joined.operators[0].text == "|":
        scope.choices.add((joined.start, joined.end))
    source = scope.check(node)
    if source.ty.kind is Kind.TEXT and source.ty.shape is Shape.ONE:
        message = "this is one text, so `sample` always gives it"
        advice = 'put the choices straight after it, in brackets: `sample ("oak" | "pine")`; '
        advice += "anywhere else, `|` makes one text of two"
        scope.warn(Code.TYPE_MISMATCH, node, message, help=advice)
    return source
