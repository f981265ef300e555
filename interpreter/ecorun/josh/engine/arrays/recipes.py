"""Virtual distributions, held as collections of numbers so that they are stored like any other.

An entry spells a formula in prefix order. Its first number is the code of its recipe, which says
for each position whether that holds a parameter, or stands for a step that uses what follows.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ecorun.josh.engine.arrays.alignment import side_by_side
from ecorun.josh.engine.arrays.askers import Askers
from ecorun.josh.engine.arrays.distributions import Family
from ecorun.josh.engine.arrays.groups import Array, Groups, spans
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.operations import Operation
from ecorun.josh.engine.arrays.sets import joined
from ecorun.josh.engine.arrays.values import Many, Value, boxed
from ecorun.josh.ports import Indices


class Step(NamedTuple):
    work: Operation | Family | None
    """None gives its one operand as it is."""
    arity: int


Recipe = tuple[Step | type, ...]
"""A parameter appears as the type of its values."""


class Draws(NamedTuple):
    """For each asker, the entry that it draws from and how many times."""

    entries: Indices
    counts: Indices
    stream: Callable[[int], Generator]
    """By position in the recipe."""


class DrawError(Exception):
    def __init__(self, asker: int, message: str) -> None:
        self.asker = asker
        self.message = message


class Recipes:
    def __init__(self) -> None:
        self._recipes: list[Recipe] = []
        self._codes: dict[Recipe, int] = {}

    def constant(self, value: Value) -> Many:
        """The distribution that always gives this value."""
        code = self._code((Step(None, 1), value.data.dtype.type))
        numbers = np.stack([np.full(len(value.data), code, np.float64), value.data], axis=1)
        return Many(value.level, numbers.ravel(), Groups(np.arange(len(numbers) + 1) * 2))

    def compose(self, work: Operation | Family, operands: Sequence[Value], askers: Askers) -> Many:
        """The distribution that does `work` on a draw from each operand."""
        virtual = [o if isinstance(o, Many) else self.constant(o) for o in operands]
        parts = side_by_side(virtual, askers)
        heads = np.stack([_codes(part) for part in parts], axis=1)
        if (heads == heads[:1]).all():
            kinds, kind_of = heads[:1], np.zeros(len(heads), np.intp)
        else:
            kinds, kind_of = np.unique(heads, axis=0, return_inverse=True)
        codes = [self._composed(Step(work, len(parts)), kind) for kind in kinds.tolist()]
        head = Value(parts[0].level, np.array(codes, np.float64).take(kind_of.ravel()))
        return reduce(joined, parts, boxed(head))

    def draw(self, virtual: Many, wanted: Draws, dtype: type) -> Array:
        """An empty entry, which no one may read, gives zeros."""
        entries, counts, _ = wanted
        groups = Groups.of_sizes(counts)
        require_members(groups.total)
        data: Array = np.zeros(groups.total, dtype)
        codes = _codes(virtual)
        for code in np.unique(codes[codes >= 0]).tolist():
            askers = np.flatnonzero(codes.take(entries) == code)
            if len(askers) == len(entries) > 0:
                return _follow(self._recipes[code], virtual, wanted, askers)
            if len(askers):
                places = spans(groups.offsets.take(askers), counts.take(askers), require_members)
                drawn = _follow(self._recipes[code], virtual, wanted, askers)
                data = data.astype(np.result_type(data, drawn), copy=False)
                data[places.members] = drawn
        return data

    def _composed(self, step: Step, operands: list[int]) -> int:
        if min(operands) < 0:
            return -1
        return self._code((step, *(part for code in operands for part in self._recipes[code])))

    def _code(self, recipe: Recipe) -> int:
        code = self._codes.setdefault(recipe, len(self._recipes))
        if code == len(self._recipes):
            self._recipes.append(recipe)
        return code


def _codes(virtual: Many) -> Indices:
    """The recipe of each entry, or -1."""
    codes = np.full(virtual.groups.count, -1)
    filled = np.flatnonzero(virtual.groups.sizes)
    codes[filled] = virtual.data.take(virtual.groups.offsets.take(filled))
    return codes


def _follow(recipe: Recipe, virtual: Many, wanted: Draws, askers: Indices) -> Array:
    starts = virtual.groups.offsets.take(wanted.entries.take(askers))
    counts = wanted.counts.take(askers)
    total = int(counts.sum())
    stack: list[Array] = []
    for position, step in reversed(list(enumerate(recipe))):
        if not isinstance(step, Step):
            parameter: Array = virtual.data.take(starts + position).astype(step, copy=False)
            shared = (parameter == parameter[0]).all()
            stack.append(parameter[:1] if shared else parameter.repeat(counts))
        elif step.work is not None:
            operands = [stack.pop() for _ in range(step.arity)]
            for check in step.work.checks:
                if total and (invalid := check.invalid(*operands)).any():
                    index = int(invalid.argmax())
                    asker = int(askers.repeat(counts)[index])
                    raise DrawError(asker, check.message(operands, index))
            if isinstance(step.work, Family):
                stack.append(step.work.draw(wanted.stream(position), total, *operands))
            else:
                stack.append(step.work.compute(*operands))
    return stack[0] if len(stack[0]) == total else stack[0].repeat(total)
