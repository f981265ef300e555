"""Runs trials on an existing Dask cluster: the client's end of `task.py`.

Only the client reads data and writes results. Dask runs a share again if its worker is lost,
and the seed makes the second attempt the same as the first.
"""

import logging
import pickle
import tempfile
import time
import uuid
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib.metadata import version
from itertools import islice
from queue import Empty, SimpleQueue
from typing import IO, Any

import distributed

from ecorun.job import UsageError, fault
from ecorun.josh.job import Job
from ecorun.josh.ports import LayerError
from ecorun.josh.replicates import task
from ecorun.josh.replicates.shares import Share
from ecorun.josh.replicates.work import Outcomes, Work
from ecorun.staging import OutputError, writing

_NOISY_LOGGERS = ("distributed", "distributed.client", "tornado.application", "asyncio")
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05
_CENSUS_SECONDS = 2.0
_PATIENCE_SECONDS = 60.0
"""How long a cluster may have no workers."""


def run_on_cluster(work: Work, address: str) -> Outcomes:
    with _without_logs_of_dask():
        yield from _connect_and_run(work, address)


@contextmanager
def _without_logs_of_dask() -> Iterator[None]:
    """Dask logs a traceback for each connection that breaks. We report the loss once, ourselves."""
    loggers = [logging.getLogger(name) for name in _NOISY_LOGGERS]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _connect_and_run(work: Work, address: str) -> Outcomes:
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise UsageError(f"no Dask scheduler answers at `{address}` ({error})") from error
    with client:
        try:
            _require_same_version(client)
            yield from _Session(client, work).run()
        except OutputError as error:
            raise fault(work.span, str(error)) from error
        except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
            raise fault(work.span, f"the scheduler at `{address}` was lost") from error


def _require_same_version(client: Any) -> None:
    ours = version("ecolsp")
    for worker, theirs in client.run(version, "ecolsp", on_error="return").items():
        if theirs != ours and not isinstance(theirs, OSError):
            has = f"has {theirs}" if isinstance(theirs, str) else "lacks it"
            raise UsageError(f"every worker needs ecolsp {ours}, but {worker} {has}")


class _Session:
    def __init__(self, client: Any, work: Work) -> None:
        self._client = client
        self._work = work
        self._topic = f"ecolsp-{uuid.uuid4().hex}"
        self._events: SimpleQueue[tuple[float, dict[str, Any]]] = SimpleQueue()
        self._threads = sum(client.nthreads().values())
        self._shares = enumerate(work.shares(work.options.jobs or self._threads or 1))
        self._ahead: deque[tuple[Share, Any]] = deque()
        self._jobs: dict[str, Job] = {}
        """A job for each set of data that the shares under way read."""
        self._finished_steps = 0
        self._progress: dict[str, int] = {}
        self._counted = self._staffed = time.monotonic()

    def run(self) -> Outcomes:
        self._client.subscribe_topic(self._topic, self._events.put)
        self._submit()
        while self._ahead:
            with writing("the temporary folder"):
                file = tempfile.TemporaryFile()  # noqa: SIM115
            with file:
                while not self._fetch(*self._ahead[0], file):
                    pass
                share, future = self._ahead.popleft()
                del self._progress[future.key]
                future.release()
                self._finished_steps += share.steps
                file.seek(0)
                for outcome in self._work.hand_over(file):
                    if outcome:
                        yield outcome
                    self._serve(0)
            self._submit()
        self._serve(0)

    def _submit(self) -> None:
        """Keeps the cluster busy, but only a little ahead, since results wait on its disks."""
        now = time.monotonic()
        if now - self._counted > _CENSUS_SECONDS:
            self._counted, self._threads = now, sum(self._client.nthreads().values())
            self._staffed = now if self._threads else self._staffed
        if now - self._staffed > _PATIENCE_SECONDS and not self._threads:
            message = f"the cluster has had no workers for {_PATIENCE_SECONDS:g} s"
            raise fault(self._work.span, message)
        room = (self._work.options.jobs or 2 * self._threads or 1) - len(self._ahead)
        for index, share in islice(self._shares, max(room, 0)):
            key = f"share-{self._topic}-{index}"
            arguments = (share.pack(), self._topic, key)
            future = self._client.submit(task.run_share, *arguments, key=key, priority=-index)
            self._ahead.append((share, future))
            self._progress[key] = 0
            self._jobs = {job.data_key(): job for each, _ in self._ahead for job, _ in each.trials}

    def _fetch(self, share: Share, future: Any, file: IO[bytes]) -> bool:
        """Copies a share's results into the file. Returns False if they are not to be had yet."""
        self._serve(_POLL_SECONDS)
        self._submit()
        if not future.done():
            return False
        if future.status in ("error", "cancelled"):
            self._raise_failure(share, future)
        holders = list(self._client.who_has([future]).get(future.key, ()))[:1]
        file.seek(0)
        file.truncate()
        attempts = set()
        while holders:
            answers = self._client.run(
                task.read_chunk, future.key, file.tell(), workers=holders, on_error="return"
            )
            chunk = answers.get(holders[0])
            if not isinstance(chunk, task.Chunk):
                break
            attempts.add(chunk.attempt)
            with writing("the temporary folder"):
                file.write(chunk.data)
                file.flush()
            if chunk.is_last:
                return len(attempts) == 1
            self._serve(0)
        return False

    def _raise_failure(self, share: Share, future: Any) -> None:
        try:
            future.result()
        except distributed.KilledWorker as error:
            message = f"every worker that tried replicate {share.trials[0].number} was lost"
            raise fault(self._work.span, message, help="they may have too little memory") from error

    def _serve(self, patience: float) -> None:
        """Answers what the workers have asked, waiting this long for the first question."""
        with suppress(Empty):
            for count in range(self._events.qsize() + 1):
                _, event = self._events.get(timeout=0 if count else patience)
                if "request" in event:
                    self._answer(task.Request(*event["request"]))
                elif event["progress"][0] in self._progress:
                    self._progress.update([event["progress"]])
        self._work.watch(self._finished_steps + sum(self._progress.values()))

    def _answer(self, request: task.Request) -> None:
        if request.data_key not in self._jobs:
            return  # It comes from a second attempt at a share that has since been fetched.
        method = getattr(self._work.layers_for(self._jobs[request.data_key]), request.method)
        try:
            answer = pickle.dumps(method(*pickle.loads(request.arguments)))
        except LayerError as error:
            answer = pickle.dumps(error)
        # Not waited for: Dask tries for half a minute to reach a worker that has just died.
        self._client.loop.add_callback(self._deliver, request, answer)

    async def _deliver(self, request: task.Request, answer: bytes) -> None:
        with suppress(OSError, RuntimeError):  # A worker that lives will ask again.
            await self._client.run(
                task.deliver, request.ticket, answer, workers=[request.worker], on_error="ignore"
            )
