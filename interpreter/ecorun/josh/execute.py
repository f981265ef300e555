"""Runs a checked Josh model: decides the job, runs its replicates, and gathers what they give."""

import os
import time
from collections.abc import Iterator
from contextlib import closing

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.language import Analysis
from ecolang.core.reader import Reader
from ecolang.core.suggest import nearest
from ecolang.josh.program.model import MAIN, Program, Simulation
from ecorun.extras import MissingExtraError, require
from ecorun.job import Observer, RunError, RunOptions, RunResult, UsageError, fault
from ecorun.josh.data.layers import FileLayers
from ecorun.josh.data.unread import unread_data
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.outputs import Outputs
from ecorun.josh.output.plan import plan_debugging, plan_exports, unknown_columns
from ecorun.josh.ports import LayerError
from ecorun.josh.replicates.launch import pool_size
from ecorun.josh.replicates.single import Outcomes, Watch, run_in_turn
from ecorun.josh.tally import Totals

_SEEDS = 10**9


def execute(
    analysis: Analysis, reader: Reader, options: RunOptions, observer: Observer, result: RunResult
) -> None:
    program = analysis.program
    assert isinstance(program, Program)
    job = _decide(program, options, reader.working_folder)
    simulation = job.simulation
    result.simulation, result.seed, result.replicates = (
        simulation.name,
        job.seed,
        options.replicates,
    )
    warnings = [*unread_data(analysis, program, options), *unknown_columns(program, simulation)]
    result.diagnostics += warnings
    observer.warned(warnings)
    debugging = plan_debugging(simulation, options, job.working_folder)
    layers = FileLayers(program.layers, simulation, job.working_folder, options.allow_network)
    totals = Totals(program, simulation, job.steps, options.detailed)

    with closing(layers), Outputs(job, debugging, observer) as outputs:
        _check_layers(program, layers)
        outputs.protect([*_inputs(analysis, options), *layers.paths_read])
        outputs.check()
        observer.seeded(job.seed)
        try:
            with closing(_outcomes(job, layers, outputs, _watch(job, observer))) as outcomes:
                for outcome in outcomes:
                    outputs.protect([*outcome.paths_read, *layers.paths_read])
                    _note(outcome, result)
                    totals.add(outcome.tally)
        except RunError:
            result.files += outputs.salvage_debugging()
            raise
        except MemoryError as error:
            advice = "use a coarser grid, `sampling`, or fewer `--jobs`"
            raise fault(simulation.grid.span, "the run ran out of memory", help=advice) from error
        result.series, result.maps = totals.series(), totals.maps()
        result.files += outputs.publish()


def _decide(program: Program, options: RunOptions, working_folder: str) -> Job:
    simulation = _choose(program, options.simulation)
    if options.trace:
        raise UsageError("`--trace` is for EcoMod and TBSL; a Josh model exports, as with `-o`")
    if options.replicates < 1 or (options.jobs is not None and options.jobs < 1):
        raise UsageError("the numbers of replicates and of jobs must be at least 1")
    if options.seed is not None and options.seed < 0:
        raise UsageError("the seed cannot be negative")
    before, after = (spin.steps if spin else 0 for spin in (simulation.spinup, simulation.spindown))
    steps = range(simulation.first_step - before, simulation.last_step + after + 1)
    if options.output_steps is not None and not any(step in steps for step in options.output_steps):
        raise UsageError(f"`--output-steps` names none of the steps, {steps[0]} to {steps[-1]}")
    seed = simulation.seed if options.seed is None else options.seed
    if seed is None:
        seed = int.from_bytes(os.urandom(8)) % _SEEDS
    exports = plan_exports(program, simulation, options, working_folder)
    return Job(program, simulation, seed, steps, exports, options, working_folder)


def _choose(program: Program, name: str | None) -> Simulation:
    simulations = program.simulations
    if not simulations:
        raise UsageError("this file has no simulation; run a model that imports it")
    listed = ", ".join(f"`{each}`" for each in simulations)
    if name is None:
        name = next(iter(simulations)) if len(simulations) == 1 else MAIN
        if name not in simulations:
            raise UsageError(f"this model has several simulations, so name one: {listed}")
    if name not in simulations:
        near = nearest(name, simulations)
        advice = f"; did you mean `{near}`?" if near else ""
        raise UsageError(f"there is no simulation `{name}`: this model has {listed}{advice}")
    return simulations[name]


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


def _watch(job: Job, observer: Observer) -> Watch:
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


def _outcomes(job: Job, layers: FileLayers, outputs: Outputs, watch: Watch) -> Outcomes:
    """In the order of the replicates, each after its output, however they are run."""
    options = job.options
    if options.scheduler:
        try:
            require("`--scheduler`", "distributed")
        except MissingExtraError as error:
            raise UsageError(str(error)) from error
        from ecorun.josh.replicates.cluster import run_on_cluster

        return run_on_cluster(job, options.scheduler, layers, outputs.take, watch)
    if jobs := pool_size(options):
        from ecorun.josh.replicates.pool import run_on_pool

        return run_on_pool(job, jobs, outputs.take, watch)
    return run_in_turn(job, layers, outputs.take, watch)


def _note(outcome: Outcome, result: RunResult) -> None:
    """Adds what a replicate found to the result, and raises its fault."""

    def placed(found: Diagnostic) -> Diagnostic:
        if result.replicates == 1:
            return found
        return found._replace(message=f"{found.message} (replicate {outcome.number})")

    known = {(found.code, found.span) for found in result.diagnostics}
    result.diagnostics += [
        placed(found)
        for found in outcome.failed_assertions
        if (found.code, found.span) not in known
    ]
    for symbol, (low, high) in outcome.ranges.items():
        least, greatest = result.ranges.get(symbol, (low, high))
        result.ranges[symbol] = min(low, least), max(high, greatest)
    for handler, seconds in outcome.timings.items():
        result.timings[handler] = result.timings.get(handler, 0.0) + seconds
    if outcome.fault:
        raise RunError(placed(outcome.fault))
