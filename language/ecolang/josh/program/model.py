"""A checked model. It holds only plain data, so it can be pickled for a worker."""

from collections.abc import Mapping
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from ecolang.core.source import Span
from ecolang.josh.program.calendar import FIRST_YEAR_STEP, Calendar
from ecolang.josh.program.dependencies import Dependency
from ecolang.josh.program.expressions import Expr, Statement
from ecolang.josh.program.types import Type

SETUP = "setup"
"""The event of handlers that name none. It runs once for each entity, just before `init`."""
INIT = "init"
REMOVE = "remove"
STEP_EVENTS = ("start", "step", "end")
MAIN = "Main"
"""The simulation that runs when there are several and none is named."""
EXPORT = "export."
ASSERTION = "assert."
"""How the names of exports and of assertions begin."""
STATE = "state"
DEFAULT_STATE = "default"


class Handler(NamedTuple):
    name: str
    """Unique in the program, and unchanged by edits elsewhere. It seeds the handler's draws."""
    span: Span
    statements: tuple[Statement, ...]
    """The handler fires where they reach a Return, whose value has the attribute's type."""
    dependencies: tuple[Dependency, ...]
    state: str | None = None
    """It runs only in this state."""
    origin: str | None = None
    """It runs only for agents created through this origin. For them, an attribute's handlers of
    that origin take the place of its others."""

    def place(self, expr: Expr) -> Span:
        return Span(self.span.path, self.span.start + expr.start, self.span.start + expr.end)


class Attribute(NamedTuple):
    name: str
    """Dotted names are whole: `export.height`, `assert.alive`, `fire.damage.grass`."""
    type: Type
    """Entities are always MANY here, and start empty."""
    unit: str
    """For display. Empty for plain numbers, percentages included."""
    handlers: Mapping[str, tuple[Handler, ...]]
    """By event, in the order in which they run. The last that fires wins."""
    symbol: str
    """Its id among the editor's facts."""
    percent: bool = False
    """Whether its plain numbers are shown as percentages."""

    @property
    def shown_unit(self) -> str:
        return "%" if self.percent else self.unit

    @property
    def all_handlers(self) -> list[Handler]:
        return [handler for of_event in self.handlers.values() for handler in of_event]


class EntityKind(StrEnum):
    SIMULATION = "simulation"
    EXTERNAL = "external"  # One of each, like the simulation.
    PATCH = "patch"
    AGENT = "agent"


class Entity(NamedTuple):
    name: str
    """Unique in the program."""
    kind: EntityKind
    label: str
    """The stanza's own word, such as `organism` or `disturbance`."""
    span: Span
    attributes: Mapping[str, Attribute]
    """In source order. `state`, where present, is text that starts as DEFAULT_STATE."""
    location: Handler | None = None
    """For a patch type, ONE truth for each cell, worked out after the simulation's `init` and
    before any patch exists. Of SELF it reads only Builtins."""


class Grid(NamedTuple):
    """Cell (0, 0) comes first, and cells go row by row."""

    columns: int
    rows: int
    size: float
    """The side of a cell: in metres, or in counts."""
    x: float
    y: float
    pitch: float
    """`here.x` of column i is `x + (i + 0.5) * pitch`, and `here.y` likewise."""
    north_west: tuple[float, float] | None
    """The latitude and longitude of that corner, if the grid is on the globe."""
    span: Span
    unit: str = ""
    """That of `here.x` and `here.y`, for display."""


class Sampling(NamedTuple):
    """`create` builds this share of the agents asked for, or at most this number."""

    amount: float
    is_share: bool


class Spin(NamedTuple):
    """Steps before or after the observed ones."""

    steps: int
    year: Handler | None
    """Run for the simulation as each of them begins: ONE number, the step whose data is read.
    Without it, the nearest observed step's data is."""


class Target(NamedTuple):
    """Where output goes, as written in the model."""

    location: str
    span: Span
    columns: tuple[str, ...] | None = None


class Simulation(NamedTuple):
    name: str
    """As written in the model."""
    entity: str
    grid: Grid
    first_step: int
    last_step: int
    events: tuple[str, ...]
    """Those of one step, in order."""
    default_patch: str | None
    """The patch type of cells where no `location` is true."""
    seed: int | None
    sampling: Mapping[str, Sampling]
    """By the attribute whose handler creates, else by species, else under the empty name."""
    draws: int
    """`sampling.general`."""
    spinup: Spin | None
    spindown: Spin | None
    exports: Mapping[str, Target]
    """By the word after `exportFiles.`: `patch`, `agent`, `entity`, `meta` and so on."""
    debug: Mapping[str, Target]
    """By the word after `debugFiles.`."""
    calendar: Calendar | None = None
    """With a calendar, steps are numbered from 0."""
    settings: Mapping[str, float] = {}
    """For the paths of outputs: each number that is read of a settings file, as it is written."""

    @property
    def is_dated(self) -> bool:
        """Whether steps stand for dates: by a calendar, or because they are numbered as years."""
        return self.calendar is not None or self.first_step >= FIRST_YEAR_STEP

    def year_of(self, step: int) -> int:
        """The value of `meta.year` in a step that reads the data of `step`."""
        return self.calendar.day_of(step).year if self.calendar else step

    def time_of(self, step: int) -> str:
        """The value of `meta.time` in a step that reads the data of `step`."""
        return str(self.calendar.day_of(step) if self.calendar else step)

    def date_of(self, step: int) -> date | None:
        """The day on which a step begins. None in an undated run, or beyond years 1 to 9999."""
        if not (self.is_dated and date.min.year <= self.year_of(step) <= date.max.year):
            return None
        return date(*self.calendar.day_of(step)) if self.calendar else date(step, 1, 1)


class Reading(StrEnum):
    """How a model reads a file."""

    VALUES = "values"  # By place and time.
    BY_KEY = "by key"  # The row of a table that a text names.
    ROWS = "rows"  # Every row of an inventory. With no variable, only their number.


class Layer(NamedTuple):
    """One variable, column or field of a data file."""

    name: str
    """As the model calls the whole file."""
    span: Span
    """Its stanza's location, or else a place that reads it."""
    location: str | None
    """An absolute path or a URL. None where each LayerRead works it out; such a location is
    relative to the file of `span`, then to the working folder."""
    format: str | None
    band: int | None
    variable: str | None
    aggregate: str | None = None
    """`mean`, `sum`, `min` or `max`: how several time slices in one step are combined."""
    months: frozenset[int] | None = None
    """If given, time slices of other months are left out."""
    unit: str = ""
    """The unit that the model takes the file's numbers to be in."""
    reading: Reading = Reading.VALUES
    is_text: bool = False
    percentages: tuple[float, ...] = ()
    """The whole numbers that the model sets against it, and that are read as that many percent."""


class Program(NamedTuple):
    simulations: Mapping[str, Simulation]
    entities: Mapping[str, Entity]
    layers: Mapping[str, Layer]
    """Only those that are read, by a key such as `Name` or `Name.variable`."""
