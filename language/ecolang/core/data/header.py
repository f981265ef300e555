"""The header of a data file: its variables, and where and when one of them has values."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ecolang.core.data.time_axis import TimeAxis


class Form(Enum):
    """How values are tied to places. Each value is what such a file calls its variables."""

    RASTER = "variable"
    CELLS = "value"  # Indexed by the cells of a grid, as `.jshd` is.
    TABLE = "column"
    POLYGONS = "field"


class Bounds(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def in_words(self, in_degrees: bool) -> str:
        x, y = ("longitude", "latitude") if in_degrees else ("x", "y")
        return f"{x} {self.left:.7g} to {self.right:.7g}, {y} {self.bottom:.7g} to {self.top:.7g}"


class Extent(NamedTuple):
    own: Bounds
    """In the file's own coordinates."""
    degrees: Bounds | None = None
    """None if the file is not on the globe, or if its corners lie off it."""
    is_on_globe: bool = False

    def in_words(self) -> str:
        return self.degrees.in_words(True) if self.degrees else self.own.in_words(False)


class Variable(NamedTuple):
    """A variable of a raster, a column of a table or a field of polygons."""

    name: str
    unit: str | None = None
    is_text: bool = False
    is_coordinate: bool = False
    """It gives the time, the place or the key of a table's rows."""
    problem: str = ""
    """Why it cannot be read, such as a bad cell."""
    heading: tuple[int, int] | None = None
    """The offsets of a column's heading in the text of its table."""
    texts: frozenset[str] = frozenset()
    """The different texts of a column, unless there are very many."""


class Levels(NamedTuple):
    """Bands, depths or members of an ensemble."""

    name: str
    size: int
    go_by_step: bool = False
    """If no level is picked, each step reads the next one. Otherwise all read the first."""


class Header(NamedTuple):
    """All but `variables` describes the `selected` variable."""

    format: str
    form: Form
    variables: tuple[Variable, ...]
    selected: Variable | None
    """None if the file lacks the variable that was asked for, or if there is a choice to make."""
    size: str = ""
    """In words: `360 by 180 pixels`."""
    extent: Extent | None = None
    """None if the values hold everywhere."""
    time: TimeAxis | None = None
    levels: Levels | None = None
    bands_are_slices: bool = False
    """The time slices are the bands of a GeoTIFF, so that a band picks one."""
    key: str | None = None
    """The column whose texts name the rows of a table."""
    doubts: tuple[str, ...] = ()
    """What had to be guessed, as clauses about the file."""

    def summary(self) -> list[str]:
        parts = [self.size, self.extent.in_words() if self.extent else ""]
        parts.append(f"{self.levels.size} levels of `{self.levels.name}`" if self.levels else "")
        parts.append(self.time.in_words() if self.time else "")
        return [part for part in parts if part]


def plain_name(name: str) -> str:
    """The form in which names are compared: `Frost days`, `frost_days` and `frostDays` agree."""
    return re.sub(r"[\W_]", "", name).casefold()


def select(variables: Sequence[Variable], name: str | None) -> Variable | None:
    """The one variable that a name fits best. With no name, the only one that holds data."""
    if name is None:
        found = [each for each in variables if not each.is_coordinate]
    else:
        found = (
            [each for each in variables if each.name == name.lstrip("/")]
            or [each for each in variables if plain_name(each.name) == plain_name(name)]
            or [each for each in variables if each.name.rpartition("/")[2] == name]
        )
    return found[0] if len(found) == 1 else None
