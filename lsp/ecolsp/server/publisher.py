"""Decides when diagnostics are worked out, and sends those that have changed."""

import asyncio
import logging
import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from lsprotocol import types as lsp

from ecolang.core.language import Analysis
from ecolsp.server import diagnostics
from ecolsp.server.client import Client
from ecolsp.server.connection import Connection
from ecolsp.server.session import Session
from ecolsp.server.worker import Worker

log = logging.getLogger(__name__)

DEBOUNCE = 0.01
"""Seconds. It can be short, since keystrokes that come during a check are checked together."""
_LONGEST_LULL = 0.4


class _Report(NamedTuple):
    uri: str
    version: int | None
    """None for a closed file."""
    found: list[lsp.Diagnostic]


class Publisher:
    def __init__(self, connection: Connection, worker: Worker, client: Client) -> None:
        self._connection = connection
        self._worker = worker
        self._client = client
        self._task: asyncio.Task[None] | None = None
        self._last: dict[str, _Report] = {}
        self._pushed: set[str] = set()
        self._causes: set[str | None] = set()
        self._busy_until = 0.0
        self._idle = asyncio.Event()
        self._idle.set()

    def schedule(self, edited: str | None = None) -> None:
        """Drops the pass in hand, which is stale. `edited` is the URI that was typed in."""
        if self._task:
            self._task.cancel()
        self._causes.add(edited)
        self._idle.clear()
        self._task = asyncio.create_task(self._run(edited))

    async def idle(self) -> None:
        """Returns once the diagnostics are up to date."""
        await self._idle.wait()

    async def lull(self) -> None:
        """Like `idle`, with a pause for the next key that is longer when checks are slow."""
        await self.idle()
        await asyncio.sleep(self._busy_until - time.monotonic())

    async def _run(self, edited: str | None) -> None:
        await asyncio.sleep(DEBOUNCE)
        started = time.monotonic()
        try:
            await self._pass(edited)
        except Exception:
            log.exception("Publishing diagnostics failed.")
        ended = time.monotonic()
        self._busy_until = ended + min(_LONGEST_LULL, 2 * (ended - started))
        self._causes.clear()
        self._idle.set()

    async def _pass(self, edited: str | None) -> None:
        """One file at a time, the edited one first, so that a keystroke can cut in."""
        programs: list[Analysis] = []
        seen = set()
        for path in await self._worker.do(partial(_open_files, first=edited)):
            report, found_in = await self._worker.do(partial(_of_open_file, path=path))
            programs += found_in
            seen.add(report.uri)
            self._send(report)
        for report in await self._worker.do(partial(_of_closed_files, programs=programs)):
            seen.add(report.uri)
            self._send(report)
        for uri in self._last.keys() - seen:
            self._send(_Report(uri, None, []))
            del self._last[uri]
        roots = {analysis.root for analysis in programs}
        shares_files = sum(len(each.sources) for each in programs) > len(roots)
        if None in self._causes or (shares_files and len(seen) > 1):
            for method in self._client.refreshes:
                self._connection.send_request(method)

    def _send(self, report: _Report) -> None:
        uri, version, found = report
        before, self._last[uri] = self._last.get(uri), report
        if version is not None and self._client.pulls_diagnostics:
            # The client pulls by itself after an edit, but knows of no other cause.
            if (
                before
                and before.version is not None
                and before.found != found
                and self._causes != {uri}
            ):
                self._connection.send_request(lsp.WORKSPACE_DIAGNOSTIC_REFRESH)
            if uri in self._pushed:
                self._push(_Report(uri, None, []))
        elif version is None and not found:
            if uri in self._pushed:
                self._push(report)
        elif report != before or (found and uri not in self._pushed) or uri in self._causes:
            self._push(report)

    def _push(self, report: _Report) -> None:
        uri, version, found = report
        if found or version is not None:
            self._pushed.add(uri)
        else:
            self._pushed.discard(uri)
        params = lsp.PublishDiagnosticsParams(uri, found, version)
        self._connection.notify(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)


def _open_files(session: Session, first: str | None) -> list[str]:
    return sorted(session.buffers, key=lambda path: session.uri(path) != first)


def _of_open_file(session: Session, path: str) -> tuple[_Report, Sequence[Analysis]]:
    found, programs = diagnostics.of_file(session, path)
    return _Report(session.uri(path), session.buffers[path].version, found), programs


def _of_closed_files(session: Session, programs: Sequence[Analysis]) -> list[_Report]:
    by_path = diagnostics.of_closed_files(session, programs)
    return [_Report(session.uri(path), None, found) for path, found in by_path.items()]
