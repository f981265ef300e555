"""Pictures of a model: each entity's states, and what each attribute reads."""

from collections.abc import Iterator, Mapping

from ecolang.core.facts import (
    Diagram,
    DiagramEdge,
    DiagramKind,
    DiagramNode,
    Facts,
    Role,
    SymbolKind,
)
from ecolang.josh.checked import Checked
from ecolang.josh.editor.inputs import constant
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.model.summary import dotted, ungrouped
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import ASSERTION, EXPORT, INIT, SETUP, STATE, EntityKind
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
    looping = {(link.target, link.source) for loop in loops for link in loop}
    edges: dict[tuple[AttributeDecl, AttributeDecl], DiagramEdge] = {}
    reads = [
        (each, handler, use) for each, handler, record in checked.handlers for use in record.uses
    ]
    reads += [(link.source, link.reader, link.use) for loop in loops for link in loop]
    for reader, handler, use in reads:
        read = checked.attribute(use.entity, use.attribute)
        pair, delayed = (read, reader), use.time is not Time.CURRENT
        if (read is not reader or pair in looping) and (pair not in edges or not delayed):
            span = handler.span(use.start, use.end)
            label = "prior" if delayed else ""
            edges[pair] = DiagramEdge(
                read.symbol, reader.symbol, label, span, pair in looping, delayed
            )
    outside = list(_outside_reads(facts))
    arrows = {
        (edge.source, edge.target): edge for edge in (*edges.values(), *(e for _, e in outside))
    }
    linked = {end for ends in arrows for end in ends}
    shown = [
        _attribute_node(checked, each)
        for each in checked.model.attributes()
        if each.symbol in linked or not _is_bookkeeping(each)
    ]
    shown += {node.id: node for node, _ in outside}.values()
    if shown:
        yield Diagram(DiagramKind.DEPENDENCIES, "Attributes", tuple(shown), tuple(arrows.values()))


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


def _outside_reads(facts: Facts) -> Iterator[tuple[DiagramNode, DiagramEdge]]:
    """Each read of a data layer or of a setting, with the box of what is read."""
    definitions = {each.symbol: each for each in facts.references if each.role is Role.DEFINE}
    for read in facts.references:
        symbol = facts.symbols[read.symbol]
        if read.role is Role.READ and read.user and symbol.kind in _OUTSIDE:
            group, kind = _OUTSIDE[symbol.kind]
            defined = definitions.get(symbol.id, read)
            extents = (defined.extent,) if defined.extent else ()
            node = DiagramNode(symbol.id, symbol.name, defined.span, group, False, kind, extents)
            yield node, DiagramEdge(symbol.id, read.user, "", read.span)


def _is_bookkeeping(attribute: AttributeDecl) -> bool:
    kind = attribute.entity.kind
    return kind is EntityKind.EXTERNAL or (
        kind is EntityKind.SIMULATION and is_setting(attribute.name)
    )
