"""Single values taken out of columns, in Python's own types."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.types import Kind, Shape, Type
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.values import Many, Value
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.ports import Floats


class Ref(NamedTuple):
    """An entity by its row, which it keeps only until the step ends."""

    entity: str
    row: int


class Individual(NamedTuple):
    """An entity by what it keeps for life."""

    entity: str
    cell: int = 0
    id: int | None = None
    """Only agents have one."""


class Position(NamedTuple):
    latitude: float
    longitude: float


class Undrawn:
    """A distribution that has not been drawn from."""


Scalar = float | bool | str | Position | Ref | None
"""None is a missing text. A missing number is NaN."""


class Members:
    """One collection. Its members are decoded only as they are asked for."""

    def __init__(self, state: RunState, of: Type, data: Array, weights: Floats | None) -> None:
        self.kind = of.kind
        self.data = data
        self.weights = weights
        self._schema, self._texts, self._type = state.schema, state.texts, of

    def __len__(self) -> int:
        return len(self.data)

    def __iter__(self) -> Iterator[Scalar]:
        return map(self.__getitem__, range(len(self.data)))

    def __getitem__(self, index: int) -> Scalar:
        datum = self.data[index].item()
        match self.kind:
            case Kind.TEXT:
                return None if datum < 0 else self._texts[datum]
            case Kind.POSITION:
                return Position(datum.real, datum.imag)
            case Kind.ENTITY:
                (part,) = self._schema.codec(self._type).unpack(np.array([datum]))
                return Ref(part.entity, int(part.rows[0]))
        return bool(datum) if self.kind is Kind.TRUTH else float(datum)

    def species_counts(self) -> dict[str, int]:
        parts = self._schema.codec(self._type).unpack(self.data)
        return {part.entity: len(part.rows) for part in parts}

    def extremes(self) -> Sequence[int]:
        """Returns the indices of the least and the greatest number, or of the first missing one."""
        if self.kind is not Kind.NUMBER or not len(self.data):
            return ()
        return int(self.data.argmin()), int(self.data.argmax())


Seen = Scalar | Members | Undrawn


def decoded(state: RunState, of: Type, value: Value) -> Seen:
    """Decodes a value that has one entry."""
    if of.shape is Shape.VIRTUAL and isinstance(value, Many):
        return Undrawn()
    if isinstance(value, Many):
        return Members(state, of, value.data.copy(), value.weights)
    return Members(state, of, value.data, None)[0]
