"""Reads the inputs and the conditions off one recorded call of a handler."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ecolang.core.source import Span
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.probes import NamedConstant
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.layer_reads import LayerRead, TableLookup
from ecolang.josh.program.types import Shape
from ecolang.josh.program.walk import bindings, conditions_of, nodes_of, operands_of
from ecorun.josh.engine.inspection.recording import Evaluation, Source
from ecorun.josh.engine.inspection.snapshots import Snapshot
from ecorun.josh.engine.inspection.values import Individual, Members, Seen
from ecorun.josh.engine.state.stamps import Stamp
from ecorun.josh.replay import Replay
from ecorun.josh.why.nodes import Condition, Node, Origin, Setter, Summary
from ecorun.josh.wording import in_words

_PLAIN_PATHS = (ir.Read, ir.Entities, ir.Within, ir.Local, ir.Literal, ir.Convert)
_LONGEST_CHAIN_OF_CONSTANTS = 6


def attribute_node(
    replay: Replay, name: str, who: Individual, attribute: str, value: Seen, stamp: Stamp | None
) -> Node:
    """Makes the node of an attribute's value, still without its inputs."""
    declared = replay.entities[who.entity].attributes.get(attribute)
    node = blank_node(replay, name, who, stamp or Stamp(0, "init"))
    node.value, node.unit = value, declared.shown_unit if declared else ""
    if stamp:
        node.setter = Setter(who, attribute, stamp)
    elif attribute == "state" or isinstance(value, Members):
        node.notes.append("no handler has set it")
    else:
        node.notes.append("it came from the inventory that this agent was created from")
    if isinstance(value, Members):
        node.summary = _summary(value, node.unit)
    return node


def blank_node(replay: Replay, name: str, who: Individual, stamp: Stamp) -> Node:
    is_placed = replay.entities[who.entity].kind in ("patch", "agent")
    cell = replay.column_and_row(who.cell) if is_placed else None
    step = replay.plan.moment(stamp.position).step
    owner = replay.title(who)
    return Node(name, Origin.ATTRIBUTE, None, "", step, stamp.event, cell, who.id, owner)


class Inputs:
    def __init__(
        self, replay: Replay, snapshot: Snapshot, position: int, call: Evaluation, so_far: bool
    ) -> None:
        """`so_far` says that an earlier handler of the attribute fired in the same event."""
        self._replay, self._snapshot, self._call = replay, snapshot, call
        self._who = snapshot.individual(call.ref)
        self._stamp = Stamp(position, call.event)
        self._has_value_so_far = so_far
        self._bindings = bindings(call.handler.statements)

    def conditions(self) -> Iterator[Condition]:
        for condition in conditions_of(self._call.handler.statements):
            if isinstance(holds := self._call.values.get(condition), bool):
                span = self._call.handler.place(condition)
                yield Condition(self._replay.text(span), holds, self._replay.line(span))

    def nodes(self) -> list[Node]:
        return self._within(self._call.handler.statements)

    def _within(self, root: object) -> list[Node]:
        """Lists the values that were read inside part of the handler, each name once."""
        found: dict[object, Node] = {}
        waiting = list(reversed(operands_of(root)))
        while waiting:
            part = waiting.pop()
            node = self._node(part) if part in self._call.values else None
            if node:
                found.setdefault(part if node.origin is Origin.DRAW else node.name, node)
            if not node or node.origin is Origin.DRAW:
                waiting += reversed(operands_of(part))
        return list(found.values())

    def _node(self, part: ir.Expr) -> Node | None:
        match part:
            case ir.Read():
                return self._read(part)
            case ir.Reduce():
                return self._reduction(part)
            case ir.Sample() | ir.Realize():
                return self._draw(part)
            case ir.DrawEach():
                node = self._leaf(part, Origin.DRAW)
                node.notes.append(f"drawn for each member, from {DISTRIBUTIONS[part.family].name}")
                return node
            case LayerRead() | TableLookup():
                return self._data(part)
            case ir.Convert(value=LayerRead() | TableLookup() as read) if self._is_percent(read):
                # The file holds 0 to 100, and this conversion gives the share that the model sees.
                node = self._data(read)
                node.value = self._call.values[part]
                if isinstance(node.value, Members):
                    node.summary = _summary(node.value, node.unit)
                return node
            case ir.Literal():
                return self._literal(self._leaf(part, Origin.LITERAL), self._span(part))
            case ir.Builtin() | ir.Duration():
                return self._leaf(part, Origin.BUILT_IN)
            case ir.Local() if part.slot in self._bindings:
                node, span = (
                    self._leaf(part, Origin.CONSTANT),
                    self._span(self._bindings[part.slot]),
                )
                node.source, node.line = self._replay.text(span), self._replay.line(span)
                return node
        return None

    def _is_percent(self, read: ir.Expr) -> bool:
        return self._replay.prober.unit_at(self._span(read)) == "%"

    def _leaf(self, part: ir.Expr, origin: Origin) -> Node:
        node = self._leaf_at(self._span(part), origin, self._call.values[part])
        node.expression = part
        return node

    def _leaf_at(self, span: Span, origin: Origin, value: Seen) -> Node:
        replay = self._replay
        node = blank_node(replay, replay.text(span), self._who, self._stamp)
        node.origin, node.value = origin, value
        node.unit, node.path, node.line = replay.prober.unit_at(span), span.path, replay.line(span)
        if isinstance(node.value, Members):
            node.summary = _summary(node.value, node.unit)
        return node

    def _read(self, part: ir.Read) -> Node:
        sources, leaf = self._call.sources[part], self._leaf(part, Origin.COLLECTION)
        if part.of.type.shape is Shape.ONE and len(sources) == 1:
            node = self._attribute(leaf.name, part, sources[0])
            node.expression = part
            return node
        names = (self._replay.title(self._snapshot.individual(each.ref)) for each in sources)
        leaf.inputs = [
            self._attribute(f"{part.attribute} of {name}", part, source)
            for name, source in zip(names, sources, strict=True)
        ]
        owners = self._call.values.get(part.of)
        if isinstance(owners, Members) and len(owners) > len(sources):
            leaf.notes.append(f"{len(sources)} of the {len(owners):,} are listed")
        if not all(isinstance(each, _PLAIN_PATHS) for each in nodes_of(part.of)):
            leaf.inputs += self._within((part.of,))
        return leaf

    def _attribute(self, name: str, part: ir.Read, source: Source) -> Node:
        who, attribute = self._snapshot.individual(source.ref), part.attribute
        if part.time is ir.Time.SO_FAR and self._has_value_so_far:
            node = attribute_node(self._replay, name, who, attribute, source.value, self._stamp)
            node.setter = Setter(who, attribute, self._stamp, self._call.handler.name)
            return node
        node = attribute_node(self._replay, name, who, attribute, source.value, source.set_at)
        if source.lost_at and is_lost(source.value):
            node.lost = Setter(who, attribute, source.lost_at)
        return node

    def _reduction(self, part: ir.Reduce) -> Node:
        node, source = self._leaf(part, Origin.REDUCTION), part.source
        while source not in self._call.values and (inner := operands_of(source)):
            source = inner[0]
        if isinstance(members := self._call.values.get(source), Members):
            node.summary = _summary(members, self._replay.prober.unit_at(self._span(source)))
            if not len(members) and is_lost(node.value):
                node.notes.append(f"the {part.function} of nothing is missing")
        node.inputs = self._within(part)
        if isinstance(source, ir.Read) and node.inputs[0].origin is Origin.COLLECTION:
            node.notes += node.inputs[0].notes
            node.inputs[:1] = node.inputs[0].inputs
        return node

    def _draw(self, part: ir.Sample | ir.Realize) -> Node:
        node = self._leaf(part, Origin.DRAW)
        for inner in nodes_of(part.source):
            if isinstance(inner, ir.Distribution):
                family = DISTRIBUTIONS[inner.family]
                words = family.label
                for parameter, given in zip(family.parameters, inner.parameters, strict=True):
                    unit = self._replay.prober.unit_at(self._span(given))
                    unit = node.unit if isinstance(given, ir.Convert) else unit
                    value = in_words(self._call.values.get(given), unit)
                    words = words.replace(f" {parameter.placeholder}", f" {value}", 1)
                node.notes.append(f"drawn from {words}")
        node.notes = node.notes or [f"drawn from {self._replay.text(self._span(part.source))}"]
        return node

    def _data(self, part: LayerRead | TableLookup) -> Node:
        node = self._leaf(part, Origin.DATA)
        if wanted := self._call.slices.get(part):
            node.notes.append(self._replay.origin_of(wanted))
        if is_lost(node.value):
            node.notes.append("the data has no value here")
        if isinstance(part, LayerRead) and part.present:
            return node  # Its location is that of another step, which the note has named.
        node.inputs = [each for each in self._within(part) if each.origin is not Origin.LITERAL]
        return node

    def _literal(self, node: Node, span: Span, depth: int = 0) -> Node:
        """Finds the settings and the named constants that the checker folded into a literal."""
        replay = self._replay
        name = node.name.removeprefix("config ").split(" ")[0]
        if name in replay.job.options.settings:
            node.origin = Origin.SETTING
            node.notes.append(f"given for this run, as `--set {name}=…`")
        elif given := replay.prober.setting_at(span):
            node.origin, node.path, node.line = Origin.SETTING, given.path, replay.line(given)
        constants = {each.name: each for each in replay.prober.constants_in(span)}.values()
        node.inputs = [self._constant(each, depth) for each in constants]
        if [each.read for each in constants] == [span]:
            return replace(node.inputs[0], expression=node.expression)
        if node.inputs and node.origin is Origin.LITERAL:
            node.origin = Origin.CONSTANT
        return node

    def _constant(self, constant: NamedConstant, depth: int) -> Node:
        replay, handler = self._replay, constant.handler
        *_, literal = (
            each for each in nodes_of(handler.statements) if isinstance(each, ir.Literal)
        )
        node = self._leaf_at(constant.read, Origin.CONSTANT, literal.value)
        node.path, node.line = handler.span.path, replay.line(handler.span)
        if constant.name in replay.job.options.settings:
            node.origin = Origin.SETTING
            node.notes.append(f"given for this run, as `--set {constant.name}=…`")
            return node
        node.source, node.is_cut = replay.text(handler.span), depth >= _LONGEST_CHAIN_OF_CONSTANTS
        if not node.is_cut:
            span = handler.place(literal)
            inner = self._leaf_at(span, Origin.LITERAL, literal.value)
            node.inputs = [self._literal(inner, span, depth + 1)]
        return node

    def _span(self, part: ir.Expr) -> Span:
        return self._call.handler.place(part)


def is_lost(value: Seen) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def _summary(members: Members, unit: str) -> Summary:
    least, greatest = [float(members.data[i]) for i in members.extremes()] or (None, None)
    return Summary(len(members), least, greatest, unit)
