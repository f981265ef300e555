"""What can be known of a program's reads before it runs: the order of work, and what to keep."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ecolang.core.graphs import strongly_connected_components
from ecolang.josh.program.expressions import Create, Duration, Read, Time
from ecolang.josh.program.model import (
    EXPORT,
    INIT,
    REMOVE,
    SETUP,
    STATE,
    Attribute,
    Entity,
    EntityKind,
    Handler,
)
from ecolang.josh.program.types import Kind
from ecolang.josh.program.walk import always_returns, is_self, nodes_of

_BIRTH = ""
"""In place of an attribute's name: the catching up of a newborn of that species."""
_LABELS = ("simulation", "external", "patch", "management", "organism", "agent", "disturbance")


class AttributeKey(NamedTuple):
    entity: str
    attribute: str


class Use(NamedTuple):
    key: AttributeKey
    time: Time
    own: bool
    """Whether the entity reads itself."""


class Placement(NamedTuple):
    key: AttributeKey
    rank: int
    cycle: int | None


class Schedule:
    def __init__(self, entities: Iterable[Entity], events: Sequence[str]) -> None:
        """`events` begin with setup and init."""
        ordered = sorted(entities, key=_precedence)
        self._entities = {entity.name: entity for entity in ordered}
        self._events = events
        self._uses: dict[tuple[str, AttributeKey], list[Use]] = {}
        for entity in ordered:
            for attribute in entity.attributes.values():
                for event, handlers in attribute.handlers.items():
                    if handlers and (event in events or event == REMOVE):
                        key = AttributeKey(entity.name, attribute.name)
                        self._uses[event, key] = list(_find_uses(handlers))
        self.placements = {event: self._order(event) for event in (*events, REMOVE)}
        self.in_cycles = {
            placement.key
            for placements in self.placements.values()
            for placement in placements
            if placement.cycle is not None
        }

    def read_at_step_start(self) -> set[AttributeKey]:
        every = (use for uses in self._uses.values() for use in uses)
        keys = {use.key for use in every if use.time is Time.STEP_START}
        return {key for key in keys if key.entity in self._entities}

    def overwritten(self, besides: Iterable[Handler]) -> dict[str, list[str]]:
        """Returns, by entity, the attributes that each step sets before anything reads them.

        `besides` are the simulation's handlers that run between steps.
        """
        steps = self._events[2:]
        needed_by: dict[AttributeKey, float] = defaultdict(lambda: math.inf)
        for (event, _), uses in self._uses.items():
            # The newborn and the dying may look at others as early as a step's first event.
            index = steps.index(event) if event in steps else 0
            for key, time, own in uses:
                if time is Time.STEP_START:
                    needed_by[key] = -1
                elif not own or event not in (SETUP, INIT):
                    needed_by[key] = min(needed_by[key], index - (time is not Time.CURRENT))
        for use in _find_uses(besides):
            needed_by[use.key] = -1
        return {
            entity.name: [
                name
                for name, attribute in entity.attributes.items()
                if not _is_lasting(attribute)
                and _first_set(attribute, steps) <= needed_by[AttributeKey(entity.name, name)]
            ]
            for entity in self._entities.values()
        }

    def _is_agent(self, name: str) -> bool:
        return self._entities[name].kind is EntityKind.AGENT

    def _order(self, event: str) -> list[Placement]:
        needs = self._needs(event)
        placements: list[Placement] = []
        for component in strongly_connected_components(needs, needs.__getitem__):
            is_cycle = len(component) > 1 or component[0] in needs[component[0]]
            cycle = len(placements) if is_cycle else None
            for key in sorted(component, key=lambda key: key.attribute != STATE):
                if key.attribute != _BIRTH:
                    placements.append(Placement(key, len(placements), cycle))
        return placements

    def _needs(self, event: str) -> dict[AttributeKey, list[AttributeKey]]:
        """What each task of the event may ask for on demand."""
        needs: dict[AttributeKey, list[AttributeKey]] = {}
        missed = self._events[: 2 if event == REMOVE else self._events.index(event)]
        for (when, key), uses in self._uses.items():
            current = [use for use in uses if use.time is Time.CURRENT]
            if when == event:
                needs[key] = [use.key for use in current]
                handlers = self._entities[key.entity].attributes[key.attribute].handlers[event]
                if event == INIT and key.attribute != STATE and any(h.state for h in handlers):
                    needs[key].append(AttributeKey(key.entity, STATE))
            elif when in missed and self._is_agent(key.entity):
                needs.setdefault(AttributeKey(key.entity, _BIRTH), []).extend(
                    use.key
                    for use in current
                    if use.key.attribute == _BIRTH or (when in (SETUP, INIT) and not use.own)
                )
        return {key: [other for other in found if other in needs] for key, found in needs.items()}


def _find_uses(handlers: Iterable[Handler]) -> Iterator[Use]:
    for handler in handlers:
        for node in nodes_of(handler.statements):
            if isinstance(node, Read | Duration):
                time = node.time if isinstance(node, Read) else Time.CURRENT
                for name in sorted(node.of.type.species):
                    yield Use(AttributeKey(name, node.attribute), time, is_self(node.of))
            elif isinstance(node, Create):
                for name in node.type.species:
                    yield Use(AttributeKey(name, _BIRTH), Time.CURRENT, False)


def _is_lasting(attribute: Attribute) -> bool:
    """Whether the engine itself reads it between steps."""
    name = attribute.name
    return name == STATE or name.startswith(EXPORT) or attribute.type.kind is Kind.ENTITY


def _precedence(entity: Entity) -> int:
    return _LABELS.index(entity.label) if entity.label in _LABELS else len(_LABELS)


def _first_set(attribute: Attribute, events: Sequence[str]) -> float:
    """The index of the first event in which it is sure to be given a value, for everyone."""
    for index, event in enumerate(events):
        for handler in attribute.handlers.get(event, ()):
            if handler.state is None and always_returns(handler.statements):
                return index
    return math.inf
