"""Records the attributes after each turn, for the trace file and for plots."""

import inspect
import math
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

from ecorun.compiled.records import WriteRow
from ecorun.series import Series
from ecorun.tbsl.values import Thing, attributes, text

TRACE_COLUMNS = ("turn", "object", "attribute", "value")
MOST_POINTS = 1_000
MOST_SERIES = 40
_MOST_WATCHED = 400

Sample = tuple[int, dict[str, float]]


class History:
    def __init__(
        self, namespace: Mapping[str, Any], names: Mapping[str, str], write_row: WriteRow | None
    ) -> None:
        """`namespace` is that of the compiled code, and `names` those of its attributes."""
        self._namespace = namespace
        self._names = names
        self._write_row = write_row
        self._labels: WeakKeyDictionary[Thing, tuple[int, str]] = WeakKeyDictionary()
        self._order = count()
        self._namesakes: Counter[str] = Counter()
        self._watched: dict[str, None] = {}
        self._samples: list[Sample] = []
        self._latest: Sample | None = None
        self._stride = 1

    def record(self, turn: float, is_last: bool) -> None:
        """`is_last` says that the `Turns` statement ends with this turn."""
        step = int(turn)
        if step % self._stride and not is_last and not self._write_row:
            return
        numbers: dict[str, float] = {}
        for (_, label), thing in sorted((self._label(it), it) for it in self._things()):
            for name, value in attributes(thing, self._names):
                if self._write_row:
                    self._write_row((str(step), label, name, text(value)))
                if isinstance(value, float) and self._watches(key := f"{label}->{name}"):
                    numbers[key] = value
        self._latest = (step, numbers)
        if step % self._stride == 0:
            self._samples.append(self._latest)
        if len(self._samples) >= MOST_POINTS:
            self._stride *= 2
            self._samples = [sample for sample in self._samples if sample[0] % self._stride == 0]

    def series(self) -> list[Series]:
        """If there are too many, those that change come first."""
        ended = self._latest is None or self._latest[0] % self._stride == 0
        samples = self._samples if ended or not self._latest else [*self._samples, self._latest]
        steps = [step for step, _ in samples]
        found = []
        for key in self._watched:
            values = [numbers.get(key, math.nan) for _, numbers in samples]
            points = [value if math.isfinite(value) else None for value in values]
            found.append(Series(key, "", steps, points, points, points, clock="turn"))
        if len(found) > MOST_SERIES:
            found.sort(key=lambda series: len(set(series.mean) - {None}) < 2)
        return found[:MOST_SERIES]

    def _watches(self, key: str) -> bool:
        if len(self._watched) < _MOST_WATCHED:
            self._watched[key] = None
        return key in self._watched

    def _label(self, thing: Thing) -> tuple[int, str]:
        """Objects made by the same `Init` are told apart as `fish`, `fish#2` and so on."""
        if thing not in self._labels:
            self._namesakes[thing.name] += 1
            number = self._namesakes[thing.name]
            label = thing.name if number == 1 else f"{thing.name}#{number}"
            self._labels[thing] = (next(self._order), label)
        return self._labels[thing]

    def _things(self) -> dict[Thing, None]:
        """Every object that the program can still reach. Looking costs an untraced run nothing."""
        things: dict[Thing, None] = {}
        for value in self._variables():
            if isinstance(value, Thing):
                things[value] = None
            elif isinstance(value, deque):
                things.update(dict.fromkeys(value))
        return things

    def _variables(self) -> Iterator[object]:
        yield from self._namespace.values()
        frame = inspect.currentframe()
        while frame:
            if frame.f_globals is self._namespace:
                yield from frame.f_locals.values()
            frame = frame.f_back
        for rule in self._namespace["rules"]:
            yield from rule.__defaults__ or ()
