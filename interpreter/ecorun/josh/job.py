"""A run with everything decided, in the form that is sent to a worker."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Span
from ecolang.josh.program.model import Program, Simulation
from ecorun.job import RunOptions
from ecorun.josh.output.plan import Export
from ecorun.josh.ports import Site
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

    @property
    def numbers(self) -> Sequence[int]:
        """The numbers of its replicates."""
        first = self.options.first_replicate
        return self.options.replicate_indices or range(first, first + self.options.replicates)

    def data_key(self) -> str:
        """Returns a text that is the same for any two jobs that read the same data."""
        simulation = self.simulation
        timing = (simulation.first_step, simulation.last_step, simulation.calendar)
        return repr((self.program.layers, simulation.grid, timing))

    def written_steps(self) -> Sequence[int]:
        chosen = self.options.output_steps
        return self.steps if chosen is None else sorted(filter(self.steps.__contains__, chosen))


class Outcome(NamedTuple):
    """How one replicate went."""

    number: int
    tally: Tally
    findings: list[Diagnostic]
    """Warnings, and the assertions that failed without stopping the run."""
    fault: Diagnostic | None
    ranges: Mapping[str, tuple[float, float]]
    timings: Mapping[str, float]
    sites: Mapping[Diagnostic, Site]
    idle_lines: list[Diagnostic]

    def idle_as_well(self, so_far: list[Diagnostic] | None) -> list[Diagnostic]:
        """A line is idle only if it was so in every replicate. `so_far` is None for the first."""
        return self.idle_lines if so_far is None else [e for e in so_far if e in self.idle_lines]
