"""The life of the server's process, from its first message to its exit status."""

import asyncio
import gc
import logging
import os
import signal
import sys
import threading
from contextlib import suppress
from importlib.metadata import version
from typing import BinaryIO, NoReturn

from lsprotocol import types as lsp
from pygls.io_ import StdinAsyncReader, StdoutWriter
from pygls.server import JsonRPCServer

from ecolsp.server import features
from ecolsp.server.connection import Connection, tolerant_converter
from ecolsp.server.processes import is_alive
from ecolsp.server.server import COMMANDS, Server
from ecolsp.shared.streams import claim_standard_streams

log = logging.getLogger(__name__)

_WATCH_INTERVAL = 1.0
_STACK_BYTES = 32 * 2**20


def serve(editor: int | None, *, verbose: bool = False) -> NoReturn:
    """`editor` is the id of a process that the server must not outlive."""
    incoming, outgoing = claim_standard_streams()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("ecolsp").setLevel(logging.INFO if verbose else logging.WARNING)
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # It logs every refusal as a crash.
    threading.stack_size(_STACK_BYTES)
    # An analysis makes many objects and few cycles. Sweeping them often would double its time.
    gc.freeze()
    gc.set_threshold(200_000, 20, 20)
    status = asyncio.new_event_loop().run_until_complete(App(editor).run(incoming, outgoing))
    sys.stderr.flush()
    os._exit(status)  # Threads that are reading stdin or analysing cannot be joined.


class App(JsonRPCServer):
    protocol: Connection

    def __init__(self, editor: int | None) -> None:
        super().__init__(Connection, tolerant_converter)
        self._editors: set[int] = set()
        self._follow(editor)
        self._initialized: Server | None = None
        self._leave = asyncio.Event()
        self.protocol.fm.features.update(
            {lsp.INITIALIZE: self._initialize, lsp.SHUTDOWN: self._shut_down, lsp.EXIT: self._exit}
        )

    async def run(self, incoming: BinaryIO, outgoing: BinaryIO) -> int:
        """Until `exit`, the end of the input, a signal, or the death of the editor."""
        self.protocol.set_writer(StdoutWriter(outgoing))
        loop = asyncio.get_running_loop()
        for number in (signal.SIGINT, signal.SIGTERM):
            # Windows has no `loop.add_signal_handler`.
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(self._leave.set))
        reader = StdinAsyncReader(incoming, self.thread_pool)
        reading = self.protocol.listen(reader)
        tasks = list(
            map(asyncio.ensure_future, (reading, self._leave.wait(), self._watch_editor()))
        )
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        if self._initialized:
            with suppress(TimeoutError):  # A child also ends by itself, once this process has.
                await asyncio.wait_for(self._initialized.runs.stop(), 3)
        return 0 if self.protocol.is_shut_down else 1

    def report_server_error(self, error: Exception, source: object) -> None:
        log.info("%s", error)

    def _initialize(self, params: lsp.InitializeParams) -> lsp.InitializeResult:
        self._follow(params.process_id)
        server = self._initialized = Server(self.protocol, params)
        self.protocol.fm.features.update(server.handlers())
        self.protocol.is_initialized = True
        capabilities = features.capabilities(server.client, COMMANDS)
        return lsp.InitializeResult(capabilities, lsp.ServerInfo("ecolsp", version("ecolsp")))

    async def _shut_down(self, params: None) -> None:
        self.protocol.is_shut_down = True
        if self._initialized:
            await self._initialized.runs.stop()

    def _exit(self, params: None) -> None:
        self._leave.set()

    def _follow(self, editor: int | None) -> None:
        """An id that is not alive even now belongs to another machine or container."""
        if editor and editor > 0 and is_alive(editor):
            self._editors.add(editor)

    async def _watch_editor(self) -> None:
        while all(map(is_alive, self._editors)):
            await asyncio.sleep(_WATCH_INTERVAL)
