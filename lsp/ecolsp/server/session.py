"""All that the server remembers, and the translation of places. Only the worker thread uses it."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from lsprotocol import types as lsp

from ecolang.core.diagnostics import Edit
from ecolang.core.reader import Reader, ReadError
from ecolang.core.source import LINE_BREAK, Source, Span
from ecolang.ide.outline import SymbolIndex
from ecolang.ide.view import View, view_of
from ecolang.ide.workspace import Workspace
from ecolang.josh.data.headers import TABLE_EXTENSIONS
from ecolang.josh.data.tables.table import SMALL_BYTES, decoded
from ecolang.languages import EXTENSIONS, language_named, language_of
from ecolsp.config import Config, ConfigError, config_for
from ecolsp.server import uris
from ecolsp.server.client import Client
from ecolsp.server.disk import WatchedDisk, identity
from ecolsp.server.positions import BYTE_ORDER_MARK, Lines
from ecolsp.server.preferences import Preferences
from ecolsp.shared.walk import is_left_out
from ecorun.job import RunResult


@dataclass
class Buffer:
    """What the protocol knows of an open file, beyond its text."""

    uri: str
    version: int
    has_mark: bool = False


class Session:
    def __init__(
        self, client: Client, folders: Sequence[str], reader: Reader, warn: Callable[[str], None]
    ) -> None:
        """`warn` shows a message to the user."""
        self.client = client
        self.disk = WatchedDisk(reader)
        self.preferences = Preferences()
        self.workspace = Workspace(
            self.disk,
            folders,
            lambda path: self.config(path).options,
            identify=identity,
            is_draft=lambda path: is_left_out(path, self.config(path)),
        )
        self.index = SymbolIndex(self.workspace)
        self.buffers: dict[str, Buffer] = {}
        self.runs: dict[str, RunResult] = {}
        """The last run of each file."""
        self.warn = warn
        self._warned: set[str] = set()
        self._paths: dict[str, str] = {}
        self._configs: dict[str, Config] = {}
        self._has_disk_news = False

    def open(self, document: lsp.TextDocumentItem) -> None:
        path = self.path(document.uri) or self._made_up_path(document.uri, document.language_id)
        language = language_of(path) or language_named(document.language_id)
        if language:
            self.look_at_disk()
            self._make_way(path, document.uri)
            self._paths[document.uri] = path
            self.buffers[path] = buffer = Buffer(document.uri, document.version)
            self.workspace.write(_source(path, buffer, document.text), language)

    def change(self, params: lsp.DidChangeTextDocumentParams) -> None:
        path = self.path(params.text_document.uri)
        if path not in self.buffers:
            return
        buffer = self.buffers[path]
        language, source = self.workspace.documents[path]
        for change in params.content_changes:
            text = change.text
            if isinstance(change, lsp.TextDocumentContentChangePartial):
                whole = Source(path, BYTE_ORDER_MARK + source.text) if buffer.has_mark else source
                _, start, end = Lines(whole, self.client.encoding).span(change.range)
                text = whole.text[:start] + text + whole.text[end:]
            source = _source(path, buffer, text)
        buffer.version = params.text_document.version
        self.workspace.write(source, language)

    def close(self, uri: str) -> None:
        path = self.path(uri)
        # The file may since have been opened again, by another spelling of its URI.
        is_superseded = uri in self._paths and self.uri(self._paths[uri]) != uri
        self._paths.pop(uri, None)
        if path in self.buffers and not is_superseded:
            del self.buffers[path]
            self.runs.pop(path, None)
            self.disk.forget(path)
            self.workspace.close(path)

    def _make_way(self, path: str, uri: str) -> None:
        """An untitled buffer that is saved under its made-up path must give that path up."""
        holder = self.buffers.get(path)
        if holder and holder.uri != uri and uris.path_of(holder.uri) is None:
            language, source = self.workspace.documents[path]
            moved = self._paths[holder.uri] = self._made_up_path(holder.uri, language.name)
            self.buffers[moved] = holder
            self.runs.pop(path, None)
            self.workspace.write(Source(moved, source.text), language)

    def change_settings(self, settings: object) -> None:
        self.preferences = self.preferences.with_settings(settings)

    def change_folders(self, event: lsp.WorkspaceFoldersChangeEvent) -> None:
        removed = paths_of(folder.uri for folder in event.removed)
        kept = [folder for folder in self.workspace.folders if folder not in removed]
        self.workspace.folders = kept + paths_of(folder.uri for folder in event.added)
        self.workspace.refresh()

    def change_files(self, changed: Iterable[str]) -> None:
        """The client's word beats the disk's own stamps, which can be coarse."""
        for path in paths_of(changed):
            self.disk.forget(path)
            self.disk.forget(os.path.dirname(path))
        self.look_at_disk()
        self.workspace.refresh()

    def look_at_disk(self) -> None:
        """Catches up with changes to closed files and to the settings."""
        before = self._configs
        self._configs = {folder: self._read_config(folder) for folder in before}
        if self.disk.has_changed() or self._configs != before:
            self.workspace.refresh()
            self._has_disk_news = True

    def take_disk_news(self) -> bool:
        """Whether the disk has changed since the last call."""
        self.look_at_disk()
        has_news, self._has_disk_news = self._has_disk_news, False
        return has_news

    def config(self, path: str) -> Config:
        folder = os.path.dirname(path)
        if folder not in self._configs:
            self._configs[folder] = self._read_config(folder)
        return self._configs[folder]

    def warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self.warn(message)

    def path(self, uri: str) -> str | None:
        return self._paths.get(uri) or uris.path_of(uri)

    def buffer(self, path: str) -> Buffer | None:
        """The buffer that holds a file, by whichever path it was opened."""
        return self.buffers.get(self.workspace.open_path(path) or path)

    def uri(self, path: str) -> str:
        """An open file keeps the client's own spelling."""
        buffer = self.buffer(path)
        return buffer.uri if buffer else uris.uri_of(path)

    def view(self, uri: str) -> View:
        """Raises ReadError."""
        path = self.path(uri)
        if path is None:
            raise ReadError("it is not open, and is not a file")
        return view_of(self.workspace, self.workspace.imported_path(path))

    def cursor(self, uri: str, position: lsp.Position) -> tuple[View, int]:
        view = self.view(uri)
        return view, self.lines(view.source).offset(position)

    def lines(self, source: Source) -> Lines:
        buffer = self.buffer(source.path)
        return Lines(source, self.client.encoding, has_mark=bool(buffer and buffer.has_mark))

    def source(self, path: str) -> Source:
        """A table gives only its beginning, and a file that is not text gives nothing."""
        try:
            if path.lower().endswith(TABLE_EXTENSIONS):
                beginning = self.workspace.reader_for(path).head(path, SMALL_BYTES)
                return Source(path, decoded(beginning.rpartition(b"\n")[0] or beginning))
            return view_of(self.workspace, path).source
        except ReadError:
            return Source(path, "")

    def range(self, span: Span) -> lsp.Range:
        return self.lines(self.source(span.path)).range(span)

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri(span.path), self.range(span))

    def text_edit(self, edit: Edit) -> lsp.TextEdit:
        newline = self.source(edit.span.path).newline
        return lsp.TextEdit(self.range(edit.span), LINE_BREAK.sub(newline, edit.text))

    def workspace_edit(self, edits: Iterable[Edit]) -> lsp.WorkspaceEdit:
        by_path = defaultdict(list)
        for edit in edits:
            by_path[edit.span.path].append(self.text_edit(edit))
        if not self.client.versioned_edits:
            return lsp.WorkspaceEdit({self.uri(path): each for path, each in by_path.items()})
        changes = []
        for path, each in by_path.items():
            version = buffer.version if (buffer := self.buffer(path)) else None
            document = lsp.OptionalVersionedTextDocumentIdentifier(self.uri(path), version)
            changes.append(lsp.TextDocumentEdit(document, each))
        return lsp.WorkspaceEdit(document_changes=changes)

    def _read_config(self, folder: str) -> Config:
        try:
            return config_for(folder)
        except ConfigError as error:
            self.warn_once(f"ecolsp uses its default settings until this is mended: {error}")
            return Config()

    def _made_up_path(self, uri: str, language_id: str) -> str:
        """For a buffer with no file. It lies in the workspace, so that its imports are found."""
        name = re.split(r"[/\\:]", unquote(uri.partition("?")[0]))[-1]
        stem, extension = os.path.splitext(re.sub(r"[^\w .-]", "_", name))
        if extension.lower() not in EXTENSIONS:
            named = (each for each, id in EXTENSIONS.items() if id == language_id)
            extension = next(named, "")
        folder = next(iter(self.workspace.folders), self.disk.working_folder)
        path = os.path.join(folder, f"{stem or 'Untitled'}{extension}")
        while path in self.buffers or os.path.lexists(path):
            path = f"{path.removesuffix(extension)}~{extension}"
        return path


def paths_of(folders: Iterable[str]) -> list[str]:
    return [path for uri in folders if (path := uris.path_of(uri))]


def _source(path: str, buffer: Buffer, text: str) -> Source:
    buffer.has_mark = text.startswith(BYTE_ORDER_MARK)
    return Source(path, text.removeprefix(BYTE_ORDER_MARK))
