"""Sends each message of an initialized client to the right place."""

import asyncio
import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInternalError,
    JsonRpcInvalidParams,
)

from ecolang.core.reader import ReadError
from ecolang.josh.data.headers import DATA_EXTENSIONS
from ecolang.languages import EXTENSIONS
from ecolsp.config import FILE_NAMES
from ecolsp.server import commands, features, uris
from ecolsp.server.client import Client
from ecolsp.server.connection import Connection
from ecolsp.server.consent import with_consent
from ecolsp.server.features.changes import APPLY_EDIT, rename, use_data
from ecolsp.server.features.symbols import workspace_symbols
from ecolsp.server.publisher import Publisher
from ecolsp.server.runs.manager import Runs
from ecolsp.server.session import Session, paths_of
from ecolsp.server.worker import Worker
from ecolsp.shared.text import printable
from ecorun.reader import DataReader

log = logging.getLogger(__name__)

T = TypeVar("T")

COMMANDS = [
    "ecolsp.run",
    "ecolsp.why",
    "ecolsp.stop",
    "ecolsp.useData",
    APPLY_EDIT,
    *commands.QUERIES,
]
POLL_INTERVAL = 1.0
_SUFFIXES = ",".join(extension[1:] for extension in (*EXTENSIONS, ".json", *DATA_EXTENSIONS))
# Braces must not nest: VS Code would match nothing.
_WATCHED = (f"**/*.{{{_SUFFIXES}}}", f"**/{{{','.join(FILE_NAMES)}}}")


class Server:
    def __init__(self, connection: Connection, params: lsp.InitializeParams) -> None:
        self.client = Client.of(params.capabilities)
        self._connection = connection
        self._loop = asyncio.get_running_loop()
        session = Session(self.client, _folders(params), DataReader(), self._warn)
        session.preferences = session.preferences.updated(params.initialization_options)
        self._worker = Worker(session)
        self._publisher = Publisher(connection, self._worker, self.client)
        self.runs = Runs(connection, self._worker, self.client, self._publisher)
        self._deferred: dict[Callable[[], None], str] = {}
        """What starts each ambient request that is waiting, with the URI that it is about."""
        self._poller = asyncio.create_task(self._poll())

    def handlers(self) -> dict[str, Callable[[Any], Any]]:
        return {
            lsp.INITIALIZED: self._initialized,
            lsp.TEXT_DOCUMENT_DID_OPEN: self._did_open,
            lsp.TEXT_DOCUMENT_DID_CHANGE: self._did_change,
            lsp.TEXT_DOCUMENT_DID_CLOSE: self._did_close,
            lsp.TEXT_DOCUMENT_DID_SAVE: self._look_at_disk,
            lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._did_change_files,
            lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: self._did_change_folders,
            lsp.WORKSPACE_DID_CHANGE_CONFIGURATION: self._did_change_settings,
            lsp.TEXT_DOCUMENT_RENAME: self._rename,
            lsp.WORKSPACE_SYMBOL: self._search_symbols,
            lsp.WORKSPACE_EXECUTE_COMMAND: self._execute,
            lsp.WINDOW_WORK_DONE_PROGRESS_CANCEL: lambda params: self.runs.cancel_progress(
                params.token
            ),
            **{method: partial(self._asked, method) for method in features.ASKED},
            **{method: partial(self._ambient, method) for method in features.AMBIENT},
        }

    def _initialized(self, params: object) -> None:
        if self.client.watches_files:
            options = lsp.DidChangeWatchedFilesRegistrationOptions(
                [lsp.FileSystemWatcher(pattern) for pattern in _WATCHED]
            )
            watch = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            self._connection.send_request(
                lsp.CLIENT_REGISTER_CAPABILITY, lsp.RegistrationParams([watch])
            )

    def _did_open(self, params: lsp.DidOpenTextDocumentParams) -> None:
        self._update(lambda session: session.open(params.text_document), params.text_document.uri)

    def _did_change(self, params: lsp.DidChangeTextDocumentParams) -> None:
        self._update(lambda session: session.change(params), params.text_document.uri)

    def _did_close(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self._start_deferred(params.text_document.uri)
        self._update(lambda session: session.close(params.text_document.uri))

    def _did_change_folders(self, params: lsp.DidChangeWorkspaceFoldersParams) -> None:
        self._update(lambda session: session.change_folders(params.event))

    def _did_change_files(self, params: lsp.DidChangeWatchedFilesParams) -> None:
        self._update(lambda session: session.change_files(each.uri for each in params.changes))

    def _did_change_settings(self, params: lsp.DidChangeConfigurationParams) -> None:
        self._update(lambda session: session.change_settings(params.settings))

    def _update(self, change: Callable[[Session], object], edited: str | None = None) -> None:
        if edited:
            self._start_deferred(edited)
        self._worker.do(partial(_logged, change))
        self._publisher.schedule(edited)

    async def _look_at_disk(self, params: object = None) -> None:
        if await self._worker.do(partial(_logged, Session.take_disk_news)):
            self._publisher.schedule()

    async def _poll(self) -> None:
        while True:
            await self._publisher.idle()
            started = time.monotonic()
            await self._look_at_disk()
            # A huge or distant folder is looked at less often.
            await asyncio.sleep(min(30, max(POLL_INTERVAL, 20 * (time.monotonic() - started))))

    async def _asked(self, method: str, params: Any) -> object:
        return await self._submit(method, features.ASKED[method], params)

    async def _ambient(self, method: str, params: Any) -> object:
        """Lets the diagnostics go first, but still answers for the text that was asked about."""
        started: asyncio.Future[asyncio.Future[object]] = self._loop.create_future()

        def start() -> None:
            if not started.done():
                started.set_result(self._submit(method, features.AMBIENT[method], params))

        self._deferred[start] = params.text_document.uri
        lull = asyncio.create_task(self._publisher.lull())
        lull.add_done_callback(lambda _: start())
        try:
            return await (await started)
        finally:
            del self._deferred[start]
            lull.cancel()
            if not started.cancelled():
                started.result().cancel()

    def _start_deferred(self, uri: str) -> None:
        """Call before queueing a change to a text."""
        for start in [start for start, about in self._deferred.items() if about == uri]:
            start()

    async def _rename(self, params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
        propose = partial(self._submit, lsp.TEXT_DOCUMENT_RENAME, rename, params)
        return await with_consent(self._connection, self.client, propose)

    async def _search_symbols(self, params: lsp.WorkspaceSymbolParams) -> object:
        """Indexes one file at a time, so that other requests and a cancellation can cut in."""
        for path in await self._worker.do(lambda session: session.index.files()):
            await self._worker.do(partial(_logged, partial(_update_index, path)))
        return await self._submit(lsp.WORKSPACE_SYMBOL, workspace_symbols, params)

    async def _execute(self, params: lsp.ExecuteCommandParams) -> object:
        argument = commands.Argument(params.command, params.arguments)
        if params.command == APPLY_EDIT and params.arguments:
            edit = self._connection.workspace_edit(params.arguments[0])
            self._connection.send_request(
                lsp.WORKSPACE_APPLY_EDIT, lsp.ApplyWorkspaceEditParams(edit)
            )
            return None
        if params.command == "ecolsp.useData":
            settings = await self._submit(params.command, use_data, argument)
            self._publisher.schedule()
            return settings
        if params.command == "ecolsp.run":
            return await self.runs.run(argument, params.work_done_token)
        if params.command == "ecolsp.why":
            return await self.runs.why(argument)
        if params.command == "ecolsp.stop":
            await self.runs.stop(argument.optional("uri", str))
            return None
        if params.command not in commands.QUERIES:
            raise JsonRpcInvalidParams(f"There is no command `{params.command}`.")
        return await self._submit(params.command, commands.QUERIES[params.command], argument) or []

    def _submit(
        self, name: str, handler: Callable[[Session, Any], T], params: Any
    ) -> asyncio.Future[T | None]:
        return self._worker.do(partial(_answer, name, handler, params))

    def _warn(self, message: str) -> None:
        """Called on the worker's thread."""
        params = lsp.ShowMessageParams(lsp.MessageType.Warning, printable(message))
        self._loop.call_soon_threadsafe(self._connection.notify, lsp.WINDOW_SHOW_MESSAGE, params)


def _answer(
    name: str, handler: Callable[[Session, Any], T], params: Any, session: Session
) -> T | None:
    """A file that cannot be read has nothing to offer, which is no error."""
    started = time.perf_counter()
    try:
        return handler(session, params)
    except ReadError:
        return None
    except JsonRpcException:
        raise
    except Exception as error:
        log.exception("%s failed.", name)
        raise JsonRpcInternalError(f"ecolsp met a fault of its own: {error!r}") from error
    finally:
        log.info("%s took %.0f ms.", name, 1000 * (time.perf_counter() - started))


def _update_index(path: str, session: Session) -> None:
    session.index.update(path)


def _logged(job: Callable[[Session], T], session: Session) -> T | None:
    try:
        return job(session)
    except Exception:
        log.exception("A notification could not be handled.")
        return None


def _folders(params: lsp.InitializeParams) -> list[str]:
    if params.workspace_folders:
        return paths_of(folder.uri for folder in params.workspace_folders)
    root = params.root_uri or (params.root_path and uris.uri_of(params.root_path))
    return paths_of([root] if root else [])
