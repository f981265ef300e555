"""Reads a model and its imports, in the order in which their text takes effect."""

import os
from collections.abc import Iterator

from ecolang.core import limits
from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.facts import Link
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader, ReadError, TooLargeError
from ecolang.core.source import Source, Span
from ecolang.core.suggest import misspelt
from ecolang.josh.locations import candidates, path_of, scheme_of
from ecolang.josh.syntax.parser import parse
from ecolang.josh.syntax.tree import ConfigImport, File, Import, Stanza

Item = Stanza | Import | ConfigImport


class Files:
    """Every file that an analysis has read or looked for."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.sources: dict[str, Source] = {}
        self.sought: set[str] = set()
        self.links: list[Link] = []
        self.diagnostics: list[Diagnostic] = []
        self._urls: dict[str, str] = {}

    def first(self, paths: list[str]) -> str | None:
        self.sought.update(paths)
        return next(filter(self.reader.is_file, paths), None)

    def find(self, location: str, named_at: Span) -> str | None:
        """The file that a location in a model names."""
        path = self.first(candidates(location, named_at.path, self.reader.working_folder))
        if path:
            self.links.append(Link(named_at, path))
        return path

    def download(self, url: str, span: Span, severity: Severity) -> str | None:
        """The kept copy of a file on the web. Without one, it reports why."""
        try:
            path = self.reader.kept_copy(url)
        except ReadError as error:
            self.diagnostics.append(unreadable(url, span, error))
            return None
        if path is None:
            message = "this file is on the web, and has not been downloaded"
            advice = "`ecolsp run --allow-network` fetches it once, and keeps it for checks too"
            self.diagnostics.append(
                Diagnostic(severity, Code.MISSING_FILE, span, message, help=advice)
            )
            return None
        self._urls[path] = url
        self.links.append(Link(span, path))
        return path

    def url_of(self, location: str, named_in: str) -> str | None:
        """What a file from the web names by a relative path is on the web too."""
        if scheme_of(location) in ("https", "http"):
            return location
        if named_in in self._urls and scheme_of(location) == "file":
            from urllib.parse import urljoin

            return urljoin(self._urls[named_in], path_of(location))
        return None

    def read(self, path: str) -> Source:
        if path not in self.sources:
            self.sources[path] = Source(path, self.reader.text(path))
        return self.sources[path]

    def missing(self, location: str, span: Span, severity: Severity, advice: str) -> Diagnostic:
        name = os.path.basename(path_of(location))
        folder = os.path.dirname(candidates(location, span.path, self.reader.working_folder)[0])
        written = self.sources[span.path].text[span.start : span.end]
        return misspelt(
            span._replace(start=span.end - len(name)) if written.endswith(name) else span,
            name,
            f"cannot find the file `{path_of(location)}`",
            self.reader.entries(folder) if written.endswith(name) else (),
            otherwise=advice,
            code=Code.MISSING_FILE,
            severity=severity,
        )


def unreadable(path: str, span: Span, error: ReadError) -> Diagnostic:
    code = Code.TOO_LARGE if isinstance(error, TooLargeError) else Code.BAD_FILE
    message = f"cannot read `{os.path.basename(path)}`: {error}"
    return Diagnostic(Severity.ERROR, code, span, message)


class Loaded:
    """The stanzas of a model, with each import replaced by what it imports."""

    def __init__(self, root: str, files: Files, memo: Memo) -> None:
        self.trees: dict[str, File] = {}
        self.stanzas: list[tuple[str, Stanza]] = []
        self.configs: list[tuple[str, ConfigImport]] = []
        self.incomplete = False
        """Part of the model could not be read, so any name may be defined there."""
        self._files = files
        self._memo = memo
        self._entered: dict[str, Span | None] = {root: None}
        stack = [(root, self._open(root))]
        while stack:
            path, items = stack[-1]
            match next(items, None):
                case None:
                    del self._entered[stack.pop()[0]]
                case Stanza() as stanza:
                    self.stanzas.append((path, stanza))
                case ConfigImport() as config:
                    self.configs.append((path, config))
                case Import(location=word):
                    stack.extend(self._follow(word.text, Span(path, word.start, word.end)))

    def _open(self, path: str) -> Iterator[Item]:
        tree = self.trees[path] = parse(self._files.read(path), self._memo)
        self._files.diagnostics.extend(tree.diagnostics)
        self.incomplete |= tree.damaged
        return iter(tree.items)

    def _follow(self, location: str, span: Span) -> Iterator[tuple[str, Iterator[Item]]]:
        if (path := self._locate(location, span)) is None:
            self.incomplete = True
        elif path in self._entered:
            self._files.diagnostics.append(self._cycle(path, span))
        elif len(self.trees) > limits.IMPORTS:
            message = f"a model may import at most {limits.IMPORTS:,} files"
            self._fail(Diagnostic(Severity.ERROR, Code.TOO_LARGE, span, message))
        elif path not in self.trees:
            try:
                items = self._open(path)
            except ReadError as error:
                self._fail(unreadable(path, span, error))
            else:
                self._entered[path] = span
                yield path, items

    def _locate(self, location: str, span: Span) -> str | None:
        if url := self._files.url_of(location, span.path):
            return self._files.download(url, span, Severity.ERROR)
        if scheme_of(location) != "file":
            message = "a file can be imported from this computer, or from `https://`"
            self._fail(Diagnostic(Severity.ERROR, Code.MISSING_FILE, span, message))
            return None
        if (path := self._files.find(location, span)) is None:
            advice = "the path is relative to the file that holds the `import`"
            self._fail(self._files.missing(location, span, Severity.ERROR, advice))
        return path

    def _fail(self, diagnostic: Diagnostic) -> None:
        self._files.diagnostics.append(diagnostic)
        self.incomplete = True

    def _cycle(self, path: str, closing: Span) -> Diagnostic:
        chain = list(self._entered)
        loop = chain[chain.index(path) :]
        names = [os.path.basename(each) for each in (*loop, path)]
        spans = [*(span for each in loop[1:] if (span := self._entered[each])), closing]
        links = [
            Label(span, f"`{importer}` imports `{imported}` here")
            for span, importer, imported in zip(spans, names, names[1:], strict=False)
        ]
        # On the first link, which is in the file that was asked about or nearest to it.
        return Diagnostic(
            Severity.ERROR,
            Code.IMPORT_CYCLE,
            spans[0],
            f"these files import each other in a loop: {' → '.join(names)}",
            related=tuple(links[1:]),
            help="move what they share into a third file, and import that",
        )
