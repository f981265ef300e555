"""Runs a checked Josh model: decides the job, runs its replicates, and gathers what they give."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.language import Analysis
from ecolang.core.reader import Reader
from ecolang.josh.program.model import Program
from ecorun.job import Observer, RunError, RunOptions, RunResult, fault
from ecorun.josh.data.layers import FileLayers
from ecorun.josh.deciding import job_for
from ecorun.josh.exporting import Outputs
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.plan import plan_debugging
from ecorun.josh.ports import LayerError
from ecorun.josh.replicates.dispatch import run_trials
from ecorun.josh.replicates.shares import Trial
from ecorun.josh.replicates.work import Work
from ecorun.josh.totals import Totals
from ecorun.josh.unused import doubtful_exports, unread_data, unused_options, unwritten_exports
from ecorun.josh.why.command import why_command
from ecorun.record import Record


def execute(
    analysis: Analysis, reader: Reader, options: RunOptions, observer: Observer, result: RunResult
) -> None:
    program = analysis.program
    assert isinstance(program, Program)
    job = job_for(program, options, reader.working_folder)
    simulation = job.simulation
    result.simulation, result.seed, result.replicates = (
        simulation.name,
        job.seed,
        options.replicates,
    )
    warnings = [*unread_data(analysis, job), *unused_options(job), *doubtful_exports(job)]
    result.diagnostics += warnings
    observer.warned(warnings)
    debugging = plan_debugging(simulation, job.options, job.working_folder)
    layers = FileLayers(program.layers, simulation, job.working_folder, options.allow_network)
    totals = Totals(program, simulation, job.steps, options.detailed)
    observer.gathering(totals.snapshot)

    def provenance() -> str:
        used = replace(options, seed=job.seed, simulation=simulation.name)
        record = Record.of(analysis.root, used, [*result.inputs, *layers.inputs()])
        return record.to_json(os.path.dirname(analysis.root))

    with closing(layers), Outputs(job, debugging, observer, provenance) as outputs:
        _check_layers(program, layers)
        outputs.protect([*_inputs(analysis, options), *layers.paths_read])
        outputs.check()
        observer.seeded(job.seed)
        trials = (Trial(job, number) for number in job.numbers)
        watch = _watch(job, observer)
        work = Work(
            trials,
            len(job.numbers),
            options,
            job.span,
            lambda _: layers,
            layers.merge,
            outputs.take,
            watch,
        )
        idle_lines: list[Diagnostic] | None = None
        try:
            with closing(run_trials(work, totals.begin)) as outcomes:
                for outcome in outcomes:
                    outputs.protect(layers.paths_read)
                    totals.add(outcome.tally)
                    _note(outcome, job, analysis.root, result)
                    idle_lines = outcome.idle_as_well(idle_lines)
        except RunError:
            if options.detailed:
                result.series, result.maps = totals.series(), totals.maps()
            result.inputs += layers.inputs()
            result.files += outputs.salvage_debugging()
            raise
        except MemoryError as error:
            advice = "use a coarser grid, `sampling`, or fewer `--jobs`"
            raise fault(simulation.grid.span, "the run ran out of memory", help=advice) from error
        finally:
            result.diagnostics += _new_doubts(layers, result)
        result.diagnostics += _unreported(idle_lines or [], result)
        result.series, result.maps = totals.series(), totals.maps()
        result.notes += (*totals.left_out(), *unwritten_exports(job))
        result.files += outputs.publish()
        result.diagnostics += outputs.warnings()
        result.inputs += layers.inputs()


def _new_doubts(layers: FileLayers, result: RunResult) -> list[Diagnostic]:
    """Those that the check, which sees only the headers of files, has not raised already."""
    return [found for found in layers.warnings() if found not in result.diagnostics]


def _check_layers(program: Program, layers: FileLayers) -> None:
    for layer in program.layers.values():
        try:
            layers.check(layer)
        except LayerError as error:
            raise fault(layer.span, str(error)) from error


def _inputs(analysis: Analysis, options: RunOptions) -> Iterator[str]:
    yield from analysis.sources
    yield from analysis.dependencies
    yield from options.data.values()


def _watch(job: Job, observer: Observer) -> Callable[[int], None]:
    total = len(job.steps) * job.options.replicates
    timeout = job.options.timeout
    started = time.monotonic()

    def watch(done: int) -> None:
        observer.progress(done, total)
        if timeout is not None and done < total and time.monotonic() - started > timeout:
            raise fault(
                job.span,
                f"the run reached its time limit of {timeout:g} s after {done} of {total} steps",
                help="allow more with `--timeout`",
            )

    watch(0)
    return watch


def _unreported(findings: list[Diagnostic], result: RunResult) -> list[Diagnostic]:
    """Leaves out what the check, or another replicate, has said of the same place."""
    known = {(found.code, found.span) for found in result.diagnostics}
    return [found for found in findings if (found.code, found.span) not in known]


def _note(outcome: Outcome, job: Job, model: str, result: RunResult) -> None:
    """Adds what a replicate found to the result, and raises its fault."""

    def placed(found: Diagnostic) -> Diagnostic:
        site = outcome.sites.get(found)
        if command := site and why_command(job, model, outcome.number, site):
            advice = f"to see where these values came from, run `{command}`"
            found = found._replace(help="; ".join(filter(None, (found.help, advice))))
        if job.numbers[-1] == 0:
            return found
        return found._replace(message=f"{found.message} (replicate {outcome.number})")

    result.diagnostics += map(placed, _unreported(outcome.findings, result))
    for symbol, (low, high) in outcome.ranges.items():
        least, greatest = result.ranges.get(symbol, (low, high))
        result.ranges[symbol] = min(low, least), max(high, greatest)
    for handler, seconds in outcome.timings.items():
        result.timings[handler] = result.timings.get(handler, 0.0) + seconds
    if outcome.fault:
        raise RunError(placed(outcome.fault))
