"""What has happened at least once in each world, for warnings that are given once or at the end."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.space import Space
from ecorun.josh.ports import Indices

# A topic is a warning's code and its place, or one of these with a handler's name or a node.
CHECKED = "an assertion had something to check"
ASKED_FOR_PART = "a `create` was asked for part of an agent"
CREATED = "a `create` made agents"


class Sightings:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._worlds: dict[Hashable, Bools] = {}
        self._everywhere: set[Hashable] = set()

    def copy(self) -> Sightings:
        copied = Sightings(self._space)
        copied._worlds, copied._everywhere = dict(self._worlds), set(self._everywhere)
        return copied

    def is_everywhere(self, topic: Hashable) -> bool:
        """Whether every world has seen it, so that there is no need to look again."""
        return topic in self._everywhere

    def worlds(self, topic: Hashable) -> Bools:
        """Marks the worlds that have seen it."""
        return self._worlds.get(topic, np.zeros(self._space.world_count, np.bool_))

    def note(self, topic: Hashable, cells: Indices) -> list[tuple[int, int]]:
        """Notes a sighting in these cells.

        Returns each world to which it is new, with the index among `cells` of its first there.
        """
        seen = self.worlds(topic).copy()
        worlds, firsts = np.unique(self._space.world_of_cell.take(cells), return_index=True)
        is_new = ~seen.take(worlds)
        seen[worlds] = True
        self._worlds[topic] = seen
        if seen.all():
            self._everywhere.add(topic)
        return list(zip(worlds[is_new].tolist(), firsts[is_new].tolist(), strict=True))
