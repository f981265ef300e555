"""Random streams. Each place in the source that draws has its own, in each world."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from hashlib import blake2b
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.random import SFC64, Generator

from ecorun.josh.engine.arrays.groups import Array, Groups
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.ports import Floats, Indices


class StreamKey(NamedTuple):
    """What tells one stream from another. Changing any of it would change every seeded result."""

    handler: str
    place: int
    """Counts the places in the handler that draw."""
    substream: int
    """For a place that needs several independent sequences."""
    birthplace: str
    """The `create` that made the rows, during the step of their birth. Otherwise empty."""


class Stream:
    """One generator for each world. A generator is made when it is first drawn from."""

    def __init__(self, key: StreamKey, seeds: Sequence[tuple[int, int]]) -> None:
        """`seeds` has each world's seed and replicate number."""
        self._key = key
        self._seeds = seeds
        self._generators: list[Generator | None] = [None] * len(seeds)
        self._saved: dict[int, Mapping[str, Any]] = {}

    def copy(self) -> Stream:
        copied = Stream(self._key, self._seeds)
        copied._saved = self._saved | {
            world: generator.bit_generator.state
            for world, generator in enumerate(self._generators)
            if generator
        }
        return copied

    def sampler(self, selection: Selection, groups: Groups | None = None) -> Sampler:
        """Prepares one draw for each selected row, or with `groups` one for each member."""
        offsets = selection.world_offsets
        return self.shared_out(offsets if groups is None else groups.offsets.take(offsets))

    def shared_out(self, offsets: Indices) -> Sampler:
        """Prepares draws of which each world's start at its offset."""
        shares = [
            (self._generators[world] or self._start(world), start, end)
            for world, (start, end) in enumerate(pairwise(offsets.tolist()))
            if start < end
        ]
        return Sampler(shares, int(offsets[-1]))

    def _start(self, world: int) -> Generator:
        name = ascii((*self._seeds[world], *self._key))
        bits = SFC64(int.from_bytes(blake2b(name.encode(), digest_size=16).digest()))
        if world in self._saved:
            bits.state = self._saved.pop(world)  # type: ignore[assignment]
        generator = self._generators[world] = Generator(bits)
        return generator


class Sampler(NamedTuple):
    """Fills one array with draws, taking each world's share from that world's generator."""

    shares: Sequence[tuple[Generator, int, int]]
    size: int

    def uniform(self) -> Floats:
        draws = np.empty(self.size)
        for generator, start, end in self.shares:
            generator.random(out=draws[start:end])
        return draws

    def normal(self) -> Floats:
        draws = np.empty(self.size)
        for generator, start, end in self.shares:
            generator.standard_normal(out=draws[start:end])
        return draws

    def draw(self, method: Callable[..., Array], *parameters: Array) -> Floats:
        """Calls a method of `Generator`. A parameter has one value for each draw, or for all."""
        draws = np.empty(self.size)
        for generator, start, end in self.shares:
            own = (each if len(each) == 1 else each[start:end] for each in parameters)
            draws[start:end] = method(generator, *own, size=end - start)
        return draws
