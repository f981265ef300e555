"""Draws lines of a model with labelled marks under them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from ecolang.core.source import Source, Span
from ecolsp.cli.terminal import Colour, Terminal, width

_WIDTH = 120
"""The most characters shown of one line, unless the terminal is narrower."""
_TAB = 4
_LINES_OF_A_SPAN = 4


class Mark(NamedTuple):
    span: Span
    label: str
    is_primary: bool = False


class _Glyphs(NamedTuple):
    corner: str
    branch: str
    bar: str
    underline: str
    gap: str
    ellipsis: str


_BOXES = _Glyphs("┌─", "├─", "│", "─", "·", "…")
_ASCII = _Glyphs(",-", "|-", "|", "-", ":", "...")


class _Stroke(NamedTuple):
    """The part of a mark on one line: in offsets at first, in columns once it is laid out."""

    start: int
    end: int
    label: str
    is_primary: bool


class Excerpts:
    """The excerpts of one diagnostic, which share a gutter and a colour."""

    def __init__(self, terminal: Terminal, colour: Colour, last_line: int) -> None:
        self._terminal = terminal
        self._colour = colour
        self._glyphs = _BOXES if terminal.can_show("".join(_BOXES)) else _ASCII
        self._gutter = max(2, len(str(last_line)))
        room = (terminal.columns or _WIDTH * 2) - self._gutter - 8
        self._width = max(40, min(_WIDTH, room))

    def header(self, place: str, *, is_first: bool) -> Iterator[str]:
        if not is_first:
            yield self._row("")
        corner = self._glyphs.corner if is_first else self._glyphs.branch
        yield self._row(self._terminal.safe(place), edge=corner)

    def note(self, kind: str, text: str) -> str:
        title = self._terminal.paint(kind, Colour.BOLD)
        return self._row(f"{title}: {self._terminal.safe(text)}", edge="=")

    def draw(self, source: Source, marks: Sequence[Mark]) -> Iterator[str]:
        by_line = defaultdict(list)
        for mark in marks:
            for line, stroke in _strokes(source, mark):
                by_line[line].append(stroke)
        yield self._row("")
        previous = None
        for line in sorted(by_line):
            if previous == line - 2:
                yield from self._line(source, line - 1, [])
            elif previous not in (None, line - 1):
                yield self._row("", edge=self._glyphs.gap)
            for near in self._clusters(source, line, by_line[line]):
                yield from self._line(source, line, near)
            previous = line

    def _clusters(self, source: Source, line: int, strokes: list[_Stroke]) -> list[list[_Stroke]]:
        """A line that is too long is shown again for each group of strokes that fit together."""
        start, end = _bounds(source, line)
        reach = self._width if end - start <= self._width else self._width // 2
        clusters: list[list[_Stroke]] = []
        for stroke in sorted(strokes):
            if not clusters or stroke.start - clusters[-1][0].start > reach:
                clusters.append([])
            clusters[-1].append(stroke)
        return clusters

    def _line(self, source: Source, line: int, strokes: list[_Stroke]) -> Iterator[str]:
        start, end = _bounds(source, line)
        left = start
        if strokes and max(stroke.end for stroke in strokes) - start > self._width:
            left = max(start, min(strokes[0].start - self._width // 4, end - self._width))
        right = min(end, left + self._width)
        lead = self._glyphs.ellipsis if left > start else ""
        tail = self._glyphs.ellipsis if right < end else ""
        cells = self._cells(source.text[left:right])
        yield self._row(lead + "".join(cells) + tail, number=str(line + 1))

        columns = list(accumulate(map(width, cells), initial=len(lead)))
        placed = []
        for stroke in strokes:
            first, last = (columns[min(offset, right) - left] for offset in stroke[:2])
            placed.append(stroke._replace(start=first, end=max(last, first + 1)))
        if placed:
            yield from map(self._row, self._under(placed))

    def _cells(self, text: str) -> list[str]:
        """What is shown for each character."""
        cells = []
        column = 0
        for character in text:
            is_tab = character == "\t"
            cells.append(" " * (_TAB - column % _TAB) if is_tab else self._terminal.safe(character))
            column += width(cells[-1])
        return cells

    def _under(self, strokes: list[_Stroke]) -> Iterator[str]:
        """The underlines, with the last label beside them and the others hanging below."""
        hanging = [stroke for stroke in strokes if stroke.label]
        underlines = self._underlines(strokes)
        if (
            hanging
            and hanging[-1] is strokes[-1]
            and strokes[-1].end == max(s.end for s in strokes)
        ):
            underlines += " " + self._label(hanging.pop())
        yield underlines
        if hanging:
            yield self._stems(hanging, hanging[-1].start + 1)
        while hanging:
            last = hanging.pop()
            yield self._stems(hanging, last.start) + self._label(last)

    def _underlines(self, strokes: list[_Stroke]) -> str:
        owners: list[bool | None] = [None] * max(stroke.end for stroke in strokes)
        for start, end, _, is_primary in sorted(strokes, key=_paint_order):
            owners[start:end] = [is_primary] * (end - start)
        glyphs = {None: " ", True: "^", False: self._glyphs.underline}
        return "".join(
            self._paint(glyphs[owner] * len(list(run)), owner) for owner, run in groupby(owners)
        )

    def _stems(self, strokes: list[_Stroke], length: int) -> str:
        cells = [" "] * length
        for stroke in strokes:
            if stroke.start < length:
                cells[stroke.start] = self._paint(self._glyphs.bar, stroke.is_primary)
        return "".join(cells)

    def _label(self, stroke: _Stroke) -> str:
        return self._paint(self._terminal.safe(stroke.label), stroke.is_primary)

    def _paint(self, text: str, is_primary: bool | None) -> str:
        if is_primary is None:
            return text
        return self._terminal.paint(text, self._colour if is_primary else Colour.BLUE)

    def _row(self, text: str, number: str = "", edge: str = "") -> str:
        margin = number.rjust(self._gutter) + (edge or self._glyphs.bar)
        return f"{self._terminal.paint(margin, Colour.BLUE)} {text}".rstrip(" ")


def _paint_order(stroke: _Stroke) -> tuple[int, bool]:
    """The longest first, so that a mark inside another still shows."""
    return stroke.start - stroke.end, stroke.is_primary


def _bounds(source: Source, line: int) -> tuple[int, int]:
    """The offsets of a line without its line end. Unlike `Source.line`, this copies nothing."""
    starts = source.line_starts
    if line + 1 == len(starts):
        return starts[line], len(source.text)
    after = starts[line + 1]
    return starts[line], after - (2 if source.text.endswith("\r\n", starts[line], after) else 1)


def _strokes(source: Source, mark: Mark) -> Iterator[tuple[int, _Stroke]]:
    """A stroke for each line of a mark, or for its first two and last if it is long."""
    start, end = (min(offset, len(source.text)) for offset in (mark.span.start, mark.span.end))
    if start == len(source.text):  # The end of the file is best seen after its last word.
        start = end = len(source.text.rstrip())
    first, last = source.position(start).line, source.position(max(start, end - 1)).line
    lines = range(first, last + 1) if last - first < _LINES_OF_A_SPAN else (first, first + 1, last)
    for line in lines:
        left, right = _bounds(source, line)
        if line == first:
            left = min(start, right)
        else:
            left = min(left + len(source.indent_at(left)), right)
        right = max(left, min(end, right))
        if left < right or line in (first, last):
            yield line, _Stroke(left, right, mark.label if line == last else "", mark.is_primary)
