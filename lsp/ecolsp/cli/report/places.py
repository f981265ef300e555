"""Spans as reports give them."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Source, Span
from ecolsp.cli.terminal import printable, shown_path


class Place(NamedTuple):
    """Lines and columns count from 1, in characters. The end is just after the last one."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}"

    @property
    def portable_path(self) -> str:
        return self.path.replace(os.sep, "/")


def place_of(span: Span, sources: Mapping[str, Source]) -> Place:
    source = sources.get(span.path)
    if source is None:
        return Place(shown_path(span.path), 1, 1, 1, 1)
    start, end = source.position(span.start), source.position(span.end)
    return Place(
        shown_path(span.path), start.line + 1, start.column + 1, end.line + 1, end.column + 1
    )


def described(diagnostic: Diagnostic, sources: Mapping[str, Source]) -> str:
    """All that a diagnostic says, in printable lines, for formats with one field for it."""
    lines = [diagnostic.message]
    lines += (f"{place_of(span, sources)}: {message}" for span, message in diagnostic.related)
    if diagnostic.help:
        lines.append(f"help: {diagnostic.help}")
    return "\n".join(map(printable, lines))
