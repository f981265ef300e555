"""The files of a project as an editor holds them, and the analyses that are still current."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from ecolang.core.diagnostics import Code
from ecolang.core.language import Analysis, Language, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader, ReadError
from ecolang.core.source import Source, Span
from ecolang.ide.overlay import Overlay
from ecolang.ide.view import View
from ecolang.languages import language_of
from ecolang.project import Mentions, is_source, sources_under


class Document(NamedTuple):
    language: Language
    source: Source


class Workspace:
    """Analyses on demand, and forgets an analysis when anything that it read changes.

    Each method that takes a path raises ReadError if that file is closed and cannot be read.
    """

    def __init__(
        self,
        disk: Reader,
        folders: Sequence[str] = (),
        options_for: Callable[[str], Options] = lambda path: Options(),
    ) -> None:
        self.folders = list(folders)
        self.documents: dict[str, Document] = {}
        self._disk = disk
        self._options_for = options_for
        self._analyses: dict[str, Analysis] = {}
        self._memos: dict[str, Memo] = {}
        self._views: dict[str, View] = {}
        self._mentions = _Mentions(disk, self.documents)

    def write(self, source: Source, language: Language) -> None:
        """Opens a file, or gives an open one a new text."""
        is_new = source.path not in self.documents
        self.documents[source.path] = Document(language, source)
        if is_new and not self._disk.is_file(source.path):
            self.refresh()  # A search of its folder may now find it.
        self._outdate(source.path)

    def close(self, path: str) -> None:
        self.documents.pop(path, None)
        self._mentions = _Mentions(self._disk, self.documents)
        self._outdate(path)
        for root, analysis in list(self._analyses.items()):
            if self.documents.keys().isdisjoint(analysis.sources):
                del self._analyses[root]
        kept = self._analyses.keys() | self.documents.keys()
        self._memos = {root: memo for root, memo in self._memos.items() if root in kept}

    def refresh(self) -> None:
        """Call when the disk, the folders or the options have changed."""
        self._analyses.clear()
        self._views.clear()
        self._mentions = _Mentions(self._disk, self.documents)

    def view(self, path: str) -> View:
        if path not in self._views:
            opened = self.documents.get(path)
            source = opened.source if opened else Source(path, self._disk.text(path))
            self._views[path] = View(self, self.language_of(path), source)
        return self._views[path]

    def language_of(self, path: str) -> Language:
        """An imported file with a strange extension is in the language of its importer."""
        if path in self.documents:
            return self.documents[path].language
        roots = (root for root, analysis in self._analyses.items() if path in analysis.sources)
        language = language_of(path) or next(map(self.language_of, roots), None)
        if language is None:
            raise ReadError("it is in none of the languages")
        return language

    def analysis(self, root: str) -> Analysis:
        """The program that starts at this file."""
        if root not in self._analyses:
            self._memos.setdefault(root, Memo()).sweep()
            self._analyses[root] = self.trial(root, {})
        return self._analyses[root]

    def trial(self, root: str, texts: Mapping[str, str]) -> Analysis:
        """The program as it would be with these texts. It is not kept."""
        memo = self._memos.get(root) or Memo()
        reader = self.reader_for(root, texts)
        return self.language_of(root).analyze(root, reader, self._options_for(root), memo)

    def glance(self, root: str) -> Analysis:
        """As `analysis`, but it keeps nothing new."""
        return self._analyses.get(root) or self.trial(root, {})

    def contexts(self, path: str) -> list[Analysis]:
        """The programs that give a file its meaning: those that it is a part of, else its own."""
        own = self.analysis(path)
        if own.is_library:
            return self._importers(path) or [own]
        unknown = _unknown_names(own)
        importers = self._importers(path) if unknown else []
        return [each for each in importers if unknown - _unknown_names(each)] or [own]

    def programs_with(self, path: str) -> list[Analysis]:
        """Every program that would feel a change to a file."""
        programs = (*self.contexts(path), *self._importers(path))
        return list({analysis.root: analysis for analysis in programs}.values())

    def files(self) -> list[str]:
        """Those that are open, and those in any of the languages under the folders."""
        closed = (path for folder in self.folders for path in sources_under(folder, self._disk))
        return list(dict.fromkeys([*self.documents, *closed]))

    def texts(self) -> dict[str, str]:
        return {path: opened.source.text for path, opened in self.documents.items()}

    def working_folder(self, path: str) -> str:
        """The innermost of the folders that holds a file, else the file's own."""
        holding = (each for each in self.folders if path.startswith(os.path.join(each, "")))
        return max(holding, key=len, default=os.path.dirname(path))

    def reader_for(self, path: str, texts: Mapping[str, str] | None = None) -> Reader:
        return Overlay(self._disk, {**self.texts(), **(texts or {})}, self.working_folder(path))

    def _outdate(self, path: str) -> None:
        self._views.clear()
        for root, analysis in list(self._analyses.items()):
            if path in analysis.sources or path in analysis.dependencies:
                del self._analyses[root]

    def _importers(self, path: str) -> list[Analysis]:
        """The open ones first."""
        for folder in sorted({*self.folders, self.working_folder(path)} - self._mentions.folders):
            self._mentions.add(sources_under(folder, self._disk))
            self._mentions.folders.add(folder)
            if folder not in self.folders:  # A lone `lib/trees.josh` may be imported from above.
                above = os.path.dirname(folder)
                names = filter(is_source, self._disk.entries(above))
                self._mentions.add(os.path.join(above, name) for name in names)
        found = self._mentions.importers(path, self._analysis_if_readable)
        return sorted(found, key=lambda analysis: analysis.root not in self.documents)

    def _analysis_if_readable(self, root: str) -> Analysis | None:
        try:
            return self.analysis(root)
        except ReadError:
            return None


class _Mentions(Mentions):
    """The index is of the disk, so any open file may also import any other."""

    def __init__(self, disk: Reader, documents: Collection[str]) -> None:
        super().__init__(disk)
        self.folders: set[str] = set()
        self._documents = documents

    def of(self, path: str) -> list[str]:
        return [*super().of(path), *self._documents]


def _unknown_names(analysis: Analysis) -> set[Span]:
    return {found.span for found in analysis.diagnostics if found.code is Code.UNKNOWN_NAME}
