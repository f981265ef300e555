"""One replicate, from its first step to its last, in whichever process it finds itself."""

import threading
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count
from typing import IO, TYPE_CHECKING

from ecorun.job import RunError
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.formats import CSV
from ecorun.josh.output.pieces import Note, Piece, Take, spool
from ecorun.josh.output.table import gather
from ecorun.josh.ports import Frame, Layers, Replicate
from ecorun.josh.tally import Survey, Tallier

if TYPE_CHECKING:
    from ecorun.josh.output.lines import Encoder

Watch = Callable[[int], None]
"""Hears how many steps are done. It may raise to end the run."""
Outcomes = Generator[Outcome, None, None]

_BACKLOG_ROWS = 500_000
_BACKLOG_STEPS = 64
"""How far the engine may run ahead of the writing, as it does while Arrow is being imported."""


class Runner:
    """Runs replicates of one job, one at a time."""

    def __init__(self, job: Job, layers: Layers) -> None:
        self._job = job
        self._layers = layers
        self._survey = Survey(job.program, job.simulation, job.steps, job.options.detailed)
        self._encoders: dict[int, Encoder] = {}

    def run(self, number: int, take: Take, watch: Watch) -> Outcome:
        from ecorun.josh.engine import simulate  # The parent of a pool needs no engine.

        job, options, grid = self._job, self._job.options, self._job.simulation.grid
        tallier = Tallier(self._survey, grid.columns * grid.rows)
        done = 0

        def debug(label: str, text: str) -> None:
            take(Note(label, number, job.steps.start + done, text))

        flags = (options.keep_going, options.profile, options.detailed)
        replicate = Replicate(job.seed, number, self._layers, debug, *flags)
        fault = None
        with _Background(lambda frame: self._export(frame, number, take)) as background:
            frames = simulate(job.program, job.simulation, replicate)
            while True:
                try:
                    frame = next(frames, None)
                except RunError as error:
                    fault = error.diagnostic
                    break
                if frame is None:
                    background.wait()
                    break
                chosen = options.output_steps
                if job.exports and (chosen is None or frame.step in chosen):
                    background.add(frame)
                tallier.add(frame)
                done += 1
                watch(done)
        found = [*replicate.warnings, *replicate.failed_assertions]
        return Outcome(number, tallier.tally, found, fault, replicate.ranges, replicate.timings)

    def run_into(self, file: IO[bytes], number: int, watch: Watch) -> Outcome:
        """Sets the output aside in a file, for `pieces.replay`. Raises OSError."""
        lock = threading.Lock()

        def take(item: Piece | Note) -> None:
            with lock:
                spool(file, item)

        outcome = self.run(number, take, watch)
        file.flush()
        return outcome

    def _export(self, frame: Frame, number: int, take: Take) -> None:
        for index, export in enumerate(self._job.exports):
            table = gather(export.layout, frame)
            if export.format != CSV:
                take(Piece(index, number, frame.step, table))
                continue
            if index not in self._encoders:
                from ecorun.josh.output.lines import Encoder

                self._encoders[index] = Encoder(export.layout, self._job.simulation.grid)
            for lines in self._encoders[index].encode(table, number, frame.step):
                take(Piece(index, number, frame.step, lines))


class _Background:
    """Writes steps on a thread while the next are worked out. Arrow lets go of the GIL."""

    def __init__(self, write: Callable[[Frame], None]) -> None:
        self._write = write
        self._thread = ThreadPoolExecutor(1)
        self._pending: deque[Future[None]] = deque()

    def __enter__(self) -> "_Background":
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown(cancel_futures=True)

    def add(self, frame: Frame) -> None:
        rows = sum(len(each.cells) for each in frame.rows)
        self.wait(leaving=min(_BACKLOG_STEPS, _BACKLOG_ROWS // max(rows, 1)))
        self._pending.append(self._thread.submit(self._write, frame))

    def wait(self, leaving: int = 0) -> None:
        """Raises whatever writing raised."""
        while len(self._pending) > leaving or (self._pending and self._pending[0].done()):
            self._pending.popleft().result()


def run_in_turn(job: Job, layers: Layers, take: Take, watch: Watch) -> Outcomes:
    runner = Runner(job, layers)
    steps = count(1)
    for number in range(job.options.replicates):
        yield runner.run(number, take, lambda _: watch(next(steps)))
