"""What can be known of a program's reads before it runs: the order of work, and what to keep."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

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
from ecorun.josh.engine.walk import always_returns, is_self, nodes_of

_BIRTH = ""
"""In place of an attribute's name: the catching up of a newborn of that species."""
_LABELS = ("simulation", "external", "patch", "management", "organism", "agent", "disturbance")


class Key(NamedTuple):
    entity: str
    attribute: str


class Use(NamedTuple):
    key: Key
    time: Time
    own: bool
    """Whether the entity reads itself."""


class Slot(NamedTuple):
    key: Key
    rank: int
    knot: int | None


class Schedule:
    def __init__(self, entities: Iterable[Entity], events: Sequence[str]) -> None:
        """`events` begin with setup and init."""
        ordered = sorted(entities, key=_precedence)
        self._entities = {entity.name: entity for entity in ordered}
        self._events = events
        self._uses: dict[tuple[str, Key], list[Use]] = {}
        for entity in ordered:
            for attribute in entity.attributes.values():
                for event, handlers in attribute.handlers.items():
                    if handlers and (event in events or event == REMOVE):
                        key = Key(entity.name, attribute.name)
                        self._uses[event, key] = list(_find_uses(handlers))
        self.slots = {event: self._order(event) for event in (*events, REMOVE)}
        self.knotted = {
            slot.key for slots in self.slots.values() for slot in slots if slot.knot is not None
        }

    def read_at_step_start(self) -> set[Key]:
        every = (use for uses in self._uses.values() for use in uses)
        keys = {use.key for use in every if use.time is Time.STEP_START}
        return {key for key in keys if key.entity in self._entities}

    def spent(self, besides: Iterable[Handler]) -> dict[str, list[str]]:
        """By entity, the attributes that each step sets afresh before anything reads them.

        `besides` are the simulation's handlers that run between steps.
        """
        steps = self._events[2:]
        needed_by: dict[Key, float] = defaultdict(lambda: math.inf)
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
                and _first_set(attribute, steps) <= needed_by[Key(entity.name, name)]
            ]
            for entity in self._entities.values()
        }

    def _is_agent(self, name: str) -> bool:
        return self._entities[name].kind is EntityKind.AGENT

    def _order(self, event: str) -> list[Slot]:
        needs = self._needs(event)
        slots: list[Slot] = []
        for component in _components(needs):
            knotted = len(component) > 1 or component[0] in needs[component[0]]
            knot = len(slots) if knotted else None
            for key in sorted(component, key=lambda key: key.attribute != STATE):
                if key.attribute != _BIRTH:
                    slots.append(Slot(key, len(slots), knot))
        return slots

    def _needs(self, event: str) -> dict[Key, list[Key]]:
        """What each task of the event may ask for on demand."""
        needs: dict[Key, list[Key]] = {}
        missed = self._events[: 2 if event == REMOVE else self._events.index(event)]
        for (when, key), uses in self._uses.items():
            current = [use for use in uses if use.time is Time.CURRENT]
            if when == event:
                needs[key] = [use.key for use in current]
                handlers = self._entities[key.entity].attributes[key.attribute].handlers[event]
                if event == INIT and key.attribute != STATE and any(h.state for h in handlers):
                    needs[key].append(Key(key.entity, STATE))
            elif when in missed and self._is_agent(key.entity):
                needs.setdefault(Key(key.entity, _BIRTH), []).extend(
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
                    yield Use(Key(name, node.attribute), time, is_self(node.of))
            elif isinstance(node, Create):
                for name in node.type.species:
                    yield Use(Key(name, _BIRTH), Time.CURRENT, False)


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


def _components(needs: Mapping[Key, Sequence[Key]]) -> Iterator[list[Key]]:
    """Tarjan's strongly connected components, each after those that it needs. No recursion."""
    number: dict[Key, int] = {}
    lowest: dict[Key, int] = {}
    open_keys: dict[Key, None] = {}
    for root in needs:
        path = [] if root in number else [(root, iter(needs[root]))]
        while path:
            key, rest = path[-1]
            if key not in number:
                number[key] = lowest[key] = len(number)
                open_keys[key] = None
            for other in rest:
                if other not in number:
                    path.append((other, iter(needs[other])))
                    break
                if other in open_keys:
                    lowest[key] = min(lowest[key], number[other])
            else:
                path.pop()
                if path:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[key])
                if lowest[key] == number[key]:
                    component = [open_keys.popitem()[0]]
                    while component[-1] != key:
                        component.append(open_keys.popitem()[0])
                    yield component[::-1]
