"""Pictures of a model: each entity's states, and what each attribute reads."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ecolang.core.data.header import plain_name
from ecolang.core.facts import (
    Diagram,
    DiagramEdge,
    DiagramKind,
    DiagramNode,
    Facts,
    Role,
    SymbolKind,
)
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.editor.inputs import constant
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl, attribute_symbol
from ecolang.josh.model.layers import layer_symbol
from ecolang.josh.model.merging import LOCATION
from ecolang.josh.model.summary import dotted, ungrouped
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import ASSERTION, EXPORT, INIT, SETUP, STATE, EntityKind, Reading
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.loops import Loop
from ecolang.josh.rules.states import Change, Machine
from ecolang.josh.simulation_keys import is_setting
from ecolang.josh.syntax import nodes

_OUTSIDE = {SymbolKind.LAYER: ("Data", "data"), SymbolKind.SETTING: ("Settings", "setting")}
"""The group and the kind of box for what comes from outside the model."""


def of_states(machines: Mapping[str, Machine]) -> Iterator[Diagram]:
    for machine in machines.values():
        if not machine.sections and not machine.changes:
            continue
        places = {change.to.text: change.span for change in reversed(machine.changes)}
        places.update(reversed(machine.sections))
        states = tuple(
            DiagramNode(name, name, places.get(name), initial=name in machine.initial)
            for name in machine.names
        )
        edges = (edge for change in machine.changes for edge in _transitions(machine, change))
        entity = machine.entity
        yield Diagram(DiagramKind.STATES, entity.name, states, tuple(edges), entity.span)


def _transitions(machine: Machine, change: Change) -> Iterator[DiagramEdge]:
    handler, target = change.handler, change.to.text
    if handler.event in (SETUP, INIT):
        return
    arms = handler.placed.handler.arms
    arm = next(each for each in arms if each.start <= change.to.start <= each.end)
    test = arm.condition
    label = " ".join(handler.placed.text[test.start : test.end].split()) if test else ""
    label = label or ("otherwise" if arm.modifier else "")
    only = handler.state if handler.state is not None else test and _required_state(test)
    for source in [only] if only in machine.names else machine.names:
        if source is not None and (source != target or only == target):
            yield DiagramEdge(source, target, label, change.span)


def _required_state(test: nodes.Expression) -> str | None:
    """The state that a condition such as `state == "young" and …` insists on."""
    test = ungrouped(test)
    if not isinstance(test, nodes.Chain):
        return None
    if all(operator.text == "and" for operator in test.operators):
        return next(filter(None, map(_required_state, test.operands)), None)
    subject, other = [word.text for word in dotted(test.operands[0])], test.operands[-1]
    is_own = subject in ([STATE], ["current", STATE], ["prior", STATE])
    is_test = is_own and test.operators[0].text == "=="
    return other.value if is_test and isinstance(other, nodes.Text) else None


def of_dependencies(checked: Checked, loops: list[Loop], facts: Facts) -> Iterator[Diagram]:
    """An arrow runs from what is read to what reads it, the way that values flow."""
    boxes = {each.symbol: _attribute_node(checked, each) for each in checked.model.attributes()}
    optional = {each.symbol for each in checked.model.attributes() if _is_bookkeeping(each)}
    readers = {handler: attribute.symbol for attribute, handler, _ in checked.handlers}
    for entity in checked.model.entities.values():
        for name, handler in entity.extras.items():
            if handler in checked.records:
                id = readers[handler] = attribute_symbol(entity.key, name)
                place, extents = handler.name_span, (handler.extent,)
                boxes[id] = DiagramNode(id, name, place, entity.name, False, "attribute", extents)
                optional |= {id} if name != LOCATION else set()
    outside, feeds = _outside(checked, readers, facts)
    edges = (*_between_attributes(checked, readers, loops), *feeds)
    optional -= {end for edge in edges for end in (edge.source, edge.target)}
    if shown := (*(box for id, box in boxes.items() if id not in optional), *outside):
        yield Diagram(DiagramKind.DEPENDENCIES, "Attributes", shown, edges)


def _between_attributes(
    checked: Checked, readers: Mapping[HandlerDecl, str], loops: list[Loop]
) -> Iterable[DiagramEdge]:
    links = [link for loop in loops for link in loop]
    looping = {(link.target.symbol, link.source.symbol) for link in links}
    reads = [(id, each, use) for each, id in readers.items() for use in checked.records[each].uses]
    reads += [(link.source.symbol, link.reader, link.use) for link in links]
    edges: dict[tuple[str, str], DiagramEdge] = {}
    for reader, handler, use in reads:
        read = attribute_symbol(use.entity, use.attribute)
        pair, delayed = (read, reader), use.time is not Time.CURRENT
        if (read != reader or pair in looping) and (pair not in edges or not delayed):
            span, label = handler.span(use.start, use.end), "prior" if delayed else ""
            edges[pair] = DiagramEdge(read, reader, label, span, pair in looping, delayed)
    return edges.values()


def _attribute_node(checked: Checked, attribute: AttributeDecl) -> DiagramNode:
    name, handlers = attribute.name, attribute.handlers
    kind = "attribute"
    if name.startswith((EXPORT, ASSERTION)):
        kind = "export" if name.startswith(EXPORT) else "assertion"
    elif checked.types[attribute].ty.kind is Kind.ENTITY:
        kind = "agents"
    elif name == STATE:
        kind = "state"
    elif constant(checked, attribute):
        kind = "setting"
    extents = tuple(handler.extent for handler in handlers)
    place, group = handlers[0].name_span, attribute.entity.name
    return DiagramNode(attribute.symbol, name, place, group, kind=kind, extents=extents)


class _Feed(NamedTuple):
    """A read of a setting or of a data file."""

    source: str
    target: str
    span: Span
    part: str | None = None


def _outside(
    checked: Checked, readers: Mapping[HandlerDecl, str], facts: Facts
) -> tuple[list[DiagramNode], list[DiagramEdge]]:
    """A file is one box, and an arrow that takes only some of its columns is labelled with them."""
    definitions = {each.symbol: each for each in facts.references if each.role is Role.DEFINE}
    by_source: dict[str, list[_Feed]] = {}
    for handler, reader in readers.items():
        for feed in _feeds(checked, handler, reader, facts):
            by_source.setdefault(feed.source, []).append(feed)
    boxes, edges = [], []
    for id, feeds in by_source.items():
        symbol, defined, parts = facts.symbols[id], definitions.get(id), _parts(feeds)
        place = defined.span if defined else feeds[0].span
        extents = (defined.extent,) if defined and defined.extent else ()
        group, kind = _OUTSIDE[symbol.kind]
        boxes.append(DiagramNode(id, symbol.name, place, group, False, kind, extents, parts))
        for target, span in {feed.target: feed.span for feed in feeds}.items():
            taken = _parts(feed for feed in feeds if feed.target == target)
            label = ", ".join(taken) if len(taken) < len(parts) else ""
            edges.append(DiagramEdge(id, target, label, span))
    return boxes, edges


def _feeds(checked: Checked, handler: HandlerDecl, reader: str, facts: Facts) -> Iterator[_Feed]:
    record = checked.records[handler]
    for start, end, id, _ in record.mentions:
        if id in facts.symbols and facts.symbols[id].kind in _OUTSIDE:
            is_layer = facts.symbols[id].kind is SymbolKind.LAYER
            source, _, part = id.partition(".") if is_layer else (id, "", "")
            if source in facts.symbols:
                yield _Feed(source, reader, handler.span(start, end), part)
    for (table, column, reading), word, *_ in record.layers:
        # The columns of an inventory feed the attributes of their names.
        for species, name in record.filled if column and reading is Reading.ROWS else ():
            if plain_name(name) == plain_name(column or ""):
                span = handler.span(word.start, word.end)
                yield _Feed(layer_symbol(table), attribute_symbol(species, name), span, column)


def _parts(feeds: Iterable[_Feed]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(feed.part for feed in feeds if feed.part))


def _is_bookkeeping(attribute: AttributeDecl) -> bool:
    kind = attribute.entity.kind
    return kind is EntityKind.EXTERNAL or (
        kind is EntityKind.SIMULATION and is_setting(attribute.name)
    )
