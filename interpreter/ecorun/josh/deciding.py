"""Makes a job of a checked program and the options that it is run with."""

import os
import time
from dataclasses import replace

from ecolang.core.suggest import nearest
from ecolang.josh.program.model import MAIN, Program, Simulation
from ecorun.job import RunOptions, UsageError
from ecorun.josh.job import Job
from ecorun.josh.output.plan import plan_exports

_SEEDS = 10**9


def job_for(program: Program, options: RunOptions, working_folder: str) -> Job:
    """Chooses the simulation and the seed, and plans the exports. Raises UsageError."""
    simulation = _choose(program, options.simulation)
    if not options.exports:
        simulation = simulation._replace(exports={}, debug={})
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
    options = replace(options, tags={"timestamp": time.strftime("%Y%m%d_%H%M%S"), **options.tags})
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
