"""What a study varies: a setting over some values or a range, or a file over several."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ecolang.core.limits import STUDY_RUNS
from ecolang.josh.settings.file import parse_quantity
from ecorun.job import RunOptions, UsageError

Level = float | str
"""A number, or the path of a file."""
Point = Sequence[Level]
"""A level for each factor."""

_PERCENT = ("%", "percent")


class Factor(NamedTuple):
    name: str
    levels: tuple[Level, ...]
    """For a range, its two ends. 50% is 0.5, as in exports."""
    unit: str = ""
    is_range: bool = False

    @property
    def is_file(self) -> bool:
        return isinstance(self.levels[0], str)

    @property
    def is_percent(self) -> bool:
        return self.unit in _PERCENT

    @property
    def bounds(self) -> tuple[float, float]:
        return min(map(float, self.levels)), max(map(float, self.levels))

    def written(self, level: Level, digits: int = 15) -> str:
        """As `--set` takes it, or the name of a file without its folder and extension."""
        if isinstance(level, str):
            return os.path.splitext(os.path.basename(level))[0]
        if self.is_percent:
            return f"{level * 100:.{digits}g}%"
        return f"{level:.{digits}g} {self.unit}".strip()

    def level_at(self, number: float) -> float:
        """Rounded so that a table shows exactly the value that `--set` can be given."""
        return float(f"{number:.12g}")


def parse_factor(entry: str) -> Factor:
    """Reads `site.k=1,2,5`, `site.k=0 m..2 m` or `site.k=0 m..2 m:5`. Raises UsageError."""
    name, _, values = (part.strip() for part in entry.partition("="))
    if not (values and "." in name.strip(".")):
        raise UsageError(f"--vary: `{entry}` should be a name and values, such as site.rate=1,2,5")
    is_range = ".." in values
    values, colon, count = values.partition(":") if is_range else (values, "", "")
    texts = values.split("..") if is_range else values.split(",")
    quantities = [parse_quantity(text.strip()) for text in texts]
    if None in quantities or (is_range and len(texts) != 2):
        forms = "numbers such as `1,2,5`, or a range such as `0 m..2 m`"
        raise UsageError(f"--vary: `{name}` needs {forms}, and not `{values}`")
    units = sorted({each[1] for each in quantities if each} - {""})
    if len(units) > 1:
        raise UsageError(
            f"--vary: give all values of `{name}` in one unit, not {' and '.join(units)}"
        )
    factor = Factor(name, (), units[0] if units else "", is_range and not colon)
    if factor.is_percent and any(each and each[0] and not each[1] for each in quantities):
        raise UsageError(f"--vary: write `%` after every value of `{name}`, since 0.5 is also 50%")
    numbers = [each[0] / (100 if factor.is_percent else 1) for each in quantities if each]
    if is_range and not numbers[0] < numbers[1]:
        raise UsageError(f"--vary: the range of `{name}` must rise, but it is `{values}`")
    if colon:
        numbers = _evenly(name, *numbers, count=count.strip())
    levels = tuple(map(factor.level_at, numbers))
    if len(set(levels)) < len(levels):
        raise UsageError(f"--vary: `{name}` has the same value twice")
    return factor._replace(levels=levels)


def _evenly(name: str, *ends: float, count: str) -> list[float]:
    if not (
        count.isascii() and count.isdigit() and len(count) < 8 and 2 <= int(count) <= STUDY_RUNS
    ):
        raise UsageError(f"--vary: after the `:`, `{name}` needs from 2 to {STUDY_RUNS:,} values")
    (low, high), last = ends, int(count) - 1
    return [(low * (last - index) + high * index) / last for index in range(last + 1)]


def file_factor(name: str, paths: Sequence[str]) -> Factor:
    """Raises UsageError if a table could not tell the files apart."""
    factor = Factor(name, tuple(paths))
    if len(set(map(factor.written, paths))) < len(paths):
        raise UsageError(f"--data: the files for `{name}` need different names")
    return factor


def at_first_levels(options: RunOptions, factors: Sequence[Factor]) -> RunOptions:
    firsts = {each.name: each.written(each.levels[0]) for each in factors if not each.is_file}
    return replace(options, settings={**options.settings, **firsts})


def require_distinct(factors: Sequence[Factor], fixed: Sequence[str]) -> None:
    names = [factor.name for factor in factors]
    if not names:
        raise UsageError("there is nothing to vary; add, for one, `--vary site.rate=1,2,5`")
    for name in names:
        if names.count(name) > 1 or name in fixed:
            raise UsageError(f"`{name}` is given twice, by `--vary` or `--set`")
