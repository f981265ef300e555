"""One event for a set of cohorts, and what each may see of the others meanwhile.

Tasks run in the order of the schedule, so what a handler reads has mostly been worked out already.
Demand matters for the newborn, who join late, and inside knots, where it goes row by row.
"""

from __future__ import annotations

import heapq
import sys
from collections.abc import Iterable

import numpy as np

from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT, SETUP, STATE
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.values import ROW, Value
from ecorun.josh.engine.world.population import Cohort, Column
from ecorun.josh.engine.world.scope import Scope
from ecorun.josh.engine.world.state import World
from ecorun.josh.engine.world.tasks import Task, perform
from ecorun.josh.ports import Indices

_WAITING, _RUNNING, _DONE = range(3)


class CycleError(Exception):
    """An attribute was asked for while it was being worked out."""

    def __init__(self, entity: str) -> None:
        self.entity = entity


class Turn:
    """One cohort's part in a round."""

    def __init__(self, round: Round, cohort: Cohort, scope: Scope) -> None:
        self.round = round
        self.cohort = cohort
        self.scope = scope
        self.pending = dict(round.world.tasks.get((round.event, cohort.entity.name), {}))
        self.agenda = iter(list(self.pending.values()))
        self._progress: dict[str, Array] = {}
        self._states: dict[str, Scope | None] = {}

    def in_state(self, state: str, scope: Scope) -> Scope | None:
        if scope is not self.scope:
            return self._in_state(state, scope)
        if state not in self._states:
            self._states[state] = self._in_state(state, scope)
        return self._states[state]

    def _in_state(self, state: str, scope: Scope) -> Scope | None:
        cohort, held = self.cohort, self._state()
        matches = held.data == self.round.world.texts.literal(state)
        if held.level is ROW and scope is cohort.living and cohort.alive is not None:
            return cohort.everyone.where(held.like(matches & cohort.alive))
        return scope.where(held.like(matches).narrow(scope.rows))

    def _state(self) -> Value:
        """That which picks handlers."""
        settled = self.round.event == INIT and STATE not in self.pending
        return (self.cohort.now if settled else self.cohort.before)[STATE].value

    def complete(self, task: Task) -> None:
        if task.knot is None:
            perform(task, self, self.scope)
        else:
            self.untangle(task, self.scope.rows)
        del self.pending[task.attribute.name]
        if task.attribute.name == STATE and self.round.event == INIT:
            self._states.clear()

    def untangle(self, task: Task, rows: Indices | None) -> None:
        """Works it out for just these rows, one state at a time: another's may need this one's."""
        cohort = self.cohort
        progress = self._progress.get(task.attribute.name)
        if progress is None:
            progress = self._progress[task.attribute.name] = np.full(cohort.size, _DONE, np.int8)
            progress[... if self.scope.rows is None else self.scope.rows] = _WAITING
        wanted = np.zeros(cohort.size, np.bool_)
        wanted[... if rows is None else rows] = True
        if (wanted & (progress == _RUNNING)).any():
            raise CycleError(cohort.entity.name)
        states = cohort.everyone.spread(self._state()).data
        while (waiting := wanted & (progress == _WAITING)).any():
            batch = np.flatnonzero(waiting & (states == states[waiting.argmax()]))
            progress[batch] = _RUNNING
            perform(task, self, cohort.everyone.pick(batch))
            progress[batch] = _DONE


class Round:
    """`outer` is the round that waits for this one, while its newborn catch up."""

    def __init__(self, world: World, event: str, outer: Round | None = None) -> None:
        self.world = world
        self.event = event
        self.outer = outer
        self.cohorts: list[Cohort] = []
        self.reshuffled = False
        """Whether it may have changed who holds whom."""
        self._queue: list[tuple[int, int, Task, Turn]] = []

    def join(self, cohort: Cohort, scope: Scope | None = None) -> None:
        scope = scope or cohort.living
        if scope is None:
            return
        self.cohorts.append(cohort)
        cohort.before, cohort.now = cohort.now, dict(cohort.now)
        cohort.turn = Turn(self, cohort, scope)
        self._enqueue(cohort.turn, len(self.cohorts))

    def run(self, cohorts: Iterable[Cohort] = ()) -> None:
        for cohort in cohorts:
            self.join(cohort)
        self._work_up_to(sys.maxsize)
        for cohort in self.cohorts:
            cohort.before, cohort.turn = cohort.now, None

    def column(self, cohort: Cohort, name: str, time: Time, rows: Indices | None) -> Column | None:
        """An attribute as a handler in this round sees it. Only `rows` need be worked out."""
        if time is Time.PRIOR:
            return cohort.before.get(name)
        if time is Time.STEP_START:
            return cohort.at_step_start.get(name)
        turn = cohort.turn
        if turn is None or time is Time.SO_FAR:
            return cohort.now.get(name)
        if turn.round is not self:
            if not self._is_inside(turn.round):
                return cohort.now.get(name)
            if self.event not in (SETUP, INIT):
                return cohort.before.get(name)
        task = turn.pending.get(name)
        if task is not None:
            turn.round._demand(turn, task, rows)
        return cohort.now.get(name)

    def _is_inside(self, other: Round) -> bool:
        outer = self.outer
        while outer is not None and outer is not other:
            outer = outer.outer
        return outer is not None

    def _demand(self, turn: Turn, task: Task, rows: Indices | None) -> None:
        if task.knot is not None:
            self._work_up_to(task.knot - 1)
            turn.untangle(task, rows)
            return
        self._work_up_to(task.rank)
        if task.attribute.name in turn.pending:
            raise CycleError(turn.cohort.entity.name)

    def _work_up_to(self, rank: int) -> None:
        while self._queue and self._queue[0][0] <= rank:
            _, order, task, turn = heapq.heappop(self._queue)
            self._enqueue(turn, order)
            turn.complete(task)

    def _enqueue(self, turn: Turn, order: int) -> None:
        task = next(turn.agenda, None)
        if task is not None:
            heapq.heappush(self._queue, (task.rank, order, task, turn))
