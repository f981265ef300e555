"""One batch's part in an event: the tasks that it has left, and its rows in each state."""

import numpy as np

from ecolang.josh.program.model import INIT, SETUP, STATE
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import ROW, Value
from ecorun.josh.engine.events.call import EventView
from ecorun.josh.engine.events.tasks import Task, perform
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.schema import holds_agents
from ecorun.josh.ports import Indices

_WAITING, _RUNNING, _DONE = range(3)


class CycleError(Exception):
    """An attribute was asked for while it was being worked out."""

    def __init__(self, entity: str) -> None:
        self.entity = entity


class Participant:
    def __init__(self, batch: Batch, selection: Selection, tasks: dict[str, Task]) -> None:
        self.batch = batch
        self.selection = selection
        self.pending = dict(tasks)
        self.unqueued = iter(tasks.values())
        self.changed_holdings = False
        """Whether it has set an attribute that holds agents."""
        self._progress: dict[str, Array] = {}
        self._rows_by_state: dict[str, Selection | None] = {}

    def complete(self, task: Task, event: EventView) -> None:
        if task.cycle is None:
            self._perform(task, event, self.selection)
        else:
            self.evaluate_by_state(task, event, self.selection.rows)
        del self.pending[task.attribute.name]
        if task.attribute.name == STATE and event.name == INIT:
            self._rows_by_state.clear()

    def evaluate_by_state(self, task: Task, event: EventView, rows: Indices | None) -> None:
        """Evaluates an attribute for the given rows, one state at a time.

        Handlers of different states may read each other's attributes in opposite orders, so no
        single order fits all rows.
        """
        batch, own_rows = self.batch, self.selection.rows
        batch.space.require_alone()  # The first row decides the order of states, and so of draws.
        progress = self._progress.get(task.attribute.name)
        if progress is None:
            progress = self._progress[task.attribute.name] = np.full(batch.size, _DONE, np.int8)
            progress[... if own_rows is None else own_rows] = _WAITING
        wanted = np.zeros(batch.size, np.bool_)
        wanted[... if rows is None else rows] = True
        if (wanted & (progress == _RUNNING)).any():
            raise CycleError(batch.entity.name)
        states = batch.all_rows.spread(self._selecting_state(event)).data
        while (waiting := wanted & (progress == _WAITING)).any():
            alike = np.flatnonzero(waiting & (states == states[waiting.argmax()]))
            progress[alike] = _RUNNING
            self._perform(task, event, batch.all_rows.pick(alike))
            progress[alike] = _DONE

    def _perform(self, task: Task, event: EventView, selection: Selection) -> None:
        def in_state(state: str, among: Selection) -> Selection | None:
            if among is not self.selection:
                return self._in_state(state, among, event)
            if state not in self._rows_by_state:
                self._rows_by_state[state] = self._in_state(state, among, event)
            return self._rows_by_state[state]

        given = self.batch.given.get(task.attribute.name) if event.name in (SETUP, INIT) else None
        rows = selection if given is None else selection.unless(given.narrow(selection.rows))
        if rows and perform(task, event, self.batch, rows, in_state):
            self.changed_holdings |= holds_agents(task.attribute.type)

    def _in_state(self, state: str, among: Selection, event: EventView) -> Selection | None:
        batch, held = self.batch, self._selecting_state(event)
        matches = held.data == event.state.texts.literal(state)
        if held.level is ROW and among is batch.living and batch.alive is not None:
            return batch.all_rows.where(held.like(matches & batch.alive))
        return among.where(held.like(matches).narrow(among.rows))

    def _selecting_state(self, event: EventView) -> Value:
        """Returns the state that chooses each row's handlers: the one held when the event began.

        In `init` it is the one that `state.init` gave, once that has run.
        """
        is_new = event.name == INIT and STATE not in self.pending
        return (self.batch.now if is_new else self.batch.before)[STATE].value
