"""Cuts a sequence of trials into shares. One worker runs a share, as one stack if it can."""

import math
import pickle
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ecolang.josh.program.expressions import Debug
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.walk import nodes_of
from ecorun.josh.job import Job

_MOST_TRIALS = 128
_MOST_CELLS = 20_000
_MOST_WAITING_ROWS = 1_000_000
"""The trials of a stack finish together, so their rows wait in memory to be written in order."""


class Trial(NamedTuple):
    """One replicate of one job."""

    job: Job
    number: int


class Share(NamedTuple):
    trials: tuple[Trial, ...]
    stops_at_fault: bool
    """Whether the trials after one that faults are no longer wanted."""

    @property
    def steps(self) -> int:
        return sum(len(trial.job.steps) for trial in self.trials)

    def pack(self) -> bytes:
        return pickle.dumps((sys.getrecursionlimit(), self), pickle.HIGHEST_PROTOCOL)


def unpack(parcel: bytes) -> Share:
    unpacked: tuple[int, Share] = pickle.loads(parcel)
    limit, share = unpacked
    sys.setrecursionlimit(max(limit, sys.getrecursionlimit()))
    return share


def shares_of(
    trials: Iterable[Trial], count: int, workers: int, stops_at_fault: bool
) -> Iterator[Share]:
    """Yields shares of about equal size, so that the workers finish together."""
    remaining = iter(trials)
    for first in remaining:
        rounds = math.ceil(count / (workers * _largest_stack(first.job)))
        size = math.ceil(count / (workers * rounds))
        yield Share((first, *islice(remaining, size - 1)), stops_at_fault)


def _largest_stack(job: Job) -> int:
    cells = job.simulation.grid.columns * job.simulation.grid.rows
    handlers = tuple(
        handler.statements
        for entity in job.program.entities.values()
        for attribute in entity.attributes.values()
        for handler in attribute.all_handlers
    )
    # There is no telling how many lines or agents these would keep waiting.
    prints = any(isinstance(node, Debug) for node in nodes_of(handlers))
    writes_agents = any(export.layout.kind is EntityKind.AGENT for export in job.exports)
    if prints or writes_agents or job.options.profile or job.options.detailed:
        return 1
    rows = len(job.steps) * (cells if job.exports else 1)
    return max(1, min(_MOST_TRIALS, _MOST_CELLS // cells, _MOST_WAITING_ROWS // rows))
