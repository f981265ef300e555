"""Spans as reports give them."""

import os
from collections.abc import Mapping
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Source, Span
from ecolsp.config import folders_upward
from ecolsp.shared.text import printable, shown_path
from ecolsp.shared.walk import repository_of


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
    def repository_path(self) -> str:
        """The path from the top of the checkout, which is how CI services place a finding."""
        top = os.path.join(_checkout(os.getcwd()), "")
        return os.path.abspath(self.path).removeprefix(top).replace(os.sep, "/")


def _checkout(folder: str) -> str:
    """The folder that the CI service checked out, else the repository, else `folder` itself."""
    repository = repository_of(folder)
    for name in ("GITHUB_WORKSPACE", "CI_PROJECT_DIR"):
        top = os.path.realpath(os.environ[name]) if os.environ.get(name) else None
        # A repository that was checked out into a subfolder of the workspace is its own top.
        is_nested = repository and os.path.isdir(os.path.join(repository, ".git"))
        if top and not is_nested and top in folders_upward(folder):
            return top
    return repository or folder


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
