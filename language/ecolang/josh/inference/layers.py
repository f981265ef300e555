"""Checks the reads of data layers."""

from ecolang.core.diagnostics import Code
from ecolang.josh.inference.coercion import number, one
from ecolang.josh.inference.conversion import along
from ecolang.josh.inference.record import Sought, Use
from ecolang.josh.inference.scope import Scope
from ecolang.josh.inference.values import TEXT, Located, Ty, Value, Via
from ecolang.josh.inference.world import World
from ecolang.josh.model.layers import SOURCE_LOCATION, layer_symbol
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time, Whom
from ecolang.josh.program.layer_reads import LayerRead, When
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.nodes import Word


def check_external(scope: Scope, node: nodes.External) -> Value:
    if node.variable is not None or node.when == "time":
        return _refused(scope, node)
    at = None
    if node.at is not None:
        at = one(number(scope, scope.check(node.at), "the step of a layer")).expr
    return read_layer(scope, node.layer, node, When(node.when), at, Shape.ONE)


def check_axis_query(scope: Scope, node: nodes.AxisQuery) -> Value:
    return _refused(scope, node)


def check_create_from(scope: Scope, node: nodes.CreateFrom) -> Value:
    return _refused(scope, node)


def _refused(scope: Scope, at: Located) -> Value:
    return scope.error(Code.SYNTAX, at, "ecolsp cannot read a data layer in this way")


def read_layer(
    scope: Scope, name: Word, at: Located, when: When, step: ir.Expr | None, shape: Shape
) -> Value:
    scope.look_up(name, Sought.LAYER)
    scope.mention(name, layer_symbol(name.text))
    if scope.kind not in (EntityKind.PATCH, EntityKind.AGENT):
        message = "a data layer has a value for each cell, so only patches and agents can read it"
        return scope.error(Code.TYPE_MISMATCH, at, message)
    scope.record.layers.append(name)
    facts = scope.ask(World.layer, name.text, scope.handler.path)
    location = _location(scope, name.text, at) if facts.moving else None
    ty = Ty(Kind.NUMBER, shape, None)
    value = Value(LayerRead(ty.runtime, at.start, at.end, name.text, when, step, location), ty)
    if facts.unit is None:
        scope.record.is_blind = True
        return value
    unit, scale, _ = scope.ask(World.unit, facts.unit)
    return along(value, () if scale == 1 else (scale,), unit)


def _location(scope: Scope, layer: str, at: Located) -> ir.Expr:
    key = scope.ask(World.external, layer) or ""
    stanza = ir.Entities(
        Type(Kind.ENTITY, species=frozenset([key])), at.start, at.end, Whom.SINGLETON
    )
    use = Use(key, SOURCE_LOCATION, Time.CURRENT, Via.META, scope.guard, at.start, at.end, None)
    scope.record.uses.append(use)
    return ir.Read(TEXT.runtime, at.start, at.end, stanza, SOURCE_LOCATION, Time.CURRENT, {})
