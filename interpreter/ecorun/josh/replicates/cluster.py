"""Replicates on an existing Dask cluster: the client's end of `task.py`.

Only the client reads data and writes results. Dask runs a replicate again if its worker is lost,
and the seed makes the second attempt the same as the first.
"""

import tempfile
import time
import uuid
from collections import deque
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.metadata import version
from queue import Empty, SimpleQueue
from typing import IO, Any

import distributed

from ecorun.job import UsageError, fault
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.pieces import Take, replay
from ecorun.josh.ports import LayerError, Layers
from ecorun.josh.replicates import task
from ecorun.josh.replicates.parcel import pack
from ecorun.josh.replicates.single import Outcomes, Watch
from ecorun.staging import OutputError, writing

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05
_CENSUS_SECONDS = 2.0
_PATIENCE_SECONDS = 60.0
"""How long a cluster may have no workers."""


def run_on_cluster(job: Job, address: str, layers: Layers, take: Take, watch: Watch) -> Outcomes:
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise UsageError(f"no Dask scheduler answers at `{address}` ({error})") from error
    with client:
        try:
            _require_same_version(client)
            yield from _Session(client, job, layers, watch).run(take)
        except OutputError as error:
            raise fault(job.span, str(error)) from error
        except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
            raise fault(job.span, f"the scheduler at `{address}` was lost") from error


def _require_same_version(client: Any) -> None:
    ours = version("ecolsp")
    for worker, theirs in client.run(version, "ecolsp", on_error="return").items():
        if theirs != ours and not isinstance(theirs, OSError):
            has = f"has {theirs}" if isinstance(theirs, str) else "lacks it"
            raise UsageError(f"every worker needs ecolsp {ours}, but {worker} {has}")


class _Session:
    def __init__(self, client: Any, job: Job, layers: Layers, watch: Watch) -> None:
        self._client = client
        self._job = job
        self._layers = layers
        self._watch = watch
        self._parcel = pack(job)
        self._topic = f"ecolsp-{uuid.uuid4().hex}"
        self._events: SimpleQueue[tuple[float, dict[str, Any]]] = SimpleQueue()
        self._ahead: deque[Any] = deque()
        self._finished = 0
        self._progress: dict[int, int] = {}
        self._counted = 0.0
        self._staffed = time.monotonic()
        self._threads = 0

    def run(self, take: Take) -> Outcomes:
        self._client.subscribe_topic(self._topic, self._events.put)
        for number in range(self._job.options.replicates):
            self._submit()
            with writing("the temporary folder"):
                file = tempfile.TemporaryFile()  # noqa: SIM115
            with file:
                outcome = None
                while outcome is None:
                    outcome = self._fetch(self._ahead[0], file)
                self._ahead.popleft().release()
                self._progress.pop(number, None)
                self._finished += 1
                file.seek(0)
                for item in replay(file):
                    take(item)
                    self._serve(0)
            yield outcome
        self._serve(0)

    def _submit(self) -> None:
        """Keeps the cluster busy, but only a little ahead, since results wait on its disks."""
        now = time.monotonic()
        if now - self._counted > _CENSUS_SECONDS:
            self._counted, self._threads = now, sum(self._client.nthreads().values())
            self._staffed = now if self._threads else self._staffed
        if now - self._staffed > _PATIENCE_SECONDS and not self._threads:
            message = f"the cluster has had no workers for {_PATIENCE_SECONDS:g} s"
            raise fault(self._job.span, message)
        options = self._job.options
        end = min(self._finished + (options.jobs or 2 * self._threads or 1), options.replicates)
        for number in range(self._finished + len(self._ahead), end):
            key = f"replicate-{self._topic}-{number}"
            arguments = (self._parcel, number, self._topic, key)
            future = self._client.submit(task.run_replicate, *arguments, key=key, priority=-number)
            self._ahead.append(future)

    def _fetch(self, future: Any, file: IO[bytes]) -> Outcome | None:
        """Copies a replicate's output into the file. None if it is not to be had just now."""
        self._serve(_POLL_SECONDS)
        self._submit()
        if not future.done():
            return None
        if future.status in ("error", "cancelled"):
            self._raise_failure(future)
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
            if chunk.outcome is not None:
                return chunk.outcome if len(attempts) == 1 else None
            self._serve(0)
        return None

    def _raise_failure(self, future: Any) -> None:
        try:
            future.result()
        except distributed.KilledWorker as error:
            message = f"every worker that tried replicate {self._finished} was lost"
            raise fault(self._job.span, message, help="they may have too little memory") from error

    def _serve(self, patience: float) -> None:
        """Answers what the workers have asked, waiting this long for the first question."""
        with suppress(Empty):
            for count in range(self._events.qsize() + 1):
                _, event = self._events.get(timeout=0 if count else patience)
                if "request" in event:
                    self._answer(task.Request(*event["request"]))
                elif event["progress"][0] >= self._finished:
                    self._progress.update([event["progress"]])
        self._watch(self._finished * len(self._job.steps) + sum(self._progress.values()))

    def _answer(self, request: task.Request) -> None:
        answer: task.Arrays | LayerError
        try:
            if request.method == "pixels":
                answer = self._layers.pixels(request.wanted)
            else:
                answer = (self._layers.centres(request.wanted),)
        except LayerError as error:
            answer = error
        # Not waited for: Dask tries for half a minute to reach a worker that has just died.
        self._client.loop.add_callback(self._deliver, request, answer)

    async def _deliver(self, request: task.Request, answer: task.Arrays | LayerError) -> None:
        with suppress(OSError, RuntimeError):  # A worker that lives will ask again.
            await self._client.run(
                task.deliver, request.ticket, answer, workers=[request.worker], on_error="ignore"
            )
