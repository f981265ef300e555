"""What a run came to, in a few lines."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TextIO

from ecolang.core.diagnostics import Severity
from ecolsp.cli.terminal import Colour, Terminal, width
from ecolsp.shared.text import counted, shown_path
from ecorun.inputs import InputFile
from ecorun.job import RunResult, Series

_MOST_FILES = 6
_MOST_SERIES = 40
_MOST_HANDLERS = 25
_BARS = "▁▂▃▄▅▆▇█"
_TREND_WIDTH = 20


def write_summary(result: RunResult, seconds: float, stream: TextIO, *, began: bool) -> None:
    terminal = Terminal(stream)
    if not began:
        errors = sum(found.severity is Severity.ERROR for found in result.diagnostics)
        print(f"Not run: the model has {counted(errors, 'error')}.", file=stream)
        return
    lines: list[str] = []
    if result.simulation is not None and (result.ok or result.series):
        lines.append(terminal.paint(terminal.safe(_headline(result, seconds)), Colour.BOLD))
        if not (result.series or result.notes):
            lines.append("It exports no numbers. To see some, add a line such as")
            lines.append("`export.trees.step = count(Trees)` to a patch.")
    if result.series:
        lines += aligned(_series_rows(result, terminal), terminal, numbers=range(2, 4))
        if len(result.series) > _MOST_SERIES:
            lines.append(f"  and {len(result.series) - _MOST_SERIES} more")
    lines += map(terminal.safe, result.notes)
    if result.timings:
        lines += ["", *aligned(_timing_rows(result), terminal, numbers=range(1, 3))]
    lines += map(terminal.safe, (*input_lines(result.inputs), *file_lines(result.files)))
    if lines:
        print(*lines, sep="\n", file=stream)


def number(value: float | None, percent: bool = False) -> str:
    """To four figures or so, without an exponent where people would not write one."""
    if value is None:
        return "-"
    if percent:
        return f"{number(100 * value)}%"
    if 1000 <= abs(value) < 1e12:
        return f"{value:.0f}" if abs(value) < 10_000 else f"{value:,.0f}"  # It may be a year.
    return f"{value + 0.0:.4g}"


def _headline(result: RunResult, seconds: float) -> str:
    parts = [counted(len(result.series[0].steps), "step")] if result.series else []
    parts += [f"{result.replicates} replicates"] if result.replicates > 1 else []
    parts += [f"seed {result.seed}"]
    return f"Ran {result.simulation} in {seconds:.1f} s: {', '.join(parts)}"


def _series_rows(result: RunResult, terminal: Terminal) -> list[list[str]]:
    shown = [series for series in result.series[:_MOST_SERIES] if series.steps]
    ends = {(series.moment(0), series.moment(-1)) for series in shown}
    first, last = ends.pop() if len(ends) == 1 else ("first", "last")
    several, trends = result.replicates > 1, terminal.can_show(_BARS)
    title = "mean of" if result.simulation is not None else ""
    rows = [[title, "", first, last, "replicates" if several else "", ""]]
    for series in shown:
        figures = (series.mean[0], series.mean[-1], series.low[-1], series.high[-1])
        *values, low, high = (number(each, series.percent) for each in figures)
        spread = f"{low} to {high}" if several else ""
        rows.append([series.name, series.unit, *values, spread, _trend(series) if trends else ""])
    return rows


def _trend(series: Series) -> str:
    """Each bar is the mean of some steps, so that a rare event is not stepped over."""
    count = min(_TREND_WIDTH, len(series.mean))
    if count < 3:
        return ""
    edges = (index * len(series.mean) // count for index in range(count + 1))
    means = [_half_mean(series.mean[start:end]) for start, end in pairwise(edges)]
    known = [mean for mean in means if mean is not None]
    low, high = min(known, default=0.0), max(known, default=0.0)
    scale = 0.0 if math.isclose(low, high, abs_tol=1e-300) else (len(_BARS) - 1) / (high - low)
    return "".join(" " if mean is None else _BARS[round((mean - low) * scale)] for mean in means)


def _half_mean(values: Sequence[float | None]) -> float | None:
    """Half, so that the difference of any two is finite."""
    known = [value for value in values if value is not None and math.isfinite(value)]
    return sum(value / 2 / len(known) for value in known) if known else None


def _timing_rows(result: RunResult) -> list[list[str]]:
    total = sum(result.timings.values()) or 1.0
    ranked = sorted(result.timings.items(), key=lambda item: -item[1])
    if rest := ranked[_MOST_HANDLERS:]:
        others = (counted(len(rest), "other"), sum(seconds for _, seconds in rest))
        ranked[_MOST_HANDLERS:] = [others]
    rows = [[name, f"{seconds * 1000:,.1f}", f"{seconds / total:.0%}"] for name, seconds in ranked]
    return [["handler", "ms", "share"], *rows]


def input_lines(inputs: Sequence[InputFile]) -> Iterator[str]:
    """The settings and data that were read. The files of a series share one line."""
    yield from (f"Read {shown_path(each.location)}" for each in inputs if each.role == "settings")
    by_layer: dict[tuple[str, ...], dict[str, InputFile]] = {}
    for each in inputs:
        if each.role == "data":
            # `external W` and `external W.rain` may be one column, of which one read says more.
            same = by_layer.setdefault((each.name, each.variable), {})
            same[each.location] = max(
                same.get(each.location, each), each, key=lambda it: len(it.notes)
            )
    with_variables = {name for name, variable in by_layer if variable}
    for (name, variable), by_location in by_layer.items():
        files = [by_location[each] for each in sorted(by_location, key=_in_counting_order)]
        if not (variable or files[0].notes) and name in with_variables:
            continue
        first, last = (_described(files[end]) for end in (0, -1))
        series = f"{len(files):,} files, {first} to {last}"
        yield f"Read {name} from {first if len(files) == 1 else series}"


def _in_counting_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _described(file: InputFile) -> str:
    place = file.location.partition("?")[0] if "://" in file.location else shown_path(file.location)
    return f"{place} ({', '.join(file.notes)})" if file.notes else place


def file_lines(files: Sequence[str]) -> Iterator[str]:
    if len(files) <= _MOST_FILES:
        yield from (f"Wrote {shown_path(path)}" for path in files)
    else:
        yield f"Wrote {len(files):,} files:"
        yield from (f"  {shown_path(path)}" for path in files[: _MOST_FILES // 2])
        yield "  ..."
        yield from (f"  {shown_path(path)}" for path in files[-_MOST_FILES // 2 :])


def aligned(rows: list[list[str]], terminal: Terminal, numbers: range) -> Iterator[str]:
    """The first row is the heading. The columns in `numbers` are set to the right."""
    rows = [[terminal.safe(cell) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    for count, row in enumerate(rows):
        cells = []
        for index, (cell, room) in enumerate(zip(row, widths, strict=True)):
            if room:
                padding = " " * (room - width(cell))
                cells.append(padding + cell if index in numbers else cell + padding)
        line = "  " + "  ".join(cells).rstrip()
        yield line if count else terminal.paint(line, Colour.DIM)
