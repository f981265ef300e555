"""Checks `create Tree from Inventory`, and matches the table's columns with attributes."""

from collections.abc import Sequence

from ecolang.core.data.header import Form, Variable, plain_name, select
from ecolang.core.diagnostics import Code
from ecolang.core.suggest import nearest
from ecolang.josh.inference.conversion import along, route
from ecolang.josh.inference.layers import in_its_unit, moving_location, open_layer, unreadable_yet
from ecolang.josh.inference.populations import check_create
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import LayerUse
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import NUMBER, TEXT, Ty, Value, in_words
from ecolang.josh.model.layers import LayerRequest
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import CreateFrom, LayerRead, When
from ecolang.josh.program.model import Reading
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PERCENT, is_plain, show
from ecolang.josh.units.known import known


def check_create_from(scope: HandlerScope, node: nodes.CreateFrom) -> Value:
    made = check_create(scope, nodes.Create(node.start, node.end, None, node.species, node.origin))
    request = LayerRequest(node.table.text, None, Reading.ROWS)
    facts = open_layer(scope, LayerUse(request, node.table, scope.guard), None)
    if made.unknown or facts is None:
        return made
    species, header = node.species.text, facts.header
    attributes = scope.ask(Queries.attribute_names, species)
    if header is None:
        unreadable_yet(scope, facts, node.table, f"`create` needs the columns of `{request.name}`")
        scope.record.filled += ((species, name) for name in attributes)
        return made
    if header.form is not Form.TABLE:
        message = f"`create … from` needs a table, but `{request.name}` is {header.format}"
        scope.error(Code.TYPE_MISMATCH, node.table, message)
        return made
    columns = {name: found for name in attributes if (found := select(header.variables, name))}
    _warn_of_near_misses(scope, node, header.variables, attributes, columns)
    scope.record.filled += ((species, name) for name in columns)
    values = {name: _column(scope, node, name, column) for name, column in columns.items()}
    location = moving_location(scope, request.name, facts, node)
    count = LayerRead(NUMBER.runtime, node.start, node.end, request.key, When.NOW, None, location)
    origin = node.origin.text if node.origin else None
    made.expr = CreateFrom(made.ty.runtime, node.start, node.end, count, origin, values)
    return made


def _warn_of_near_misses(
    scope: HandlerScope,
    node: nodes.CreateFrom,
    variables: Sequence[Variable],
    attributes: Sequence[str],
    matched: dict[str, Variable],
) -> None:
    """A misspelt heading would otherwise leave every agent with its `init`."""
    unmatched = {plain_name(name): name for name in attributes if name not in matched}
    for column in variables:
        is_spare = column not in matched.values() and not column.is_coordinate
        name = plain_name(column.name)
        if is_spare and len(name) > 3 and (near := nearest(name, unmatched)):
            scope.warn(
                Code.SUSPECT_DATA,
                node.table,
                f"the column `{column.name}` is passed over, since `{node.species.text}` has no "
                "attribute of that name",
                help=f"if it is meant for `{unmatched[near]}`, give the two one name",
            )


def _column(
    scope: HandlerScope, node: nodes.CreateFrom, attribute: str, column: Variable
) -> ir.Expr:
    """The column's values for the rows in a cell, in the unit of the attribute."""
    request = LayerRequest(node.table.text, column.name, Reading.ROWS)
    scope.record.layers.append(LayerUse(request, node.table, scope.guard))
    facts = scope.ask(Queries.layer, request, scope.handler.path)
    ty = (TEXT if column.is_text else Ty(Kind.NUMBER, unit=None)).shaped(Shape.MANY)
    location = moving_location(scope, request.name, facts, node)
    read = LayerRead(ty.runtime, node.start, node.end, request.key, When.NOW, None, location)
    value = in_its_unit(scope, Value(read, ty), facts)
    wanted = scope.ask(Queries.attribute, node.species.text, attribute)
    if wanted is None or wanted.ty.kind is Kind.UNKNOWN:
        return value.expr
    held = f"the column `{column.name}` holds {in_words(value.ty)}"
    clash = f"{held}, but `{node.species.text}.{attribute}` is {in_words(wanted.ty)}"
    if wanted.constant is not None:
        message = f"the column `{column.name}` cannot set `{attribute}`, which is a constant"
        advice = f"write `{attribute}.init`, so that each agent has its own"
        return scope.error(Code.CONST_ASSIGNMENT, node.table, message, help=advice).expr
    if wanted.ty.kind is not ty.kind or wanted.ty.shape is not Shape.ONE:
        return scope.error(Code.TYPE_MISMATCH, node.table, clash).expr
    source, target = value.ty.unit, wanted.ty.unit
    if source is None or target is None or source == target:
        return value.expr
    if (steps := route(scope, source, target)) is not None and not is_plain(source):
        return along(value, steps, target).expr
    first, second = known(source), known(target)
    if first and second and first.quantity == second.quantity and not first.offset + second.offset:
        return along(value, (first.scale / second.scale,), target).expr
    advice = f"write its unit in its heading, as in `{column.name} ({show(target)})`"
    if not is_plain(source):
        advice = "declare a conversion between the two units"
        return scope.error(Code.UNIT_MISMATCH, node.table, clash, help=advice).expr
    message = f"the column `{column.name}` has no unit, and is taken to be in {show(target)}"
    scope.warn(Code.PLAIN_NUMBER, node.table, message, help=advice)
    return along(value, (0.01,) if target == PERCENT else (), target).expr
