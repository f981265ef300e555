"""Decides where trials run. Their results come back in order, and the same wherever they ran."""

from collections.abc import Callable

from ecorun.extras import MissingExtraError, require
from ecorun.job import UsageError
from ecorun.josh.replicates.launch import pool_size
from ecorun.josh.replicates.work import Outcomes, Work
from ecorun.josh.tally import Tally


def run_trials(work: Work, begin: Callable[[Tally], None] | None = None) -> Outcomes:
    """Yields the outcome of each trial, once `work.take` has had that trial's output.

    `begin` gets the tally of each trial that runs alone in this process, before its first step.
    """
    if address := work.options.scheduler:
        try:
            require("`--scheduler`", "distributed")
        except MissingExtraError as error:
            raise UsageError(str(error)) from error
        from ecorun.josh.replicates.cluster import run_on_cluster

        return run_on_cluster(work, address)
    if workers := pool_size(work.options, work.trial_count):
        from ecorun.josh.replicates.pool import run_on_pool

        return run_on_pool(work, workers)
    return _run_here(work, begin)


def _run_here(work: Work, begin: Callable[[Tally], None] | None) -> Outcomes:
    from ecorun.josh.replicates.runner import Runner  # The parent of a pool needs no engine.

    finished = 0

    def watch(done: int) -> None:
        work.watch(finished + done)

    for share in work.shares(1):
        yield from Runner(share, work.layers_for, watch, begin).run(work.take)
        finished += share.steps
