"""Program text and places in it.

An offset counts code points in the text exactly as it was read, line ends included.
"""

import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

# Not str.splitlines: editors do not break lines at form feed, U+0085 or U+2028.
LINE_BREAK = re.compile(r"\r\n|\r|\n")


class Span(NamedTuple):
    """The text from `start` up to, but not including, `end`."""

    path: str
    start: int
    end: int

    def touches(self, path: str, offset: int) -> bool:
        """Whether a cursor is in the span or at either edge."""
        return self.path == path and self.start <= offset <= self.end

    def contains(self, other: "Span") -> bool:
        return self.path == other.path and self.start <= other.start and other.end <= self.end


class Position(NamedTuple):
    """A line and a column in code points, both counted from 0."""

    line: int
    column: int


class Source:
    """The text of one file, with its line index."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in LINE_BREAK.finditer(self.text))]

    @cached_property
    def newline(self) -> str:
        """The line end that new text in this file should use."""
        first = LINE_BREAK.search(self.text)
        return first[0] if first else "\n"

    def span(self, start: int, end: int) -> Span:
        return Span(self.path, start, end)

    def position(self, offset: int) -> Position:
        line = bisect_right(self.line_starts, offset) - 1
        return Position(line, offset - self.line_starts[line])

    def line(self, number: int) -> str:
        """One line, without its line end."""
        starts = self.line_starts
        end = starts[number + 1] if number + 1 < len(starts) else len(self.text)
        return self.text[starts[number] : end].rstrip("\r\n")

    def indent_at(self, offset: int) -> str:
        """The white space that begins the line holding `offset`."""
        line = self.line(self.position(offset).line)
        return line[: len(line) - len(line.lstrip())]
