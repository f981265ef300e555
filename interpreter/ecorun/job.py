"""What a run is asked, what it says on the way, and what it gives back, in any language."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity, has_errors
from ecolang.core.source import Source, Span
from ecorun.inputs import InputFile
from ecorun.series import GridMap as GridMap
from ecorun.series import Series as Series
from ecorun.series import Snapshot

GREATEST_REPLICATE = 10**9


@dataclass(frozen=True)
class RunOptions:
    simulation: str | None = None
    seed: int | None = None
    replicates: int = 1
    first_replicate: int = 0
    jobs: int | None = None
    scheduler: str | None = None
    data: Mapping[str, str] = field(default_factory=dict)
    data_meant: frozenset[str] = frozenset()
    """The names in `data` that were given for this model, and not for a whole project."""
    data_folders: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    tags: Mapping[str, str] = field(default_factory=dict)
    output: str | None = None
    exports: bool = True
    """Whether the export and debug files that the model names are written."""
    output_steps: frozenset[int] | None = None
    trace: str | None = None
    keep_going: bool = False
    allow_network: bool = False
    profile: bool = False
    timeout: float | None = None
    detailed: bool = False
    """Whether to gather maps of the steps and the range of each attribute, for an editor."""
    replicate_indices: tuple[int, ...] = ()
    """If given, the numbers of the replicates, in rising order. `only_replicates` sets it."""

    def only_replicates(self, indices: Iterable[int]) -> Self:
        """Returns the options for just these replicates of the run. Raises UsageError."""
        chosen = tuple(sorted(indices))
        if not chosen or chosen[0] < 0 or chosen[-1] > GREATEST_REPLICATE:
            raise UsageError(f"list one or more replicates, from 0 to {GREATEST_REPLICATE:,}")
        if twice := [number for number, following in pairwise(chosen) if number == following]:
            raise UsageError(f"replicate {twice[0]} is listed twice, and would give the same twice")
        if self.replicates not in (1, len(chosen)):
            raise UsageError(
                f"{self.replicates} replicates are asked for, but {len(chosen)} listed"
            )
        return replace(
            self, replicates=len(chosen), first_replicate=chosen[0], replicate_indices=chosen
        )


class Observer:
    """Hears from a run while it goes on. This one ignores everything."""

    def checked(self, diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source]) -> None:
        """What the check found, before the first step."""

    def warned(self, diagnostics: Sequence[Diagnostic]) -> None:
        """What was found in preparing the run, still before the first step."""

    def seeded(self, seed: int) -> None:
        """The seed that repeats this run."""

    def gathering(self, snapshot: Callable[[], Snapshot]) -> None:
        """`snapshot` gives the results so far. Call it only in `progress`, or after the run."""

    def progress(self, done: int, total: int) -> None:
        """Steps, over all replicates."""

    def output(self, text: str) -> None:
        """What the program prints, line ends included."""


@dataclass
class RunResult:
    diagnostics: list[Diagnostic] = field(default_factory=list)
    """What the check found, then faults and failed assertions."""
    sources: Mapping[str, Source] = field(default_factory=dict)
    simulation: str | None = None
    seed: int | None = None
    replicates: int = 1
    series: list[Series] = field(default_factory=list)
    maps: list[GridMap] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Sentences on what the series and the files leave out."""
    files: list[str] = field(default_factory=list)
    inputs: list[InputFile] = field(default_factory=list)
    """The files that were read: the model, its settings and its data."""
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The least and greatest value of each attribute, by symbol id."""
    timings: dict[str, float] = field(default_factory=dict)
    """Seconds by handler, when profiling."""

    @property
    def ok(self) -> bool:
        return not has_errors(self.diagnostics)


class UsageError(Exception):
    """The run was asked for wrongly, as with an unknown simulation. The program is not at fault."""


class RunError(Exception):
    """A fault that ends the run, at its place in the source."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def fault(span: Span, message: str, *, help: str = "", related: tuple[Label, ...] = ()) -> RunError:
    found = Diagnostic(Severity.ERROR, Code.RUN_FAULT, span, message, related=related, help=help)
    return RunError(found)
