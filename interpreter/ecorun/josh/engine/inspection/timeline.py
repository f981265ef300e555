"""Goes to any event of a run, by checkpoints and deterministic replay."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator

from ecolang.core.diagnostics import Diagnostic
from ecorun.job import RunError
from ecorun.josh.engine.inspection.recording import Recording
from ecorun.josh.engine.inspection.values import Ref
from ecorun.josh.engine.plan import Plan
from ecorun.josh.engine.run import Run
from ecorun.josh.ports import Replicate

_FEWEST_CHECKPOINTS = 4
_MOST_CHECKPOINTS = 256


class Timeline:
    """A *position* is the number of events that have run. Event 0 is all of `init`."""

    def __init__(self, plan: Plan, replicate: Replicate, memory: int) -> None:
        """`memory` is about how many bytes the checkpoints may take."""
        self.plan = plan
        self.replicate = replicate
        self.fault: Diagnostic | None = None
        self.end = plan.event_count
        """The position after the last event. It comes nearer if the run turns out to fault."""
        self.on_event: Callable[[Run], None] = lambda run: None
        """Is called after the handlers of each event that is passed. It may raise to give up."""
        self.has_drawn = False
        """Whether chance has played a part in an event up to one that was recorded."""
        self._memory = memory
        self._agents_made: list[int] = []
        """How many agents there have ever been, after each event that has been passed."""
        self._checkpoints = {0: Run(plan, [replicate])}
        self._latest = self._checkpoints[0]

    def before(self, position: int) -> Run | None:
        """Returns a run of its own that has come to a position, or None if it faults sooner."""
        if position >= self.end:
            return None
        start = max(p for p in self._checkpoints if p <= position)
        is_nearer = start < self._latest.position <= position
        run = (self._latest if is_nearer else self._checkpoints[start]).copy()
        while run.position < position:
            try:
                run.run_handlers()
            except RunError as error:
                self._note_fault(run.position, error.diagnostic)
                return None
            self.on_event(run)
            self._finish(run)
        self._latest = run
        return run.copy()

    def record(
        self, position: int, followed: Collection[Ref] = (), list_firings: bool = False
    ) -> Recording | None:
        """Records the event at a position. Returns None if the run never gets there."""
        run = self.before(position)
        if run is None:
            return None
        recording = Recording(run, followed, list_firings)
        self.has_drawn |= bool(run.state.streams)
        if recording.fault:
            self._note_fault(position, recording.fault)
        return recording

    def scan(self, start: int = 0, list_firings: bool = False) -> Iterator[tuple[int, Recording]]:
        """Records one event after another, each only once."""
        run = self.before(start)
        while run is not None and run.upcoming:
            self._latest = run.copy()
            recording = Recording(run, (), list_firings)
            if recording.fault:
                self._note_fault(run.position, recording.fault)
            yield run.position, recording
            if recording.fault:
                return
            self._finish(run)

    def birth_of(self, agent_id: int) -> int:
        """Returns a position no later than the birth of an agent, and mostly that very one."""
        return bisect_right(self._agents_made, agent_id)

    def _note_fault(self, position: int, fault: Diagnostic) -> None:
        self.fault, self.end = fault, position + 1

    def _finish(self, run: Run) -> None:
        if run.position == len(self._agents_made):
            self._agents_made.append(int(run.state.next_ids[0]))
        run.finish_event()
        events = len(self.plan.schema.simulation.events)
        if (run.position - 1) % events == 0 and run.position not in self._checkpoints:
            self._checkpoints[run.position] = run.copy()
            room = self._memory // max(1, _bytes_held(run))
            while len(self._checkpoints) > min(max(room, _FEWEST_CHECKPOINTS), _MOST_CHECKPOINTS):
                del self._checkpoints[self._least_useful(run.position)]

    def _least_useful(self, focus: int) -> int:
        """Picks the checkpoint to drop, so that they stay dense near the focus and sparse afar."""
        kept = sorted(self._checkpoints)
        ends = [*kept[2:], max(kept[-1], focus) + 1]
        gaps = {
            position: (after - before) / abs(focus - position)
            for before, position, after in zip(kept, kept[1:], ends, strict=False)
            if position != focus
        }
        return min(gaps, key=gaps.__getitem__)


def _bytes_held(run: Run) -> int:
    return sum(
        2 * batch.cells.nbytes + sum(column.value.data.nbytes for column in batch.now.values())
        for batch in run.state.batches()
    )
