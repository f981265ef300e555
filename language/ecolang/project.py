"""Which files of a project import which.

Only a language knows what its files import, and only after a whole analysis. So a cheap search
of the text says which files could import another, and an analysis of just those confirms it.
"""

import os
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache

from ecolang.core.identity import Identities
from ecolang.core.language import Analysis, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader, ReadError
from ecolang.languages import EXTENSIONS, language_of

FOLDERS_SEARCHED = 2_000
"""Bounds the search when the project turns out to be someone's whole home folder."""

_FOREIGN_FOLDERS = frozenset({"node_modules", "__pycache__", "site-packages"})
_ENVIRONMENT_MARKERS = frozenset({"pyvenv.cfg", "conda-meta/"})

# A file is named with a dot after its stem: `trees.josh` in an import, `site.rate` for a setting.
_BEFORE_A_DOT = re.compile(r"\b(\w++)[^\w.\n]{0,8}+\.")
_WORD = re.compile(r"\w+")

Analyzer = Callable[[str], Analysis | None]


def is_source(name: str) -> bool:
    """Whether a file met in a folder is in one of the languages. Hidden ones are editors' own."""
    return not name.startswith(".") and os.path.splitext(name)[1].lower() in EXTENSIONS


def is_foreign_folder(name: str, entries: Iterable[str]) -> bool:
    """Whether a folder is hidden, or holds installed software and not the user's models."""
    return (
        name.startswith(".")
        or name in _FOREIGN_FOLDERS
        or not _ENVIRONMENT_MARKERS.isdisjoint(entries)
    )


class Search:
    """The files in any of the languages under a folder, the shallowest first."""

    def __init__(
        self,
        top: str,
        reader: Reader,
        identities: Identities | None = None,
        most_folders: int = FOLDERS_SEARCHED,
    ) -> None:
        identities = identities or Identities()
        self.paths: list[str] = []
        entered: set[str] = set()
        queue = deque([top])
        while queue and len(entered) < most_folders:
            folder = queue.popleft()
            if identities.among(folder, entered):  # A link has led here before.
                continue
            entered.add(folder)
            entries = reader.entries(folder)
            if folder == top or not is_foreign_folder(os.path.basename(folder), entries):
                queue += (os.path.join(folder, name[:-1]) for name in entries if name[-1] == "/")
                self.paths += (os.path.join(folder, name) for name in entries if is_source(name))
        self.is_complete = not queue


class Mentions:
    """An index of which files may name which. It may say too much, but never too little."""

    def __init__(self, reader: Reader, identities: Identities | None = None) -> None:
        self._reader = reader
        self._identities = identities or Identities()
        self._indexed: set[str] = set()
        self._by_word: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, paths: Iterable[str]) -> None:
        for path in paths:
            if path not in self._indexed:
                self._indexed.add(path)
                self._identities.spellings(path)  # A link may give a file another name.
                with suppress(ReadError):
                    for word in set(_BEFORE_A_DOT.findall(_comparable(self._reader.text(path)))):
                        self._by_word[word].append(path)

    def of(self, path: str) -> list[str]:
        """The other files that may import this one."""
        spellings = self._identities.spellings(path)
        stems = (os.path.splitext(os.path.basename(each))[0] for each in spellings)
        words = [word for stem in stems for word in _WORD.findall(_comparable(stem))[-1:]]
        found = (other for word in words for other in self._by_word.get(word, ()))
        return [other for other in found if other not in spellings]

    def importers(self, path: str, analyze: Analyzer) -> list[Analysis]:
        """The analyses of the top-most files that import `path`, directly or not."""
        among = self._identities.among

        @cache
        def importing(candidate: str) -> Analysis | None:
            analysis = None if among(candidate, {path}) else analyze(candidate)
            return analysis if analysis and among(path, analysis.sources) else None

        found: list[Analysis] = []
        nearest = list(filter(importing, self.of(path)))
        # The farthest go next, so that the files in between need no analysis of their own.
        for candidate in (*nearest, *self._farthest_first(nearest)):
            if any(among(candidate, other.sources) for other in found):
                continue
            if analysis := importing(candidate):
                found = [other for other in found if not among(other.root, analysis.sources)]
                found.append(analysis)
        return sorted(found, key=lambda analysis: analysis.root)

    def _farthest_first(self, nearest: Iterable[str]) -> list[str]:
        """These files, and all that may import them, directly or not."""
        distances = dict.fromkeys(nearest, 0)
        queue = deque(distances)
        while queue:
            path = queue.popleft()
            for other in self.of(path):
                if other not in distances:
                    distances[other] = distances[path] + 1
                    queue.append(other)
        return sorted(distances, key=lambda path: -distances[path])


def importers(
    path: str, reader: Reader, folders: Sequence[str], options: Options | None = None
) -> list[str]:
    """The top-most files under `folders` that import `path`, or read it as their settings."""
    memo = Memo()

    def analyze(candidate: str) -> Analysis | None:
        language = language_of(candidate)
        try:
            return (
                language.analyze(candidate, reader, options or Options(), memo)
                if language
                else None
            )
        except ReadError:
            return None

    mentions = Mentions(reader)
    for folder in folders:
        mentions.add(Search(folder, reader).paths)
    return [analysis.root for analysis in mentions.importers(path, analyze)]


def _comparable(text: str) -> str:
    """Without the differences that a file system or a `file://` location may make to a name."""
    if re.search(r"%[0-9A-Fa-f]{2}", text):
        from urllib.parse import unquote

        text = f"{text}\n{unquote(text)}"
    if not text.isascii():
        import unicodedata

        text = unicodedata.normalize("NFC", text)
    return text.lower()
