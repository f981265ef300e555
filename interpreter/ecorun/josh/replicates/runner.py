"""Runs a share of trials from first step to last, in whichever process it finds itself."""

import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, TYPE_CHECKING

from ecorun.job import RunError
from ecorun.josh.engine import simulate
from ecorun.josh.engine.stacking.worlds import Frames, World, simulate_together
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.formats import CSV
from ecorun.josh.output.pieces import Note, Piece, Take, spool
from ecorun.josh.output.table import gather
from ecorun.josh.ports import Frame, Layers, Replicate
from ecorun.josh.replicates.shares import Share, Trial
from ecorun.josh.tally import Survey, Tallier, Tally

if TYPE_CHECKING:
    from ecorun.josh.output.lines import Encoder

_BACKLOG_ROWS = 500_000
"""How far the engine may run ahead of the writing."""
_ROWS_WORTH_A_THREAD = 2_000
"""Fewer are written in less time than the threads take to pass the GIL between them."""


class Runner:
    def __init__(
        self,
        share: Share,
        layers_for: Callable[[Job], Layers],
        watch: Callable[[int], None],
        begin: Callable[[Tally], None] | None = None,
    ) -> None:
        """`watch` hears how many of the share's steps are done, and may raise to end the run.

        `begin` is given the tally of a trial that runs alone, which then fills in step by step.
        """
        self._share = share
        self._layers_for = layers_for
        self._watch = watch
        self._begin = begin
        self._done = 0
        self._exporters: dict[int, _Exporter] = {}

    def run(self, take: Take) -> Iterator[Outcome]:
        """Yields each trial's outcome in order, once `take` has had its output."""
        trials = self._share.trials
        if len(trials) == 1:
            yield self._alone(trials[0], take)
            return
        for outcome in self._together(take):
            yield outcome
            if outcome.fault and self._share.stops_at_fault:
                return

    def run_into(self, file: IO[bytes]) -> None:
        """Sets output and outcomes aside in a file, for `pieces.replay`. Raises OSError."""
        lock = threading.Lock()

        def take(item: Piece | Note) -> None:
            with lock:
                spool(file, item)

        for outcome in self.run(take):
            pickle.dump(outcome, file, pickle.HIGHEST_PROTOCOL)
        file.flush()

    def _alone(self, trial: Trial, take: Take) -> Outcome:
        job, exporter = trial.job, self._exporter(trial.job)
        tallier = exporter.tallier()
        if self._begin:
            self._begin(tallier.tally)

        def debug(label: str, text: str) -> None:
            take(Note(label, trial.number, job.steps.start + self._done, text))

        replicate = self._replicate(trial, debug)
        with _Background(take) as background:
            frames = simulate(job.program, job.simulation, replicate)
            while True:
                try:
                    frame = next(frames, None)
                except RunError as error:
                    replicate.fault = error.diagnostic
                    break
                if frame is None:
                    background.wait()
                    break
                if exporter.wants(frame):
                    rows = sum(len(each.cells) for each in frame.rows)
                    background.add(exporter.pieces(frame, trial.number), rows)
                tallier.add(frame)
                self._advance(1)
        return _outcome(replicate, tallier)

    def _together(self, take: Take) -> Iterator[Outcome]:
        trials = self._share.trials
        worlds = [
            World(trial.job.program, trial.job.simulation, self._replicate(trial, _never_called))
            for trial in trials
        ]
        exporters = [self._exporter(trial.job) for trial in trials]
        talliers = [exporter.tallier() for exporter in exporters]
        waiting: list[deque[Frame]] = [deque() for _ in trials]
        for item in simulate_together(worlds):
            if isinstance(item, Frames):
                for index, frame in item.split():
                    talliers[index].add(frame)
                    if exporters[index].wants(frame):
                        waiting[index].append(frame)
                self._advance(len(item.worlds))
                continue
            for index in item.worlds:
                while waiting[index]:
                    frame = waiting[index].popleft()
                    _hand_over(exporters[index].pieces(frame, trials[index].number), take)
                yield _outcome(worlds[index].replicate, talliers[index])

    def _replicate(self, trial: Trial, debug: Callable[[str, str], None]) -> Replicate:
        job, options = trial.job, trial.job.options
        flags = (options.keep_going, options.profile, options.detailed)
        return Replicate(job.seed, trial.number, self._layers_for(job), debug, *flags)

    def _exporter(self, job: Job) -> "_Exporter":
        return self._exporters.get(id(job)) or self._exporters.setdefault(id(job), _Exporter(job))

    def _advance(self, steps: int) -> None:
        self._done += steps
        self._watch(self._done)


def _never_called(label: str, text: str) -> None:
    raise AssertionError("a model that prints is never given more than one trial in a share")


def _hand_over(pieces: Iterable[Piece], take: Take) -> None:
    for piece in pieces:
        take(piece)


def _outcome(replicate: Replicate, tallier: Tallier) -> Outcome:
    return Outcome(
        replicate.number,
        tallier.tally,
        [*replicate.warnings, *replicate.failed_assertions],
        replicate.fault,
        replicate.ranges,
        replicate.timings,
        replicate.sites,
        replicate.idle_lines,
    )


class _Exporter:
    """Turns the frames of one job into pieces of its exports."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._survey = Survey(job.program, job.simulation, job.steps, job.options.detailed)
        self._encoders: dict[int, Encoder] = {}
        for index, export in enumerate(job.exports):
            if export.format == CSV:
                from ecorun.josh.output import lines  # Only CSV needs Arrow here.

                self._encoders[index] = lines.Encoder(export.layout, job.simulation)

    def tallier(self) -> Tallier:
        grid = self._job.simulation.grid
        return Tallier(self._survey, grid.columns * grid.rows)

    def wants(self, frame: Frame) -> bool:
        chosen = self._job.options.output_steps
        return bool(self._job.exports) and (chosen is None or frame.step in chosen)

    def pieces(self, frame: Frame, number: int) -> Iterator[Piece]:
        """The slow part of the work is left for whoever goes through them."""
        found: list[Iterable[object]] = []
        for index, export in enumerate(self._job.exports):
            table, encoder = gather(export.layout, frame), self._encoders.get(index)
            found.append(encoder.encode(table, number, frame.step) if encoder else [table])
        step = frame.step
        return (
            Piece(index, number, step, data) for index, parts in enumerate(found) for data in parts
        )


class _Background:
    """Writes steps on a thread while the next are worked out. Arrow lets go of the GIL."""

    def __init__(self, take: Take) -> None:
        self._take = take
        self._thread = ThreadPoolExecutor(1)
        self._pending: deque[Future[None]] = deque()

    def __enter__(self) -> "_Background":
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown(cancel_futures=True)

    def add(self, pieces: Iterable[Piece], rows: int) -> None:
        if rows < _ROWS_WORTH_A_THREAD:
            self.wait()
            _hand_over(pieces, self._take)
        else:
            self.wait(leaving=_BACKLOG_ROWS // rows)
            self._pending.append(self._thread.submit(_hand_over, pieces, self._take))

    def wait(self, leaving: int = 0) -> None:
        """Raises whatever writing raised."""
        while len(self._pending) > leaving or (self._pending and self._pending[0].done()):
            self._pending.popleft().result()
