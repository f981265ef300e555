"""What the dependency graph tells a run: the order of work, and which values to keep."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ecolang.josh.program.dependencies import BIRTH, AttributeKey
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.graph import DependencyGraph
from ecolang.josh.program.model import EXPORT, INIT, SETUP, STATE, Attribute, Entity, Handler
from ecolang.josh.program.types import Kind
from ecolang.josh.program.walk import always_returns

_LABELS = ("simulation", "external", "patch", "management", "organism", "agent", "disturbance")


class Placement(NamedTuple):
    key: AttributeKey
    rank: int
    cycle: int | None


class Schedule:
    def __init__(self, entities: Iterable[Entity], events: Sequence[str]) -> None:
        """`events` begin with setup and init."""
        self._graph = DependencyGraph(sorted(entities, key=_precedence), events)
        self._steps = events[2:]
        self.placements = {event: self._order(event) for event in self._graph.events}
        self.in_cycles = {
            placement.key
            for placements in self.placements.values()
            for placement in placements
            if placement.cycle is not None
        }

    def read_at_step_start(self) -> set[AttributeKey]:
        return {
            target
            for _, (target, time, _) in self._graph.dependencies()
            if time is Time.STEP_START and target.entity in self._graph.entities
        }

    def overwritten(self, besides: Iterable[Handler]) -> dict[str, list[str]]:
        """Returns, by entity, the attributes that each step sets before anything reads them.

        `besides` are the simulation's handlers that run between steps.
        """
        steps = self._steps
        needed_by: dict[AttributeKey, float] = defaultdict(lambda: math.inf)
        for event, (target, time, is_own) in self._graph.dependencies():
            # The newborn and the dying may look at others as early as a step's first event.
            index = steps.index(event) if event in steps else 0
            if time is Time.STEP_START:
                needed_by[target] = -1
            elif not is_own or event not in (SETUP, INIT):
                needed_by[target] = min(needed_by[target], index - (time is not Time.CURRENT))
        for handler in besides:
            needed_by.update((each.target, -1) for each in handler.dependencies)
        return {
            entity.name: [
                name
                for name, attribute in entity.attributes.items()
                if not _is_lasting(attribute)
                and _first_set(attribute, steps) <= needed_by[AttributeKey(entity.name, name)]
            ]
            for entity in self._graph.entities.values()
        }

    def _order(self, event: str) -> list[Placement]:
        placements: list[Placement] = []
        for component in self._graph.components(event):
            cycle = len(placements) if component.is_cycle else None
            for key in sorted(component.nodes, key=lambda key: key.attribute != STATE):
                if key.attribute != BIRTH:
                    placements.append(Placement(key, len(placements), cycle))
        return placements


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
