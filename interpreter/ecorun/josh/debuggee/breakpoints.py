"""Ties breakpoints to handlers, and finds the entity on which one stops."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from ecolang.josh.probes import ExpressionError
from ecolang.josh.program.model import Handler
from ecorun.debugging import Breakpoint, DebugError
from ecorun.josh.engine.inspection.recording import Firing, Recording
from ecorun.josh.engine.inspection.snapshots import Snapshot
from ecorun.josh.engine.inspection.values import Ref
from ecorun.josh.replay import Replay


class _Placed(NamedTuple):
    breakpoint: Breakpoint
    handlers: frozenset[str]
    hits: list[tuple[int, int]]
    """The position and the firing of each, in order, so that going back counts none twice."""


class Breakpoints:
    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        self._placed: list[_Placed] = []

    def place(self, breakpoint: Breakpoint) -> int:
        covering = [each for each in self._handlers() if self._covers(each[1], breakpoint)]
        if not covering:
            raise DebugError("there is no handler here; choose a line such as `age.step = …`")
        try:
            for entity in {entity for entity, _ in covering if breakpoint.condition.strip()}:
                self._replay.condition(entity, breakpoint.condition)
        except ExpressionError as error:
            raise DebugError(f"its condition cannot be used: {error}") from error
        self._placed.append(_Placed(breakpoint, frozenset(it.name for _, it in covering), []))
        return self._replay.line(covering[0][1].span) - 1

    def clear(self, path: str) -> None:
        self._placed = [each for each in self._placed if each.breakpoint.path != path]

    def _handlers(self) -> Iterator[tuple[str, Handler]]:
        for entity in self._replay.entities.values():
            for attribute in entity.attributes.values():
                yield from ((entity.name, handler) for handler in attribute.all_handlers)

    def _covers(self, handler: Handler, breakpoint: Breakpoint) -> bool:
        path, start, end = handler.span
        source = self._replay.sources[path]
        return (
            path == breakpoint.path
            and source.position(start).line <= breakpoint.line <= source.position(end).line
        )

    def hits(
        self, recording: Recording, firing: Firing, key: tuple[int, int]
    ) -> Iterator[tuple[Breakpoint, Snapshot, Ref]]:
        """`key` is the position of the event, and the firing's place in it. Raises DebugError."""
        for breakpoint, handlers, hits in self._placed:
            if firing.handler.name in handlers and (
                found := self._first(recording, firing, breakpoint.condition)
            ):
                rank = bisect_left(hits, key)
                if hits[rank : rank + 1] != [key]:
                    hits.insert(rank, key)
                if breakpoint.wants_hit(rank + 1):
                    yield breakpoint, *found

    def _first(
        self, recording: Recording, firing: Firing, condition: str
    ) -> tuple[Snapshot, Ref] | None:
        found = []
        for event, rows in firing.rows:
            snapshot = recording.snapshot(event)
            ref: Ref | None = Ref(firing.entity, int(rows[0]))
            if condition.strip():
                try:
                    ref = self._replay.first_where(snapshot, firing.entity, rows, condition)
                except ExpressionError as error:
                    raise DebugError(f"the condition `{condition}` failed: {error}") from error
            found += [(snapshot, ref)] if ref else []
        return min(found, key=lambda each: each[0].individual(each[1]), default=None)
