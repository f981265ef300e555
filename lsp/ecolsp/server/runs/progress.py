"""The client's progress bar for one run."""

import asyncio
import uuid

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from ecolsp.server.connection import Connection

_PATIENCE = 2.0


async def created_token(connection: Connection) -> str | None:
    """None if the client refuses one, or is slow to answer."""
    params = lsp.WorkDoneProgressCreateParams(str(uuid.uuid4()))
    answer = connection.send_request(lsp.WINDOW_WORK_DONE_PROGRESS_CREATE, params)
    try:
        await asyncio.wait_for(asyncio.wrap_future(answer), _PATIENCE)
    except (JsonRpcException, TimeoutError):
        return None
    return str(params.token)


class ProgressBar:
    """With no token, it shows nothing."""

    def __init__(self, connection: Connection, token: lsp.ProgressToken | None, title: str) -> None:
        self._connection = connection
        self._token = token
        self._send(lsp.WorkDoneProgressBegin(title, cancellable=True, percentage=0))

    def report(self, done: int, total: int) -> None:
        percentage = min(100, 100 * done // total) if total > 0 else None
        message = f"step {done:,} of {total:,}" if total > 0 else f"step {done:,}"
        self._send(
            lsp.WorkDoneProgressReport(cancellable=True, message=message, percentage=percentage)
        )

    def end(self, message: str) -> None:
        self._send(lsp.WorkDoneProgressEnd(message=message))

    def _send(self, value: object) -> None:
        if self._token is not None:
            self._connection.notify(lsp.PROGRESS, lsp.ProgressParams(self._token, value))
