"""What the engine needs from the world, and what it hands back. The engine opens no file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ecolang.core.diagnostics import Diagnostic
from ecolang.josh.program.layer_reads import When

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


class LayerError(Exception):
    """Data cannot be had. The message names the file; the engine adds the place and the step."""


class Slice(NamedTuple):
    """One moment of one layer."""

    layer: str
    when: When
    """STEP, INDEX, YEAR or TIME."""
    at: int | str
    location: str | None
    band: int | None = None


class Labels(NamedTuple):
    """A column of text, as indices into `names`. A negative index is no value."""

    codes: NDArray[np.signedinteger[Any]]
    names: tuple[str, ...]


Column = Floats | Labels
"""NaN is missing or not set. Truths are the Labels `false` and `true`, in that order."""


class Layers(Protocol):
    """Data on the grid. No-data is NaN, or the empty text. Arrays are never written to."""

    def centres(self, wanted: Slice) -> Column:
        """The value under each cell's centre."""

    def pixels(self, wanted: Slice) -> tuple[Indices, Column]:
        """Where each cell's values start (with one more entry for the end), and the values."""

    def lookup(self, wanted: Slice, keys: Sequence[str]) -> Column:
        """The value in the row of a table that each key names."""


class Rows(NamedTuple):
    """The exports of all entities of one name."""

    entity: str
    cells: Indices
    """The cell of each row, in rising order for patches. The simulation's one row has cell 0."""
    columns: Mapping[str, Column]
    """By the name after `export.`."""
    ids: NDArray[np.int64] | None = None
    """For agents, the number that each keeps for life. Each replicate counts from 0."""


class Frame(NamedTuple):
    """The world after a step's last event. The engine never again writes to these arrays."""

    step: int
    rows: tuple[Rows, ...]
    """One for each patch type on the grid, and each other entity that exports."""


class Site(NamedTuple):
    """Where in a run a diagnostic arose."""

    step: int | None
    """None before the first step."""
    position: int
    """How many events of the run as a whole came before."""
    entity: str
    attribute: str
    cell: int
    row: int
    """The entity's row in its table during that event."""


@dataclass
class Replicate:
    """One run of a simulation: what it is given, and what it notes on the way."""

    seed: int
    number: int
    layers: Layers
    debug: Callable[[str, str], None]
    """Takes the label of the entity's stanza, and whole lines."""
    keep_going: bool = False
    profile: bool = False
    track_ranges: bool = False
    failed_assertions: list[Diagnostic] = field(default_factory=list)
    """With `keep_going`, the first failure of each. Without, the first is raised."""
    warnings: list[Diagnostic] = field(default_factory=list)
    idle_lines: list[Diagnostic] = field(default_factory=list)
    """Warnings about the lines that had no effect in this replicate, once it has ended."""
    fault: Diagnostic | None = None
    """What stopped the run, if it was one of several run together. `simulate` raises it."""
    sites: dict[Diagnostic, Site] = field(default_factory=dict)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    timings: dict[str, float] = field(default_factory=dict)
