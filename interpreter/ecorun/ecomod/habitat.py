"""The objects of a running program, and the Habitat that holds them."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any, ClassVar

from ecolang.braces.findings import counted
from ecolang.ecomod.program import ObjectType
from ecorun.compiled import limits
from ecorun.compiled.faults import ProgramError


class Creature:
    """Each object type becomes a subclass, with a slot for each quality and machine."""

    __slots__ = ("number", "seat")
    declared: ClassVar[ObjectType]
    slots: ClassVar[tuple[str, ...]]
    number: int
    """From 1, in order of making. It is set only when the run is traced."""
    seat: int


def creature_class(
    declared: ObjectType, slots: tuple[str, ...], unmade: Mapping[str, Callable[[], Creature]]
) -> type[Creature]:
    """`unmade` gives the qualities that start as a fresh object.

    Each is made when first read, or a type that holds its own kind would make them without end.
    """

    def make_late(self: Creature, slot: str) -> Creature:
        if slot not in unmade:
            raise AttributeError(slot)
        setattr(self, slot, made := unmade[slot]())
        return made

    body: dict[str, Any] = {"__slots__": slots, "slots": slots, "declared": declared}
    return type("Creature", (Creature,), body | ({"__getattr__": make_late} if unmade else {}))


class Habitat:
    def __init__(self) -> None:
        self.members: list[Creature] = []
        self.numbers = count(1)
        self._seats: list[int] = []
        """One for each member. They only rise, so a member is found by bisection."""
        self._new_seats = count()
        self._cursor = 0
        self._shuffled = False

    def add(self, creature: Creature) -> None:
        if len(self.members) >= limits.MEMBERS:
            message = f"the Habitat has grown beyond {limits.MEMBERS:,} objects"
            raise ProgramError(message, "let some be removed, or run for fewer rounds")
        creature.seat = next(self._new_seats)
        self.members.append(creature)
        self._seats.append(creature.seat)

    def add_copy(self, original: Creature) -> None:
        copy = type(original)()
        for slot in original.slots:
            setattr(copy, slot, getattr(original, slot))
        copy.number = next(self.numbers)
        self.add(copy)

    def remove(self, creature: Creature) -> None:
        members = self.members
        if self._shuffled:
            index = members.index(creature) if creature in members else len(members)
        else:
            index = bisect_left(self._seats, getattr(creature, "seat", -1))
        if index < len(members) and members[index] is creature:
            del members[index], self._seats[index]
            self._cursor -= index < self._cursor

    def next(self) -> Creature:
        if self._cursor >= len(self.members):
            if not self.members:
                message = "the Habitat is empty, so there is no next object"
                raise ProgramError(message, "first test that `Habitat.size() > 0`")
            self._cursor = 0
        self._cursor += 1
        return self.members[self._cursor - 1]

    def at(self, index: int) -> Creature:
        if 0 <= index < len(self.members):
            return self.members[index]
        size = len(self.members)
        message = f"the index {index} is out of range: the Habitat holds {counted(size, 'object')}"
        raise ProgramError(message, f"an index goes from 0 to {size - 1} here" if size else "")

    def put(self, index: int, creature: Creature) -> Creature:
        self.at(index)
        self.members[index] = creature
        self._shuffled = True
        return creature
