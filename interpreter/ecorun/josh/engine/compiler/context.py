"""What the compilation of one handler knows."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from itertools import islice
from typing import Any, cast

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape, Type
from ecorun.josh.engine.arrays.values import Many, Value
from ecorun.josh.engine.schedule import Key
from ecorun.josh.engine.walk import nodes_of
from ecorun.josh.engine.world.call import Call
from ecorun.josh.engine.world.scope import Scope
from ecorun.josh.engine.world.state import World

Evaluate = Callable[[Call, Scope], Value]
EvaluateMany = Callable[[Call, Scope], Many]
Rule = Callable[["Compiler", Any], Evaluate]

_HARMLESS = (
    ir.Literal, ir.Local, ir.Input, ir.Entities, ir.Read, ir.Builtin, ir.Unary, ir.Binary,
    ir.Convert, ir.Limit, ir.Map, ir.Choose,
)  # fmt: skip
_CHEAP_NODES = 16


class Compiler:
    def __init__(
        self, world: World, rules: Mapping[type, Rule], knotted: Collection[Key], attribute: str
    ) -> None:
        self.world = world
        self.attribute = attribute
        self.watched: set[ir.Expr] = set()
        """The comparisons whose sides a failed assertion reports."""
        self._rules = rules
        self._knotted = knotted
        self._places = 0
        self._births = 0

    def compile(self, node: ir.Expr) -> Evaluate:
        evaluate = self._rules[type(node)](self, node)
        tuning = self.world.tuning
        if tuning.share_values or (tuning.stencils and node.type.shape is Shape.MANY):
            return evaluate
        return lambda call, scope: scope.spread(evaluate(call, scope))

    def many(self, node: ir.Expr, wanted: Type | None = None) -> EvaluateMany:
        """For a node that is MANY or VIRTUAL."""
        return cast(EvaluateMany, self.compile_as(node, wanted or node.type))

    def compile_as(self, node: ir.Expr, wanted: Type) -> Evaluate:
        """For a place that may allow more species than the node gives."""
        evaluate = self.compile(node)
        recast = self.recasting(node.type, wanted)
        return evaluate if recast is None else lambda call, scope: recast(evaluate(call, scope))

    def recasting(self, given: Type, wanted: Type) -> Callable[[Value], Value] | None:
        if given.kind is not Kind.ENTITY:
            return None
        old, new = self.world.species(given), self.world.species(wanted)
        brought_close = given.seen_afar and not wanted.seen_afar
        if old.mixed == new.mixed and not brought_close:
            return None

        def recast(value: Value) -> Value:
            if brought_close and isinstance(value, Many):
                value = old.living(value)
            return value.like(old.translate(value.data, new))

        return recast

    def drawing_place(self) -> int:
        self._places += 1
        return self._places

    def birthplace(self) -> int:
        self._births += 1
        return self._births

    def is_knotted(self, node: ir.Read) -> bool:
        """Whether it must ask for no more rows than it needs, lest it meet a false cycle."""
        keys = (Key(name, node.attribute) for name in node.of.type.species)
        return node.time is ir.Time.CURRENT and any(key in self._knotted for key in keys)

    def is_cheap(self, node: ir.Expr) -> bool:
        """Whether working it out needlessly has no effect, and costs less than avoiding that."""
        parts = list(islice(nodes_of(node), _CHEAP_NODES + 1))
        return (
            self.world.tuning.look_ahead
            and len(parts) <= _CHEAP_NODES
            and all(map(self._is_harmless, parts))
        )

    def _is_harmless(self, node: ir.Expr) -> bool:
        if not isinstance(node, _HARMLESS) or node.type.shape is not Shape.ONE:
            return False
        if isinstance(node, ir.Read):
            return not self.is_knotted(node)
        return not (isinstance(node, ir.Unary | ir.Binary) and node.type.kind is Kind.TEXT)
