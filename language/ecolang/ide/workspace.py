"""The files of a project as an editor holds them, and the analyses that are still current."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from ecolang.core.diagnostics import Code
from ecolang.core.identity import Identify, Identities
from ecolang.core.language import Analysis, Language, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader, ReadError
from ecolang.core.source import Source, Span
from ecolang.ide.overlay import Overlay
from ecolang.languages import language_of
from ecolang.project import FOLDERS_SEARCHED, Mentions, Search, is_source

FOLDERS_SEARCHED_TO_RENAME = 100_000
"""A rename can take its time, since an importer that it missed would be left broken."""


class Document(NamedTuple):
    language: Language
    source: Source


class Workspace:
    """Analyses on demand, and forgets an analysis when anything that it read changes.

    A file may be open by one path and imported by another. Each analysis keeps the paths as its
    model spells them, as `ecolsp check` does, and `identities` joins them.

    Each method that takes a path raises ReadError if that file is closed and cannot be read.
    """

    def __init__(
        self,
        disk: Reader,
        folders: Sequence[str] = (),
        options_for: Callable[[str], Options] = lambda path: Options(),
        *,
        identify: Identify = str,
        is_draft: Callable[[str], bool] = lambda path: False,
    ) -> None:
        """While it is closed, a file for which `is_draft` holds gives no meaning to its imports."""
        self.folders = list(folders)
        self.documents: dict[str, Document] = {}
        self.identities = Identities(identify)
        self.derived = Memo()
        """Work that stands until anything changes."""
        self._disk = disk
        self._options_for = options_for
        self._identify = identify
        self._is_draft = is_draft
        self._analyses: dict[str, Analysis] = {}
        self._memos: dict[str, Memo] = {}
        self._mentions = _Mentions(disk, self.identities, self.documents)

    def write(self, source: Source, language: Language) -> None:
        """Opens a file, or gives an open one a new text."""
        is_new = source.path not in self.documents
        self.documents[source.path] = Document(language, source)
        if is_new and not self._disk.is_file(source.path):
            self.refresh()  # A search of its folder may now find it.
        self._outdate(source.path)

    def close(self, path: str) -> None:
        self.documents.pop(path, None)
        self._mentions = _Mentions(self._disk, self.identities, self.documents)
        self._outdate(path)
        for root, analysis in list(self._analyses.items()):
            if not any(map(self.open_path, analysis.sources)):
                del self._analyses[root]
        kept = self._analyses.keys() | self.documents.keys()
        self._memos = {root: memo for root, memo in self._memos.items() if root in kept}

    def refresh(self) -> None:
        """Call when the disk, the folders or the options have changed."""
        self._analyses.clear()
        self.derived = Memo()
        self.identities = Identities(self._identify)
        for path in self.documents:
            self.identities.spellings(path)
        self._mentions = _Mentions(self._disk, self.identities, self.documents)

    def open_path(self, path: str) -> str | None:
        """The path by which this file is open, if it is."""
        return self.identities.among(path, self.documents)

    def document(self, path: str) -> Document:
        """The text of a file, open or closed, under the path that was asked for."""
        if path in self.documents:
            return self.documents[path]
        opened = self.open_path(path)
        text = self.documents[opened].source.text if opened else self._disk.text(path)
        return Document(self.language_of(path), Source(path, text))

    def language_of(self, path: str) -> Language:
        """An imported file with a strange extension is in the language of its importer."""
        if opened := self.open_path(path):
            return self.documents[opened].language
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
        """The programs that give a file its meaning, among those that know it by this path."""
        found = [each for each in self._contexts(path) if path in each.sources]
        return found or [self.analysis(path)]

    def imported_path(self, path: str) -> str:
        """The path by which the programs that give a file its meaning know it."""
        contexts = self._contexts(path)
        if any(path in each.sources for each in contexts):
            return path
        return self.identities.among(path, contexts[0].sources) or path

    def programs_with(self, path: str) -> list[Analysis]:
        """Every program that would feel a change to a file."""
        programs = (*self._contexts(path), *self._importers(path, with_drafts=True))
        return list({analysis.root: analysis for analysis in programs}.values())

    def search_for_importers(self, path: str) -> bool:
        """Searches farther than there is time for while typing. False if folders are still left."""
        self.derived = Memo()
        return self._index(path, FOLDERS_SEARCHED_TO_RENAME)

    def files(self) -> list[str]:
        """Those that are open, and those in any of the languages under the folders, each once."""
        searches = (Search(folder, self._disk, self.identities) for folder in self.folders)
        paths = [*self.documents, *(path for search in searches for path in search.paths)]
        return list(dict.fromkeys(map(self.preferred_path, paths)))

    def preferred_path(self, path: str) -> str:
        """The one path by which to show a file to the user."""
        return self.open_path(path) or self.identities.spellings(path)[0]

    def texts(self) -> dict[str, str]:
        """The open texts, under every path by which they are known."""
        paths = (each for path in self.documents for each in self.identities.spellings(path))
        return {path: self.document(path).source.text for path in paths}

    def working_folder(self, path: str) -> str:
        """The innermost of the folders that holds a file, else the file's own."""
        holding = (each for each in self.folders if path.startswith(os.path.join(each, "")))
        return max(holding, key=len, default=os.path.dirname(path))

    def reader_for(self, path: str, texts: Mapping[str, str] | None = None) -> Reader:
        all_texts = {**self.texts(), **(texts or {})}
        return Overlay(self._disk, all_texts, self.working_folder(path), self.identities)

    def _outdate(self, path: str) -> None:
        self.derived = Memo()
        spellings = self.identities.spellings(path)
        for root, analysis in list(self._analyses.items()):
            if any(each in analysis.sources or each in analysis.dependencies for each in spellings):
                del self._analyses[root]

    def _contexts(self, path: str) -> list[Analysis]:
        """The programs that a file is a part of, else its own."""

        def search() -> list[Analysis]:
            own = self.analysis(path)
            if own.is_library:
                return self._importers(path) or [own]
            unknown = self._unknown_names(own)
            importers = self._importers(path) if unknown else []
            return [each for each in importers if unknown - self._unknown_names(each)] or [own]

        return self.derived.get(("contexts", path), search)

    def _unknown_names(self, analysis: Analysis) -> set[Span]:
        spans = (found.span for found in analysis.diagnostics if found.code is Code.UNKNOWN_NAME)
        return {span._replace(path=self.preferred_path(span.path)) for span in spans}

    def _importers(self, path: str, *, with_drafts: bool = False) -> list[Analysis]:
        """The open ones first."""

        def analyze(root: str) -> Analysis | None:
            is_wanted = with_drafts or self.open_path(root) or not self._is_draft(root)
            try:
                return self.analysis(root) if is_wanted else None
            except ReadError:
                return None

        self._index(path, FOLDERS_SEARCHED)
        found = self._mentions.importers(path, analyze)
        return sorted(found, key=lambda analysis: analysis.root not in self.documents)

    def _index(self, path: str, most_folders: int) -> bool:
        """Indexes the files that could import this one. False if there are too many folders."""
        folders, searches = (
            sorted({*self.folders, self.working_folder(path)}),
            self._mentions.searches,
        )
        for folder in folders:
            if (folder, most_folders) not in searches:
                search = Search(folder, self._disk, self.identities, most_folders)
                searches[folder, most_folders] = search
                self._mentions.add(search.paths)
            if folder not in self.folders:  # A lone `lib/trees.josh` may be imported from above.
                above = os.path.dirname(folder)
                names = filter(is_source, self._disk.entries(above))
                self._mentions.add(os.path.join(above, name) for name in names)
        return all(searches[folder, most_folders].is_complete for folder in folders)


class _Mentions(Mentions):
    """The index is of the disk, so any open file may also import any other."""

    def __init__(self, disk: Reader, identities: Identities, documents: Collection[str]) -> None:
        super().__init__(disk, identities)
        self.searches: dict[tuple[str, int], Search] = {}
        self._documents = documents

    def of(self, path: str) -> list[str]:
        return [*super().of(path), *self._documents]
