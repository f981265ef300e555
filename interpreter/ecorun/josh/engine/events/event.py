"""One event for a set of batches, with the births and removals that it brings about.

Tasks run in the order of the schedule, so what a handler reads has mostly been worked out already.
Work is done on demand only for the newborn, who join late, and inside cycles.
"""

from __future__ import annotations

import heapq
import sys
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT, REMOVE, SETUP, EntityKind
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.events.call import Observer
from ecorun.josh.engine.events.kept_alive import warn_of_kept_agents
from ecorun.josh.engine.events.participant import CycleError, Participant
from ecorun.josh.engine.events.tasks import Task
from ecorun.josh.engine.state.batches import Batch, Column
from ecorun.josh.engine.state.reachability import reachable
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.ports import Indices

Tasks = Mapping[tuple[str, str], dict[str, Task]]
"""The tasks of a program by event and entity, then by attribute in the order of work."""


class Event:
    def __init__(
        self,
        name: str,
        state: RunState,
        tasks: Tasks,
        observer: Observer | None = None,
        outer: Event | None = None,
    ) -> None:
        self.name = name
        self.state = state
        self.observer = observer
        self._tasks = tasks
        self.outer = outer
        self._participants: dict[Batch, Participant] = {}
        self._queue: list[tuple[int, int, Task, Participant]] = []
        self._has_births = False

    def run(self, batches: Iterable[Batch]) -> list[Batch]:
        """Runs the event and removes the agents that no one holds afterwards.

        Returns the batches that took part, with those born on the way.
        """
        self.state.births = 0
        taking_part = self._run_handlers(batches)
        if self._may_have_dropped_agents:
            everyone = list(self.state.batches())
            agents = [batch for batch in everyone if batch.entity.kind is EntityKind.AGENT]
            roots = [batch for batch in everyone if batch.entity.kind is not EntityKind.AGENT]
            self._remove_unheld(roots, agents, None)
            warn_of_kept_agents(self.state, roots)
        return taking_part

    def column(self, batch: Batch, name: str, time: Time, rows: Indices | None) -> Column | None:
        if time is Time.PRIOR:
            return batch.before.get(name)
        if time is Time.STEP_START:
            return batch.at_step_start.get(name)
        event = self._event_of(batch)
        if event is None or time is Time.SO_FAR:
            return batch.now.get(name)
        if event is not self and self.name not in (SETUP, INIT):
            return batch.before.get(name)
        participant = event._participants[batch]
        if task := participant.pending.get(name):
            event._demand(participant, task, rows)
        return batch.now.get(name)

    def takes_part(self, batch: Batch) -> bool:
        return batch in self._participants

    def sees_as_before(self, batch: Batch) -> bool:
        return self._event_of(batch) not in (None, self) and self.name not in (SETUP, INIT)

    def catch_up(self, newborn: Batch) -> None:
        events = (SETUP, INIT) if self.name == REMOVE else self.state.schema.events
        batches = [newborn]
        for name in events:
            if name == self.name:
                break
            missed = Event(name, self.state, self._tasks, self.observer, self)
            batches = missed._run_handlers(batches)
            if missed._may_have_dropped_agents and len(batches) > 1:
                self._remove_unheld(batches[:1], batches[1:], self)
        for batch in batches:
            self._join(batch, batch.living)
        self._has_births = True

    @property
    def _may_have_dropped_agents(self) -> bool:
        return self._has_births or any(p.changed_holdings for p in self._participants.values())

    def _event_of(self, batch: Batch) -> Event | None:
        """Finds the event that the batch is in: this one, or one that waits for this one."""
        event: Event | None = self
        while event is not None and batch not in event._participants:
            event = event.outer
        return event

    def _run_handlers(self, batches: Iterable[Batch]) -> list[Batch]:
        for batch in batches:
            self._join(batch, batch.living)
        self._work_up_to(sys.maxsize)
        if self.observer:
            self.observer.event_ended(self)
        for batch in self._participants:
            batch.before = batch.now
        return list(self._participants)

    def _join(self, batch: Batch, selection: Selection | None) -> None:
        if selection is None:
            return
        batch.before, batch.now = batch.now, dict(batch.now)
        tasks = self._tasks.get((self.name, batch.entity.name), {})
        participant = self._participants[batch] = Participant(batch, selection, tasks)
        self._enqueue(participant, len(self._participants))

    def _demand(self, participant: Participant, task: Task, rows: Indices | None) -> None:
        if task.cycle is not None:
            self._work_up_to(task.cycle - 1)
            participant.evaluate_by_state(task, self, rows)
            return
        self._work_up_to(task.rank)
        if task.attribute.name in participant.pending:
            raise CycleError(participant.batch.entity.name)

    def _work_up_to(self, rank: int) -> None:
        while self._queue and self._queue[0][0] <= rank:
            _, order, task, participant = heapq.heappop(self._queue)
            self._enqueue(participant, order)
            participant.complete(task, self)

    def _enqueue(self, participant: Participant, order: int) -> None:
        if task := next(participant.unqueued, None):
            heapq.heappush(self._queue, (task.rank, order, task, participant))

    def _remove_unheld(
        self, roots: Sequence[Batch], agents: Sequence[Batch], outer: Event | None
    ) -> None:
        """Runs `remove` for the agents that the roots do not hold, and marks them as dead."""
        agents = [batch for batch in agents if batch.living is not None]
        removal = Event(REMOVE, self.state, self._tasks, self.observer, outer)
        survivors: dict[Batch, Bools] = {}
        for batch, held in reachable(self.state, roots, agents).items():
            if batch.living is not None and np.count_nonzero(held) < batch.living.size:
                survivors[batch] = held
                if (REMOVE, batch.entity.name) in self._tasks:
                    going = ~held if batch.alive is None else batch.alive & ~held
                    removal._join(batch, batch.all_rows.pick(going.nonzero()[0]))
        if removal._participants:
            for batch in removal._run_handlers(()):
                # Agents made by a `remove` handler have no one to hold them.
                survivors.setdefault(batch, np.zeros(batch.size, np.bool_))
        for batch, alive in survivors.items():
            batch.leave_alive(alive)
