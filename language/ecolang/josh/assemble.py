"""Puts the checked handlers together as the program that the interpreter runs."""

from collections.abc import Mapping

from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl, EntityDecl, attribute_symbol
from ecolang.josh.model.merging import LOCATION
from ecolang.josh.program.model import (
    REMOVE,
    STATE,
    Attribute,
    Entity,
    EntityKind,
    Handler,
    Layer,
    Program,
    Simulation,
)
from ecolang.josh.program.types import Kind, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk
from ecolang.josh.units.algebra import unit_label


def assemble(checked: Checked, simulations: Mapping[str, Simulation]) -> Program:
    """A model with errors gets a program too, for its dependency graph. That one is never run."""
    compared = {key for record in checked.records.values() for key in record.states_read}
    entities = {
        key: _entity(checked, entity, reads_state=key in compared)
        for key, entity in checked.model.entities.items()
    }
    return Program(simulations, entities, _layers(checked))


def _layers(checked: Checked) -> dict[str, Layer]:
    reread = [each for record in checked.records.values() for each in record.percentages]
    return {
        key: found.layer._replace(
            percentages=tuple(sorted({each.written for each in reread if key in each.layers}))
        )
        for key, found in checked.layers.items()
    }


def _entity(checked: Checked, entity: EntityDecl, reads_state: bool) -> Entity:
    attributes = {name: _attribute(checked, each) for name, each in entity.attributes.items()}
    if STATE not in attributes and (reads_state or any(entity.sections(STATE))):
        symbol = attribute_symbol(entity.key, STATE)
        attributes[STATE] = Attribute(STATE, Type(Kind.TEXT), "", {}, symbol)
    location = entity.extras.get(LOCATION)
    chooser = checked.lowered(location) if location and location in checked.records else None
    return Entity(entity.key, entity.kind, entity.label, entity.span, attributes, chooser)


def _attribute(checked: Checked, attribute: AttributeDecl) -> Attribute:
    by_event: dict[str, tuple[Handler, ...]] = {}
    for handler in sorted(attribute.handlers, key=lambda each: each.state is not None):
        by_event[handler.event] = (*by_event.get(handler.event, ()), checked.lowered(handler))
    if _follows_the_clock(checked, attribute):
        (handlers,) = by_event.values()
        by_event = {event: handlers for event in checked.model.events if event != REMOVE}
    ty = checked.types[attribute].ty
    return Attribute(
        attribute.name,
        ty.runtime,
        unit_label(ty.unit),
        by_event,
        attribute.symbol,
        percent=ty.is_percentage,
    )


def _follows_the_clock(checked: Checked, attribute: AttributeDecl) -> bool:
    """In an external stanza, `year.init = meta.stepCount + 2050` is meant for every step."""
    handlers = attribute.handlers
    return (
        attribute.entity.kind is EntityKind.EXTERNAL
        and checked.types[attribute].constant is None
        and len({handler.event for handler in handlers}) == 1
        and not any(
            isinstance(node, nodes.Distribution)
            for handler in handlers
            for node in walk(handler.placed.handler)
        )
    )
