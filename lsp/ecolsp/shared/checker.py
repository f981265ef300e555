"""Checks files together, so that each library is seen through the files that import it."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice

from ecolang.core.diagnostics import Code, Diagnostic, Severity, in_reading_order
from ecolang.core.facts import Facts
from ecolang.core.language import Analysis
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader, ReadError, TooLargeError
from ecolang.core.source import Source, Span
from ecolang.fixing import Findings
from ecolang.project import Mentions, Search, is_source
from ecolang.silence import without_silenced
from ecolsp.config import Config, folders_upward
from ecolsp.shared.inputs import require_language
from ecolsp.shared.walk import is_left_out, repository_of

_FOLDERS_ABOVE = 2
"""How far up `lib/trees.josh` looks for an importer that lies outside any project."""


class Checker:
    """One pass over the files as they stand, which analyses none of them twice."""

    def __init__(self, reader: Reader, config_in: Callable[[str], Config]) -> None:
        self._reader = reader
        self._config_in = config_in
        self._memo = Memo()
        self._mentions = Mentions(reader)
        self._searched: set[tuple[str, bool]] = set()
        self._analyses: dict[str, Analysis] = {}
        self._named: frozenset[str] = frozenset()
        self._views: defaultdict[str, dict[str, Analysis]] = defaultdict(dict)
        """For each file to report on, the analyses that it is seen through, by their roots."""

    def check(self, paths: Sequence[str]) -> Findings:
        self._named = frozenset(paths)
        if len(paths) > 1:
            self._mentions.add(paths)
        # The top-most files go first, so that what they import needs no analysis of its own.
        for path in sorted(paths, key=lambda path: bool(self._mentions.of(path))):
            views = list(self._views.get(path, {}).values())
            if views and not _starts_in(views[0], path):
                continue
            alone = self._analyze(path)
            if not (alone.is_library or _unknown_names(alone)):
                self._see(alone.sources, [alone])
                continue
            importers = views or self._importers(path)
            helpful = [other for other in importers if _completes(other, alone)]
            self._see(alone.sources, helpful or [alone])
        return self._findings()

    def _see(self, paths: Iterable[str], analyses: Sequence[Analysis]) -> None:
        for path in paths:
            for analysis in analyses:
                if path in analysis.sources:
                    self._views[path][analysis.root] = analysis

    def _analyze(self, path: str) -> Analysis:
        if path not in self._analyses:
            options = self._config_of(path).options
            try:
                analysis = require_language(path).analyze(path, self._reader, options, self._memo)
            except ReadError as error:
                analysis = _unreadable(path, error)
            if len(analysis.sources) == 1:  # Nothing will ask for its facts: let the trees go.
                analysis = replace(analysis, gather_facts=Facts, program=None)
            self._analyses[path] = analysis
            self._memo.sweep()
        return self._analyses[path]

    def _config_of(self, path: str) -> Config:
        return self._config_in(os.path.dirname(path))

    def _importers(self, path: str) -> list[Analysis]:
        folder = os.path.dirname(path)
        self._search(self._project_of(path), deep=True)
        for near in islice(folders_upward(folder), _FOLDERS_ABOVE + 1):
            self._search(near, deep=False)
        return self._mentions.importers(path, self._analyze_unless_left_out)

    def _analyze_unless_left_out(self, path: str) -> Analysis | None:
        """A draft that a search would pass over must not put errors on what it imports."""
        if path in self._named or not is_left_out(path, self._config_of(path)):
            return self._analyze(path)
        return None

    def _project_of(self, path: str) -> str:
        folder, working = os.path.dirname(path), self._reader.working_folder
        settings = os.path.dirname(self._config_of(path).path or "")
        for project in (settings, repository_of(folder), working):
            if project and path.startswith(os.path.join(project, "")):
                return project
        return folder

    def _search(self, folder: str, *, deep: bool) -> None:
        if (folder, deep) in self._searched:
            return
        self._searched.add((folder, deep))
        if deep:
            self._mentions.add(Search(folder, self._reader).paths)
        else:
            names = filter(is_source, self._reader.entries(folder))
            self._mentions.add(os.path.join(folder, name) for name in names)

    def _findings(self) -> Findings:
        analyses = {root: seen for views in self._views.values() for root, seen in views.items()}
        sources: dict[str, Source] = {}
        merged: dict[tuple[Span, Code, str], Diagnostic] = {}
        votes: Counter[tuple[Span, Code, str]] = Counter()
        selected = set()
        for root, analysis in analyses.items():
            sources |= analysis.sources
            config = self._config_of(root)
            for found in analysis.diagnostics:
                if root in self._views.get(found.span.path, ()):
                    key = (found.span, found.code, found.message)
                    merged.setdefault(key, found)
                    votes[key] += 1
                    if config.shows(found):
                        selected.add(merged[key])
        # A part of a library is unused only if none of its importers uses it.
        agreed = in_reading_order(
            found
            for key, found in merged.items()
            if found.code is not Code.UNUSED or votes[key] >= len(self._views[found.span.path])
        )
        shown = without_silenced(filter(selected.__contains__, agreed), sources)
        return Findings(shown, sources, in_reading_order(set(agreed).difference(shown)))


def _starts_in(analysis: Analysis, path: str) -> bool:
    """Whether an imported file may also be run by itself."""
    return any(entry.span.path == path for entry in analysis.facts.entries)


def _unknown_names(analysis: Analysis) -> set[Span]:
    return {found.span for found in analysis.diagnostics if found.code is Code.UNKNOWN_NAME}


def _completes(importer: Analysis, part: Analysis) -> bool:
    """Whether a file is only a part of the model that imports it, even if it has a simulation."""
    return part.is_library or bool(_unknown_names(part) - _unknown_names(importer))


def _unreadable(path: str, error: ReadError) -> Analysis:
    code = Code.TOO_LARGE if isinstance(error, TooLargeError) else Code.BAD_FILE
    found = Diagnostic(Severity.ERROR, code, Span(path, 0, 0), f"this file cannot be read: {error}")
    return Analysis(path, {path: Source(path, "")}, [found], Facts)
