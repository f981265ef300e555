"""Tells whose values a collection holds, as far as the text of a model shows it.

`Trees.height * Trees.dbh` pairs each tree's height with its own diameter, since both sides have
the members of `Trees`. In `Trees[Trees.dbh > 1].dbh * Trees.height` the sides have other members,
and pairing them means nothing. Each collection gets a key here, by value numbering: equal keys
mean the same members in the same order.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import NamedTuple

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import LayerRead
from ecolang.josh.program.model import Attribute, Entity, EntityKind
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.program.walk import always_returns, bindings, nodes_of, operands_of, returned

_DEEPEST = 12
"""How many attributes are followed, one behind another."""


class Members(NamedTuple):
    species: frozenset[str] = frozenset()
    """The agents or patches that the values belong to. Written numbers and pixels have none."""
    key: Hashable = None
    """None if the text does not show which members these are."""
    are_pixels: bool = False
    is_single: bool = False
    """There is meant to be one at most, as with `sample Trees` or the tallest tree."""

    @property
    def title(self) -> str:
        """What a message calls one member, such as `Oak or Pine`."""
        return " or ".join(sorted(self.species)) or "pixel"

    @property
    def is_lone(self) -> bool:
        """Whether these stand for one value, so that their mean is likely to be meant."""
        return self.is_single or self.are_pixels

    def differ_from(self, other: Members) -> bool:
        """Whether these are surely not the same members, so that pairing them means nothing."""
        if self.is_single and other.is_single:
            return False
        if not (self.species and other.species):
            return bool(self.species or other.species) and (self.are_pixels or other.are_pixels)
        is_known = self.key is not None and other.key is not None
        return self.species.isdisjoint(other.species) or (is_known and self.key != other.key)


def paired_by(node: ir.Expr) -> list[ir.Expr]:
    """Returns the collections that a node goes through side by side, member by member."""
    match node:
        case ir.Filter():
            operands = [node.subject, node.condition]
        case ir.Choose() if all(each.type.shape is Shape.ONE for each in node.conditions):
            return []
        case ir.Binary() | ir.Call() | ir.Limit() | ir.Map() | ir.Choose() | ir.DrawEach():
            operands = operands_of(node)
        case _:
            return []
    return [each for each in operands if each.type.shape is Shape.MANY]


def unpaired(statements: tuple[ir.Statement, ...]) -> Iterator[ir.Expr]:
    """Yields the nodes that pair collections which the handler alone does not show to be alike."""
    pairing = [(node, sides) for node in nodes_of(statements) if len(sides := paired_by(node)) > 1]
    membership = Membership(statements) if pairing else Membership(())
    for node, sides in pairing:
        keys = {membership.of(side).key for side in sides}
        if len(keys) > 1 or None in keys:
            yield node


class Context(NamedTuple):
    """What is known of the model round a handler."""

    entities: Mapping[str, Entity] = {}
    event: str | None = None
    """Without one, any attribute may differ from its `prior` value."""


class Membership:
    """The members of the collections in one handler."""

    def __init__(
        self,
        statements: tuple[ir.Statement, ...],
        context: Context | None = None,
        outer: Membership | None = None,
    ) -> None:
        """`outer` is the handler that reads the attribute which this one sets."""
        self._context = context or Context()
        self._numbers: dict[Hashable, int] = outer._numbers if outer else {}
        self._stored: dict[tuple[str, str], Members] = outer._stored if outer else {}
        self._depth: int = outer._depth + 1 if outer else 0
        self._constants: dict[int, tuple[Members, int]] = {}
        # A constant reads only lower slots, so this order needs no recursion through a long body.
        for slot, value in sorted(bindings(statements).items()):
            self._constants[slot] = self.of(value), self._number(value)

    def of(self, node: ir.Expr) -> Members:
        if node.type.shape is not Shape.MANY:
            return Members(node.type.species, self._number(node), is_single=True)
        match node:
            case ir.Local():
                return self._constants.get(node.slot, (Members(), 0))[0]
            case ir.Read():
                return self._read(node)
            case ir.Entities() | ir.Within() | ir.Create() | LayerRead():
                is_one = isinstance(node, ir.Create) and _is_at_most_one(node.count)
                are_pixels = isinstance(node, LayerRead)
                return Members(node.type.species, self._number(node), are_pixels, is_one)
            case ir.Filter() | ir.Sample() | ir.Combine():
                return self._regrouped(node)
            case ir.Realize(like=like):
                return self.of(like) if like else Members(key=self._number(node))
            case ir.Block():
                return _any_of([self.of(value) for value in returned(node.statements)])
            case ir.Choose() if not paired_by(node):
                return _any_of([self.of(value) for value in node.values])
        # What is left goes member by member, or makes a collection of one value.
        lists = [self.of(each) for each in operands_of(node) if each.type.shape is Shape.MANY]
        return _any_of(lists) if lists else Members(node.type.species, is_single=True)

    def _read(self, node: ir.Read) -> Members:
        owners = self.of(node.of)
        if node.of.type.shape is Shape.MANY and node.type.kind is not Kind.ENTITY:
            return owners
        held = _any_of([self._held(owner, node.attribute) for owner in node.of.type.species])
        if node.time is ir.Time.CURRENT and held.key is not None and self._is_cell(node.of):
            return held
        if node.type.kind is not Kind.ENTITY:
            return held._replace(key=None)
        is_copy = any(_is_copy(each) for each in self._attributes(node))
        key = None if is_copy or owners.key is None else self._number(node)
        return Members(node.type.species, key, is_single=owners.is_single and held.is_single)

    def _held(self, owner: str, name: str) -> Members:
        """What an attribute may hold. It has a key only if this event always sets it one way."""
        entity = self._context.entities.get(owner)
        attribute = entity.attributes.get(name) if entity else None
        if attribute is None or self._depth >= _DEEPEST:
            return Members()
        if (owner, name) not in self._stored:
            self._stored[owner, name] = Members(is_single=True)  # Its own value adds no members.
            given = {
                handler.name: [
                    Membership(handler.statements, self._context, self).of(value)
                    for value in returned(handler.statements)
                ]
                for handler in attribute.all_handlers
            }
            key = None
            match attribute.handlers.get(self._context.event or "", ()):
                case [only] if only.state is None and always_returns(only.statements):
                    key = _any_of(given[only.name]).key
            every = [members for results in given.values() for members in results]
            self._stored[owner, name] = _any_of(every)._replace(key=key)
        return self._stored[owner, name]

    def _regrouped(self, node: ir.Filter | ir.Sample | ir.Combine) -> Members:
        if isinstance(node, ir.Combine):
            left, right = self.of(node.left), self.of(node.right)
            whole = left if node.operator == "without" else _any_of([left, right])
            is_single = node.operator == "without" and left.is_single
            recipe: tuple[Hashable, ...] = (node.operator, left.key, right.key)
        elif isinstance(node, ir.Filter):
            whole = self.of(node.subject)
            is_single = whole.is_single or _singles_out(node.condition)
            recipe = ("filter", whole.key, self._number(node.condition))
        else:
            whole, is_single = self.of(node.source), _is_at_most_one(node.count)
            recipe = ("sample", self._number(node))
        key = None if None in recipe else self._numbers.setdefault(recipe, len(self._numbers))
        return whole._replace(key=key, is_single=is_single)

    def _number(self, node: ir.Expr) -> int:
        """Gives one number to all expressions that are sure to have the same value."""
        form: Hashable
        match node:
            case ir.Local() if node.slot in self._constants:
                return self._constants[node.slot][1]
            case ir.Sample() | ir.Realize() | ir.DrawEach() | ir.Create() | ir.Local():
                form = node  # Two draws differ, however alike they are written.
            case ir.Entities() if self._is_cell(node):
                form = ir.Whom.HERE
            case ir.Read():
                form = self._number(node.of), node.attribute, self._moment(node)
            case _:
                parts = (getattr(node, each.name) for each in fields(node)[3:])
                plain = [each for each in parts if not isinstance(each, ir.Expr | tuple | dict)]
                slotless = [each for each in plain if type(each) is not int]
                operands = map(self._number, operands_of(node))
                form = type(node), node.type.species, *slotless, *operands
        return self._numbers.setdefault(form, len(self._numbers))

    def _moment(self, read: ir.Read) -> ir.Time:
        """An attribute that this event does not set is the same with `prior` as without."""
        event = self._context.event
        may_change = event is None or any(event in each.handlers for each in self._attributes(read))
        is_new = read.time is ir.Time.CURRENT and may_change
        return read.time if is_new or read.time is ir.Time.STEP_START else ir.Time.PRIOR

    def _attributes(self, read: ir.Read) -> list[Attribute]:
        owners = filter(None, map(self._context.entities.get, read.of.type.species))
        return [
            each.attributes[read.attribute] for each in owners if read.attribute in each.attributes
        ]

    def _is_cell(self, node: ir.Expr) -> bool:
        """Whether the node is the reader's own patch, which a patch calls `current`."""
        if not isinstance(node, ir.Entities) or node.type.shape is not Shape.ONE:
            return False
        entities = filter(None, map(self._context.entities.get, node.type.species))
        return any(entity.kind is EntityKind.PATCH for entity in entities)


def _any_of(choices: Sequence[Members]) -> Members:
    keys = {each.key for each in choices}
    return Members(
        frozenset().union(*(each.species for each in choices)),
        keys.pop() if len(keys) == 1 else None,
        any(each.are_pixels for each in choices),
        bool(choices) and all(each.is_single for each in choices),
    )


def _is_at_most_one(count: ir.Expr | None) -> bool:
    is_truth = isinstance(count, ir.Unary) and count.operator == "number"
    return is_truth or (isinstance(count, ir.Literal) and float(count.value) < 2)


def _singles_out(condition: ir.Expr) -> bool:
    """Whether a filter asks for one member, by a number of its own or as the greatest or least."""
    if not isinstance(condition, ir.Binary):
        return False
    if condition.operator == "and":
        return _singles_out(condition.left) or _singles_out(condition.right)
    sides = (condition.left, condition.right)
    is_extreme = any(isinstance(e, ir.Reduce) and e.function in ("min", "max") for e in sides)
    if is_extreme and condition.operator in ("<=", ">="):
        return True
    return condition.operator == "==" and condition.left.type.kind is Kind.NUMBER


def _is_copy(attribute: Attribute) -> bool:
    """Whether the attribute may hold just the agents of another, under a second name."""
    values = (value for each in attribute.all_handlers for value in returned(each.statements))
    return any(isinstance(each, ir.Read) and each.attribute != attribute.name for each in values)
