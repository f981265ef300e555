"""What the compilation of one handler knows."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, cast

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.dependencies import AttributeKey
from ecolang.josh.program.members import Context, Membership
from ecolang.josh.program.model import Entity
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.program.walk import nodes_of
from ecorun.josh.engine.arrays.partials import Partial
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.texts import Texts
from ecorun.josh.engine.arrays.values import Many, Value
from ecorun.josh.engine.compiler.sharing import Sharing
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.state.schema import Schema
from ecorun.josh.ports import Floats

Evaluate = Callable[[HandlerCall, Selection], Value]
"""A compiled expression. It returns the expression's value for the selected rows."""
EvaluateMany = Callable[[HandlerCall, Selection], Many]
Recast = Callable[[HandlerCall, Value], Value]
Rule = Callable[["Compiler", Any], Evaluate]

_HARMLESS = (
    ir.Literal, ir.Local, ir.Input, ir.Entities, ir.Read, ir.Builtin, ir.Unary, ir.Binary,
    ir.Call, ir.Convert, ir.Limit, ir.Map, ir.Choose,
)  # fmt: skip
_CHEAP_NODES = 16


class Environment(NamedTuple):
    """What all the handlers of a program are compiled against."""

    schema: Schema
    texts: Texts
    """The dictionary that gets the program's own texts."""
    in_cycles: Collection[AttributeKey]
    varied: Mapping[ir.Literal, Floats]
    """The numbers that differ between stacked worlds, with a value for each world."""


class Compiler:
    def __init__(
        self,
        environment: Environment,
        rules: Mapping[type, Rule],
        entity: Entity,
        attribute: str,
        statements: tuple[ir.Statement, ...],
    ) -> None:
        self.environment = environment
        self.schema = environment.schema
        self.tuning = environment.schema.tuning
        self.entity = entity
        self.attribute = attribute
        self.sharing = Sharing(entity, statements)
        self.watched: set[ir.Expr] = set()
        """The comparisons whose sides a failed assertion reports."""
        self._statements = statements
        self._rules = rules
        self._drawing_places = 0
        self._birthplaces = 0

    @cached_property
    def membership(self) -> Membership:
        return Membership(self._statements, Context(self.schema.program.entities))

    def compile(self, node: ir.Expr) -> Evaluate:
        evaluate = self.traced(node, self._rules[type(node)](self, node))
        tuning = self.tuning
        keeps_views = (tuning.stencils or tuning.ranks) and node.type.shape is Shape.MANY
        if tuning.share_values or keeps_views:
            return evaluate
        return lambda call, selection: selection.spread(evaluate(call, selection))

    def traced(self, node: ir.Expr, evaluate: Evaluate) -> Evaluate:
        """Wraps a compiled node so that a traced call records its value."""
        if not self.schema.is_inspectable:
            return evaluate

        def record(call: HandlerCall, selection: Selection) -> Value:
            value = evaluate(call, selection)
            if call.trace is not None:
                call.trace.setdefault(node, []).append(Partial(selection, value))
            return value

        return record

    def many(self, node: ir.Expr, wanted: Type | None = None) -> EvaluateMany:
        """Compiles a node that is MANY or VIRTUAL."""
        return cast(EvaluateMany, self.compile_as(node, wanted or node.type))

    def compile_as(self, node: ir.Expr, wanted: Type) -> Evaluate:
        """Compiles a node for a place that may allow more species than the node gives."""
        evaluate, recast = self.compile(node), self.recasting(node.type, wanted)
        if recast is None:
            return evaluate
        return lambda call, selection: recast(call, evaluate(call, selection))

    def recasting(self, given: Type, wanted: Type) -> Recast | None:
        """Returns what turns references of one type into another's, or None if nothing need."""
        if given.kind is not Kind.ENTITY:
            return None
        old, new = self.schema.codec(given), self.schema.codec(wanted)
        will_be_held = given.seen_afar and not wanted.seen_afar
        if old.is_mixed == new.is_mixed and not will_be_held:
            return None

        def recast(call: HandlerCall, value: Value) -> Value:
            if will_be_held and isinstance(value, Many):
                value = call.state.living(old, value)
            return value.like(old.translate(value.data, new))

        return recast

    def drawing_place(self) -> int:
        """Numbers a place that draws. The order of these calls is part of every seeded result."""
        self._drawing_places += 1
        return self._drawing_places

    def birthplace(self) -> int:
        """Numbers a `create`, likewise."""
        self._birthplaces += 1
        return self._birthplaces

    def is_in_cycle(self, node: ir.Read) -> bool:
        """Whether the read must ask for no more rows than it needs, lest it meet a false cycle."""
        keys = (AttributeKey(name, node.attribute) for name in node.of.type.species)
        in_cycles = self.environment.in_cycles
        return node.time is ir.Time.CURRENT and any(key in in_cycles for key in keys)

    def is_cheap(self, node: ir.Expr) -> bool:
        """Whether evaluating the node needlessly has no effect, and costs less than avoiding it."""
        parts = list(islice(nodes_of(node), _CHEAP_NODES + 1))
        return (
            self.tuning.look_ahead
            and len(parts) <= _CHEAP_NODES
            and all(map(self._is_harmless, parts))
        )

    def _is_harmless(self, node: ir.Expr) -> bool:
        if not isinstance(node, _HARMLESS) or node.type.shape is not Shape.ONE:
            return False
        if isinstance(node, ir.Read):
            return not self.is_in_cycle(node)
        return not (isinstance(node, ir.Unary | ir.Binary) and node.type.kind is Kind.TEXT)
