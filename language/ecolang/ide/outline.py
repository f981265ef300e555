"""The definitions of a file as a tree, and the search through those of a workspace."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ecolang.core.facts import Facts, Role, Symbol, SymbolKind
from ecolang.core.reader import ReadError
from ecolang.core.source import Source, Span
from ecolang.ide.view import View
from ecolang.ide.workspace import Workspace

MOST_MATCHES = 1000
_LOCAL = (SymbolKind.CONSTANT, SymbolKind.VARIABLE)
_CODE = (SymbolKind.FUNCTION, SymbolKind.ATTRIBUTE)


@dataclass
class Item:
    symbol: Symbol
    span: Span
    extent: Span
    children: list["Item"] = field(default_factory=list)


class Match(NamedTuple):
    symbol: Symbol
    container: str
    span: Span
    source: Source


def outline(view: View) -> list[Item]:
    return _tree(view.facts, view.path)


def _tree(facts: Facts, path: str) -> list[Item]:
    defined = {
        (found.span, found.symbol): Item(facts.symbols[found.symbol], found.span, found.extent)
        for found in facts.references
        if found.role is Role.DEFINE
        and found.span.path == path
        and found.extent
        and found.extent.contains(found.span)
        and found.symbol in facts.symbols
    }
    top: list[Item] = []
    around: list[Item] = []
    for item in sorted(defined.values(), key=lambda each: (each.extent.start, -each.extent.end)):
        while around and not _holds(around[-1], item):
            around.pop()
        if not _is_worth_listing(item, around):
            continue
        siblings = around[-1].children if around else top
        if siblings and siblings[-1].symbol.id == item.symbol.id:
            # Neighbouring handlers of one attribute make one entry.
            end = max(item.extent.end, siblings[-1].extent.end)
            siblings[-1].extent = siblings[-1].extent._replace(end=end)
        else:
            siblings.append(item)
        around.append(siblings[-1])
    return top


def _holds(outer: Item, inner: Item) -> bool:
    return outer.extent.contains(inner.extent) and outer.extent != inner.extent


def _is_worth_listing(item: Item, around: list[Item]) -> bool:
    is_local = item.symbol.kind in _LOCAL and any(each.symbol.kind in _CODE for each in around)
    return (
        bool(item.symbol.name.strip()) and not is_local and item.symbol.kind != SymbolKind.PARAMETER
    )


def flattened(items: Iterable[Item], container: str = "") -> Iterator[tuple[Item, str]]:
    """Each item, with the name of the one that holds it."""
    for item in items:
        yield item, container
        yield from flattened(item.children, item.symbol.name)


class SymbolIndex:
    """The definitions in every file of a workspace. It keeps no analysis of a closed file."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._files: dict[str, tuple[str, list[Match]]] = {}

    def files(self) -> list[str]:
        """The files to `update` before a search. The index forgets all others."""
        paths = self._workspace.files()
        self._files = {path: self._files[path] for path in paths if path in self._files}
        return paths

    def update(self, path: str) -> None:
        """Indexes one file, so that other work can go on between one file and the next."""
        try:
            self._files[path] = self._indexed(path)
        except ReadError:
            self._files.pop(path, None)

    def search(self, query: str) -> list[Match]:
        """Those whose name holds the letters of the query in order, the closest first."""
        query = query.strip().lower()
        found = [
            (rank, match)
            for _, matches in self._files.values()
            for match in matches
            if (rank := _rank(query, match)) is not None
        ]
        found.sort(key=lambda pair: (pair[0], pair[1].symbol.name, pair[1].span))
        return [match for _, match in found[:MOST_MATCHES]]

    def _indexed(self, path: str) -> tuple[str, list[Match]]:
        text = self._workspace.reader_for(path).text(path)
        if path in self._files and self._files[path][0] == text:
            return self._files[path]
        analysis = self._workspace.glance(path)
        source = analysis.sources[path]
        items = flattened(_tree(analysis.facts, path))
        return text, [Match(item.symbol, container, item.span, source) for item, container in items]


def _rank(query: str, match: Match) -> int | None:
    name = match.symbol.name.lower()
    letters = iter(f"{match.container.lower()}.{name}" if "." in query else name)
    if not all(letter in letters for letter in query):
        return None
    return 0 if name == query else 1 if name.startswith(query) else 2 if query in name else 3
