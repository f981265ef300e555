"""The thread that owns the session, so that the event loop stays free to read and to cancel."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ecolsp.server.session import Session

T = TypeVar("T")


class Worker:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._thread = ThreadPoolExecutor(1, "worker")

    def do(self, job: Callable[[Session], T]) -> asyncio.Future[T]:
        """Jobs are done in the order given. One that is cancelled before its turn is skipped."""
        return asyncio.get_running_loop().run_in_executor(self._thread, job, self._session)
