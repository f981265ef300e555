"""Runs one model at many points. Each point is checked and run just as `run --set` would."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace

import numpy as np

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.language import Analysis
from ecolang.josh.analyze import analyze
from ecolang.josh.program.model import Program
from ecolang.josh.program.walk import draws_in
from ecorun.checking import CheckedModel
from ecorun.inputs import InputFile
from ecorun.job import Observer, RunError, RunOptions, UsageError
from ecorun.josh.deciding import job_for
from ecorun.josh.exporting import Outputs
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.pieces import Note, Piece
from ecorun.josh.replicates.dispatch import run_trials
from ecorun.josh.replicates.open_layers import OpenLayers
from ecorun.josh.replicates.shares import Trial
from ecorun.josh.replicates.work import Work
from ecorun.josh.study.factors import Factor, Point, require_distinct
from ecorun.josh.study.responses import Failure, Result, responses_of, values_of
from ecorun.josh.unused import doubtful_exports, unread_data
from ecorun.record import Record, source_files


@dataclass(eq=False)
class _Pending:
    """A point whose trials have been handed out."""

    number: int
    job: Job | None
    refusal: str = ""
    """Why there is no job."""
    outcomes: list[Outcome] = field(default_factory=list)
    outputs: Outputs | None = None


class Experiment:
    """Raises UsageError, or RunError if the model has an error at the ends of the factors."""

    def __init__(
        self,
        model: CheckedModel,
        options: RunOptions,
        factors: Sequence[Factor],
        observer: Observer,
    ) -> None:
        require_distinct(factors, list(options.settings))
        self.factors = factors
        self.options = options
        self.sources = dict(model.analysis.sources)
        self._model = model
        self._observer = observer
        self._layers = OpenLayers()
        self._warned: set[object] = {(each.code, each.span) for each in model.analysis.diagnostics}
        if options.output and not self._tells_points_apart(options.output):
            raise UsageError("the path of `--cells` needs `{point}`, so that each point has a file")
        self.first, *_ = map(self._checked_job, self._extremes())
        self.options = replace(options, seed=self.first.seed, tags=self.first.options.tags)
        self.responses = responses_of(self.first)
        self.files: list[str] = []
        if not self.responses:
            raise UsageError("the model exports no numbers; add a line such as `export.n.step = …`")

    @property
    def has_chance(self) -> bool:
        every = self.first.program.entities.values()
        attributes = (each for entity in every for each in entity.attributes.values())
        handlers = (handler for each in attributes for handler in each.all_handlers)
        return any(draws_in(handler.statements) for handler in handlers)

    def record(self) -> Record:
        used = replace(self.options, simulation=self.first.simulation.name)
        inputs = [*source_files(self.sources), *self._data_files()]
        return Record.of(self._model.analysis.root, used, inputs)

    def _data_files(self) -> Iterator[InputFile]:
        """Those that are known before any run, so that a resumed sweep lists the same."""
        named = [layer.location for layer in self.first.program.layers.values()]
        varied = [str(level) for each in self.factors if each.is_file for level in each.levels]
        paths = {path for path in (*named, *varied) if path and path not in self.sources}
        return (InputFile("data", path, path) for path in sorted(paths))

    def close(self) -> None:
        self._layers.close()

    def _extremes(self) -> Iterator[Point]:
        """The first point, and those that differ from it by one other file or one far end."""
        first = [factor.levels[0] for factor in self.factors]
        yield first
        for index, factor in enumerate(self.factors):
            for level in factor.levels if factor.is_file else factor.bounds:
                if level != first[index]:
                    yield [*first[:index], level, *first[index + 1 :]]

    def _checked_job(self, point: Point) -> Job:
        analysis, options = self._analyzed(0, point)
        self.sources.update(analysis.sources)
        self._observer.checked((), self.sources)
        for found in analysis.diagnostics:
            if found.severity is Severity.ERROR:
                raise RunError(found)
        self._warn(analysis.diagnostics)
        job = self._job(analysis, options)
        self._warn((*unread_data(analysis, job), *doubtful_exports(job)))
        return job

    def _analyzed(self, number: int, point: Point) -> tuple[Analysis, RunOptions]:
        options, (analysis, reader, given, memo) = self.options, self._model
        data, settings = dict(options.data), dict(options.settings)
        tags = {**options.tags, "point": str(number)}
        for factor, level in zip(self.factors, point, strict=True):
            if isinstance(level, str):
                data[factor.name], tags[factor.name] = level, factor.written(level)
            else:
                settings[factor.name] = factor.written(level)
        analysis = analyze(
            analysis.root, reader, replace(given, data=data, settings=settings), memo
        )
        return analysis, replace(options, data=data, settings=settings, tags=tags)

    def _job(self, analysis: Analysis, options: RunOptions) -> Job:
        """Of the model's own targets, only those that give each point a file are written."""
        program = analysis.program
        if not isinstance(program, Program):
            raise UsageError("this file holds nothing to run")
        simulations = {}
        for name, each in program.simulations.items():
            kept = {
                k: it for k, it in each.exports.items() if self._tells_points_apart(it.location)
            }
            simulations[name] = each._replace(exports=kept, debug={})
        program = program._replace(simulations=simulations)
        return job_for(program, options, self._model.reader.working_folder)

    def _tells_points_apart(self, location: str) -> bool:
        named = (f"{{{each.name}}}" in location for each in self.factors)
        return "{point}" in location or all(named)

    def _warn(self, found: Iterable[Diagnostic]) -> None:
        """A line gets one warning, however many points raise it."""
        for each in found:
            if each.severity is Severity.WARNING and (each.code, each.span) not in self._warned:
                self._warned.add((each.code, each.span))
                self._observer.warned([each])

    def run(self, points: Iterable[tuple[int, Point]], count: int) -> Iterator[Result]:
        """Yields the results of `count` numbered points, in order. Raises RunError."""
        pending: deque[_Pending] = deque()
        replicates = self.options.replicates
        total = count * replicates * len(self.first.steps)

        def trials() -> Iterator[Trial]:
            for number, point in points:
                pending.append(entry := self._prepared(number, point))
                if entry.job:
                    yield from (Trial(entry.job, each) for each in entry.job.numbers)

        def under_way() -> _Pending:
            return next(each for each in pending if each.job)

        def take(item: Piece | Note) -> None:
            if isinstance(item, Piece):
                self._outputs(under_way(), cleanup).take(item)

        def watch(done: int) -> None:
            self._observer.progress(min(done, total), total)

        work = Work(
            trials(),
            count * replicates,
            self.options,
            self.first.span,
            self._layers.of,
            self._layers.merge,
            take,
            watch,
            stops_at_fault=False,
        )
        idle_lines: list[Diagnostic] | None = None
        with ExitStack() as cleanup, closing(run_trials(work)) as outcomes:
            for outcome in outcomes:
                entry = under_way()
                entry.outcomes.append(outcome)
                self._warn(outcome.findings)
                idle_lines = idle_lines if outcome.fault else outcome.idle_as_well(idle_lines)
                while len(entry.outcomes) == replicates and entry in pending:
                    yield self._finished(pending.popleft())
                    cleanup.close()
            yield from map(self._finished, pending)
        self._warn(idle_lines or [])
        self._warn(self._layers.usage().warnings(self.first.program.layers))

    def _prepared(self, number: int, point: Point) -> _Pending:
        analysis, options = self._analyzed(number, point)
        for found in analysis.diagnostics:
            if found.severity is Severity.ERROR:
                return _Pending(number, None, found.message)
        self._warn(analysis.diagnostics)
        try:
            return _Pending(number, self._job(analysis, options))
        except UsageError as error:
            return _Pending(number, None, str(error))

    def _outputs(self, entry: _Pending, cleanup: ExitStack) -> Outputs:
        if entry.outputs is None:
            assert entry.job is not None
            record = self.record()._replace(options=entry.job.options)
            text = record.to_json(os.path.dirname(record.model))
            entry.outputs = cleanup.enter_context(
                Outputs(entry.job, {}, self._observer, lambda: text)
            )
            entry.outputs.protect(record.inputs)
            entry.outputs.check()
        return entry.outputs

    def _finished(self, entry: _Pending) -> Result:
        job = entry.job or self.first
        steps = list(job.written_steps())
        times = list(map(job.simulation.time_of, steps)) if job.simulation.calendar else []
        values = np.full((len(job.numbers), len(steps), len(self.responses)), np.nan)
        failures = [Failure(number, entry.refusal) for number in job.numbers if entry.refusal]
        for index, outcome in enumerate(entry.outcomes):
            if outcome.fault:
                failures.append(Failure(outcome.number, self._placed(outcome.fault)))
            else:
                values[index] = values_of(outcome.tally, self.responses, job)
        if entry.outputs and not failures:
            self.files += entry.outputs.publish()
            self._warn(entry.outputs.warnings())
        return Result(entry.number, steps, times, values, failures)

    def _placed(self, fault: Diagnostic) -> str:
        source = self.sources[fault.span.path]
        line = source.position(fault.span.start).line + 1
        return f"{os.path.basename(source.path)}:{line}: {fault.message}"
