"""References: the integers by which values point at entities.

A reference is the entity's row in its table. Where a type allows several tables, the table's index
is packed into the low bits.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ecorun.josh.ports import Indices


class TablePart(NamedTuple):
    """Those of an array of references that point into one table."""

    entity: str
    positions: Indices | None
    """Their positions in the array, or None if they are all of it."""
    rows: Indices


class ReferenceCodec:
    """Reads and writes the references in values of one type."""

    def __init__(self, indices: Mapping[str, int], bits: int) -> None:
        """`indices` has the index of each table that the type allows."""
        self.entities = list(indices)
        self.is_mixed = len(indices) != 1
        self._indices = indices
        self._bits = bits

    def pack(self, entity: str, rows: Indices) -> Indices:
        return (rows << self._bits) | self._indices[entity] if self.is_mixed else rows

    def unpack(self, references: Indices) -> Iterator[TablePart]:
        """Yields a part for each table that some of the references point into."""
        if not len(references):
            return
        if not self.is_mixed:
            yield TablePart(self.entities[0], None, references)
            return
        tags = references & ((1 << self._bits) - 1)
        for entity, index in self._indices.items():
            positions = np.flatnonzero(tags == index)
            if len(positions) == len(references):
                yield TablePart(entity, None, references >> self._bits)
            elif len(positions):
                yield TablePart(entity, positions, references.take(positions) >> self._bits)

    def entity_of(self, reference: int) -> str:
        return next(self.unpack(np.array([reference]))).entity

    def translate(self, references: Indices, to: ReferenceCodec) -> Indices:
        if self.is_mixed == to.is_mixed or not len(references):
            return references
        return references >> self._bits if self.is_mixed else to.pack(self.entities[0], references)
