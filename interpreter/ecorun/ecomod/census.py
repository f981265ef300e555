"""Counts the objects in each state, and averages their numeric qualities, round by round.

EcoMod has no clock. A round begins with the first update of any machine, and another whenever an
object's machine is updated again. An object counts as it was just after its last update of the
round or, if it had none, as it was when the round began.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ecolang.ecomod.program import Basic, Machine, ObjectType, Quality
from ecorun.ecomod.habitat import Creature
from ecorun.series import Series, finite

MOST_POINTS = 1_000

_Sample = dict[tuple[ObjectType, str, str], float]
"""By type, member and state. A quality has no state, and the number of objects has no member."""


class Census:
    def __init__(self, types: Sequence[ObjectType], members: Sequence[Creature]) -> None:
        """`members` is the Habitat's own list, which changes as the program runs."""
        self._types = types
        self._members = members
        self._round = 0
        self._stride = 1
        self._updated: set[tuple[Creature, str]] = set()
        self._readings: dict[Creature, list[Any]] | None = None
        """The members of each object in this round. None in a round that is not sampled."""
        self._samples: dict[int, _Sample] = {}

    def updated(self, creature: Creature, machine: str) -> None:
        if not self._round or (creature, machine) in self._updated:
            self._next_round()
        self._updated.add((creature, machine))
        if self._readings is not None:
            self._readings[creature] = _reading(creature)

    def series(self) -> list[Series]:
        if not self._round:
            return []
        last = self._readings if self._readings is not None else _readings(self._members)
        samples = self._samples | {self._round: _sample(last)}

        def over_time(key: tuple[ObjectType, str, str], name: str, absent: float) -> Series:
            values = finite(sample.get(key, absent) for sample in samples.values())
            unit = "" if math.isnan(absent) else "count"
            return Series(name, unit, list(samples), values, values, values, clock="round")

        found = []
        for type in self._types:
            number = over_time((type, "", ""), type.name, 0)
            found += [number] * (len(set(number.mean)) > 1 and not type.machines)
            for machine in type.machines:
                whole = f"{type}.{machine.name}"
                for state in machine.states:
                    count = over_time((type, machine.name, state), f'{whole} == "{state}"', 0)
                    found.append(count._replace(whole=whole, label=state))
            found += [
                over_time((type, quality.name, ""), f"{type}.{quality.name}", math.nan)
                for quality in filter(_is_numeric, type.qualities)
            ]
        return found

    def _next_round(self) -> None:
        if self._readings is not None:
            self._samples[self._round] = _sample(self._readings)
        if len(self._samples) >= MOST_POINTS:
            self._stride *= 2
            self._samples = {at: it for at, it in self._samples.items() if self._is_sampled(at)}
        self._round += 1
        self._updated.clear()
        self._readings = _readings(self._members) if self._is_sampled(self._round) else None

    def _is_sampled(self, round: int) -> bool:
        return (round - 1) % self._stride == 0


def _is_numeric(member: Quality | Machine) -> bool:
    return member.type in (Basic.INT, Basic.FLOAT)


def _reading(creature: Creature) -> list[Any]:
    """Qualities that hold objects are left unread, since reading one may make it."""
    return [
        getattr(creature, slot) if isinstance(member, Machine) or _is_numeric(member) else None
        for member, slot in zip(creature.declared.members.values(), creature.slots, strict=True)
    ]


def _readings(creatures: Iterable[Creature]) -> dict[Creature, list[Any]]:
    return {creature: _reading(creature) for creature in creatures}


def _sample(readings: Mapping[Creature, list[Any]]) -> _Sample:
    by_type: defaultdict[ObjectType, list[list[Any]]] = defaultdict(list)
    for creature, reading in readings.items():
        by_type[creature.declared].append(reading)
    sample: _Sample = {}
    for type, rows in by_type.items():
        sample[type, "", ""] = len(rows)
        for member, column in zip(type.members.values(), zip(*rows, strict=True), strict=True):
            if isinstance(member, Machine):
                sample |= {(type, member.name, state): n for state, n in Counter(column).items()}
            elif _is_numeric(member):
                sample[type, member.name, ""] = sum(column) / len(column)
    return sample
