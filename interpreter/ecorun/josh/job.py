"""A run with everything decided, in the form that is sent to a worker."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Span
from ecolang.josh.program.model import Program, Simulation
from ecorun.job import RunOptions
from ecorun.josh.output.plan import Export
from ecorun.josh.tally import Tally


class Job(NamedTuple):
    program: Program
    simulation: Simulation
    seed: int
    steps: range
    """Those of spin-up and spin-down too."""
    exports: tuple[Export, ...]
    options: RunOptions
    working_folder: str

    @property
    def span(self) -> Span:
        """The place to blame for what is no one line's fault."""
        return self.program.entities[self.simulation.entity].span

    def written_steps(self) -> Sequence[int]:
        chosen = self.options.output_steps
        return self.steps if chosen is None else sorted(filter(self.steps.__contains__, chosen))


class Outcome(NamedTuple):
    """How one replicate went."""

    number: int
    tally: Tally
    failed_assertions: list[Diagnostic]
    fault: Diagnostic | None
    ranges: Mapping[str, tuple[float, float]]
    timings: Mapping[str, float]
    paths_read: frozenset[str] = frozenset()
    """Data files that a worker process opened."""
