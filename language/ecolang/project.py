"""Which files of a project import which.

Only a language knows what its files import, and only after a whole analysis. So a cheap search
of the text says which files could import another, and an analysis of just those confirms it.
"""

import os
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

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


def sources_under(folder: str, reader: Reader) -> Iterator[str]:
    """The files in any of the languages, the shallowest first."""
    queue = deque([folder])
    for _ in range(FOLDERS_SEARCHED):
        if not queue:
            return
        current = queue.popleft()
        entries = reader.entries(current)
        if current != folder and is_foreign_folder(os.path.basename(current), entries):
            continue
        queue.extend(os.path.join(current, name[:-1]) for name in entries if name.endswith("/"))
        yield from (os.path.join(current, name) for name in entries if is_source(name))


class Mentions:
    """An index of which files may name which. It may say too much, but never too little."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._indexed: set[str] = set()
        self._by_word: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, paths: Iterable[str]) -> None:
        for path in paths:
            if path not in self._indexed:
                self._indexed.add(path)
                with suppress(ReadError):
                    for word in set(_BEFORE_A_DOT.findall(_comparable(self._reader.text(path)))):
                        self._by_word[word].append(path)

    def of(self, path: str) -> list[str]:
        """The other files that may import this one."""
        stem = os.path.splitext(os.path.basename(path))[0]
        words = _WORD.findall(_comparable(stem))
        return (
            [other for other in self._by_word.get(words[-1], ()) if other != path] if words else []
        )

    def importers(self, path: str, analyze: Analyzer) -> list[Analysis]:
        """The analyses of the top-most files that import `path`, directly or not."""
        found: list[Analysis] = []
        seen = {path}
        queue = deque([path])
        while queue:
            for candidate in self.of(queue.popleft()):
                if candidate in seen:
                    continue
                seen.add(candidate)
                analysis = analyze(candidate)
                if analysis is None or path not in analysis.sources:
                    continue
                queue.append(candidate)
                if not any(candidate in other.sources for other in found):
                    found = [other for other in found if other.root not in analysis.sources]
                    found.append(analysis)
        return sorted(found, key=lambda analysis: analysis.root)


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
        mentions.add(sources_under(folder, reader))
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
