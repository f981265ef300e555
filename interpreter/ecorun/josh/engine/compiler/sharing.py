"""Tells from a handler's text which of its values several rows share."""

from collections.abc import Iterator
from functools import cached_property

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import LayerRead
from ecolang.josh.program.model import SETUP, Entity, EntityKind
from ecolang.josh.program.walk import bindings, is_self, nodes_of

_DRAWN_BY_EACH_ROW = (ir.Sample, ir.Realize, ir.DrawEach, ir.Create)


class Sharing:
    def __init__(self, entity: Entity, statements: tuple[ir.Statement, ...]) -> None:
        self._entity = entity
        self._statements = statements

    def is_shared(self, node: ir.Expr) -> bool:
        """Whether the agents of one cell, or else all patches, get one and the same value."""
        return not any(map(self._differs_by_row, self._sources(node)))

    @cached_property
    def _bindings(self) -> dict[int, ir.Expr]:
        return bindings(self._statements)

    def _sources(self, root: ir.Expr) -> Iterator[ir.Expr]:
        """Yields the nodes that the value comes from, following constants to their definitions."""
        waiting, followed = [root], set()
        while waiting:
            for node in nodes_of(waiting.pop(), skip=self._is_fixed):
                yield node
                if isinstance(node, ir.Local) and node.slot not in followed:
                    followed.add(node.slot)
                    waiting.append(self._bindings[node.slot])

    def _differs_by_row(self, node: ir.Expr) -> bool:
        if is_self(node) or isinstance(node, _DRAWN_BY_EACH_ROW):
            return True
        return self._entity.kind is EntityKind.PATCH and isinstance(node, ir.Within | LayerRead)

    def _is_fixed(self, node: ir.Expr) -> bool:
        """Whether the node reads an own attribute such as `maxHeight = 20 m`."""
        if not isinstance(node, ir.Read) or not is_self(node.of):
            return False
        attribute = self._entity.attributes.get(node.attribute)
        if attribute is None or attribute.handlers.keys() != {SETUP}:
            return False
        parts = nodes_of(tuple(handler.statements for handler in attribute.handlers[SETUP]))
        return not any(map(self._differs_by_row, parts))
