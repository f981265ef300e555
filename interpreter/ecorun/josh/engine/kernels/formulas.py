"""Virtual distributions, held as collections of numbers so that they are stored like any other.

An entry spells a formula in prefix order. Its first number is the code of the formula, which says
for each position whether that holds a parameter, or stands for a step that uses what follows.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.alignment import side_by_side
from ecorun.josh.engine.arrays.groups import Array, Groups, spans
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.sets import joined
from ecorun.josh.engine.arrays.streams import Stream
from ecorun.josh.engine.arrays.texts import Texts
from ecorun.josh.engine.arrays.values import Many, Value, boxed
from ecorun.josh.engine.kernels.distributions import Family
from ecorun.josh.engine.kernels.elementwise import Kernel
from ecorun.josh.ports import Indices


class Step(NamedTuple):
    work: Kernel | Family | None
    """None gives its one operand as it is."""
    arity: int


Formula = tuple[Step | type, ...]
"""A parameter appears as the type of its values."""


class Draws(NamedTuple):
    """What the rows of a selection want drawn."""

    selection: Selection
    entries: Indices
    """The entry that each row draws from."""
    counts: Indices
    stream: Callable[[int], Stream]
    """Returns the stream for a position in the formula."""


class DrawError(Exception):
    def __init__(self, position: int, message: str) -> None:
        self.position = position
        self.message = message


class Formulas:
    """The dictionary that encodes a run's formulas as small integers."""

    def __init__(self) -> None:
        self._formulas: list[Formula] = []
        self._codes: dict[Formula, int] = {}

    def copy(self) -> Formulas:
        copied = Formulas()
        copied._formulas, copied._codes = self._formulas.copy(), self._codes.copy()
        return copied

    def constant(self, value: Value) -> Many:
        """Returns the distribution that always gives this value."""
        code = self._code((Step(None, 1), value.data.dtype.type))
        numbers = np.stack([np.full(len(value.data), code, np.float64), value.data], axis=1)
        return Many(value.level, numbers.ravel(), Groups(np.arange(len(numbers) + 1) * 2))

    def compose(
        self, work: Kernel | Family, operands: Sequence[Value], selection: Selection
    ) -> Many:
        """Returns the distribution that does `work` on a draw from each operand."""
        virtual = [o if isinstance(o, Many) else self.constant(o) for o in operands]
        parts = side_by_side(virtual, selection)
        heads = np.stack([_codes(part) for part in parts], axis=1)
        if (heads == heads[:1]).all():
            kinds, kind_of = heads[:1], np.zeros(len(heads), np.intp)
        else:
            kinds, kind_of = np.unique(heads, axis=0, return_inverse=True)
        codes = [self._composed(Step(work, len(parts)), kind) for kind in kinds.tolist()]
        head = Value(parts[0].level, np.array(codes, np.float64).take(kind_of.ravel()))
        return reduce(joined, parts, boxed(head))

    def draw(self, virtual: Many, wanted: Draws, dtype: type, texts: Texts) -> Array:
        """Returns the rows' draws end to end. An empty entry, which no row reads, gives zeros."""
        groups = Groups.of_sizes(wanted.counts)
        require_members(groups.total)
        data: Array = np.zeros(groups.total, dtype)
        codes = _codes(virtual)
        for code in np.unique(codes[codes >= 0]).tolist():
            positions = np.flatnonzero(codes.take(wanted.entries) == code)
            if not len(positions):
                continue
            if len(positions) == len(wanted.entries):
                return _evaluate(self._formulas[code], virtual, wanted, positions, texts)
            wanted.selection.space.require_alone()  # The order of codes decides that of draws.
            drawn = _evaluate(self._formulas[code], virtual, wanted, positions, texts)
            starts, counts = groups.offsets.take(positions), wanted.counts.take(positions)
            data = data.astype(np.result_type(data, drawn), copy=False)
            data[spans(starts, counts, require_members).members] = drawn
        return data

    def _composed(self, step: Step, operands: list[int]) -> int:
        if min(operands) < 0:
            return -1
        return self._code((step, *(part for code in operands for part in self._formulas[code])))

    def _code(self, formula: Formula) -> int:
        code = self._codes.setdefault(formula, len(self._formulas))
        if code == len(self._formulas):
            self._formulas.append(formula)
        return code


def _codes(virtual: Many) -> Indices:
    """Returns the code of each entry's formula, or -1 for an empty entry."""
    codes = np.full(virtual.groups.count, -1)
    filled = np.flatnonzero(virtual.groups.sizes)
    codes[filled] = virtual.data.take(virtual.groups.offsets.take(filled))
    return codes


def _evaluate(
    formula: Formula, virtual: Many, wanted: Draws, positions: Indices, texts: Texts
) -> Array:
    """Makes the draws of the rows at these positions, all of which have this formula."""
    starts = virtual.groups.offsets.take(wanted.entries.take(positions))
    counts = wanted.counts.take(positions)
    groups = Groups.of_sizes(counts)
    world_offsets = groups.offsets.take(positions.searchsorted(wanted.selection.world_offsets))
    stack: list[Array] = []
    for place, step in reversed(list(enumerate(formula))):
        if not isinstance(step, Step):
            parameter: Array = virtual.data.take(starts + place).astype(step, copy=False)
            is_shared = (parameter == parameter[0]).all()
            stack.append(parameter[:1] if is_shared else parameter.repeat(counts))
        elif step.work is not None:
            operands = [stack.pop() for _ in range(step.arity)]
            for check in step.work.checks:
                if groups.total and (invalid := check.invalid(*operands)).any():
                    index = int(invalid.argmax())
                    position = int(positions[groups.owners[index]])
                    raise DrawError(position, check.message(operands, index))
            if isinstance(step.work, Family):
                sampler = wanted.stream(place).shared_out(world_offsets)
                stack.append(step.work.draw(sampler, *operands))
            else:
                stack.append(step.work.apply(operands, texts))
    return stack[0] if len(stack[0]) == groups.total else stack[0].repeat(groups.total)
