"""What runs on a Dask worker. It shares no files with the client, so it asks for data as it needs
it, and keeps its output in a temporary file until the client fetches it."""

import os
import pickle
import tempfile
import threading
import time
import uuid
from collections import OrderedDict
from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from distributed import get_worker

from ecorun.josh.job import Job
from ecorun.josh.ports import LayerError, Layers
from ecorun.josh.replicates.runner import Runner
from ecorun.josh.replicates.shares import unpack
from ecorun.staging import writing

CHUNK_BYTES = 16 * 2**20
_REPORT_SECONDS = 0.2
_ASK_AGAIN_SECONDS = 60.0
_CACHE_BYTES = 128 * 2**20


class Request(NamedTuple):
    """Asks the client to call a method of a job's layers. An event may hold only plain values."""

    worker: str
    ticket: str
    data_key: str
    method: str
    arguments: bytes


class Chunk(NamedTuple):
    attempt: str
    """It changes when a share is run again, after its worker was lost."""
    data: bytes
    is_last: bool


class Finished:
    """A share that has run. Its file goes when Dask lets go of this."""

    def __init__(self, content: bytes = b"") -> None:
        self.attempt = uuid.uuid4().hex
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        self.file.write(content)

    def __del__(self) -> None:
        with suppress(OSError, AttributeError):
            self.file.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """Dask moves results off a worker that retires."""
        self.file.seek(0)
        return Finished, (self.file.read(),)


class _Answers:
    """The data lately sent to this process, which its next share will want too."""

    def __init__(self) -> None:
        self._kept: OrderedDict[Hashable, bytes] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> bytes | None:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
            return self._kept.get(key)

    def put(self, key: Hashable, answer: bytes) -> None:
        with self._lock:
            if self._kept.setdefault(key, answer) is answer:
                self._bytes += len(answer)
            while self._bytes > _CACHE_BYTES and len(self._kept) > 1:
                self._bytes -= len(self._kept.popitem(last=False)[1])


_answers = _Answers()
_mailboxes: dict[str, SimpleQueue[bytes]] = {}


class _AbandonedError(Exception):
    """The client no longer wants this share."""


class _RemoteLayers:
    """The layers of one job, which the client reads on the worker's behalf."""

    def __init__(self, client: "_Client", data_key: str) -> None:
        self.centres = partial(client.ask, data_key, "centres")
        self.pixels = partial(client.ask, data_key, "pixels")
        self.lookup = partial(client.ask, data_key, "lookup")


class _Client:
    """The client as a share sees it: a source of data, and an ear for progress."""

    def __init__(self, topic: str, key: str) -> None:
        self._worker: Any = get_worker()
        self._topic = topic
        self._key = key
        self._reported = 0.0
        self._layers: dict[str, Any] = {}

    def layers_for(self, job: Job) -> Layers:
        key = job.data_key()
        layers: Layers = self._layers.setdefault(key, _RemoteLayers(self, key))
        return layers

    def report(self, done: int) -> None:
        if time.monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._stop_if_abandoned()
            self._worker.log_event(self._topic, {"progress": (self._key, done)})

    def ask(self, data_key: str, method: str, *arguments: object) -> Any:
        question = (data_key, method, pickle.dumps(arguments))
        pickled = _answers.get((self._topic, question)) or self._await_answer(*question)
        _answers.put((self._topic, question), pickled)
        answer = pickle.loads(pickled)
        if isinstance(answer, LayerError):
            raise answer
        return answer

    def _await_answer(self, data_key: str, method: str, arguments: bytes) -> bytes:
        ticket = uuid.uuid4().hex
        request = Request(self._worker.address, ticket, data_key, method, arguments)
        mailbox = _mailboxes[ticket] = SimpleQueue[bytes]()
        try:
            next_asking = 0.0
            while True:
                self._stop_if_abandoned()
                if time.monotonic() >= next_asking:
                    next_asking = time.monotonic() + _ASK_AGAIN_SECONDS
                    self._worker.log_event(self._topic, {"request": tuple(request)})
                with suppress(Empty):
                    return mailbox.get(timeout=_REPORT_SECONDS)
        finally:
            del _mailboxes[ticket]

    def _stop_if_abandoned(self) -> None:
        """Dask cannot stop a thread; it only marks its task."""
        task = self._worker.state.tasks.get(self._key)
        if task is None or task.state == "cancelled":
            raise _AbandonedError


def run_share(parcel: bytes, topic: str, name: str) -> Finished:
    client = _Client(topic, name)
    with writing("the temporary folder of a worker"):
        finished = Finished()
        Runner(unpack(parcel), client.layers_for, client.report).run_into(finished.file)
    return finished


def deliver(ticket: str, answer: bytes) -> None:
    if mailbox := _mailboxes.get(ticket):
        mailbox.put(answer)


def read_chunk(name: str, offset: int, dask_worker: Any) -> Chunk:
    finished: Finished = dask_worker.data[name]
    is_last = finished.file.seek(0, os.SEEK_END) <= offset + CHUNK_BYTES
    finished.file.seek(offset)
    data = finished.file.read(CHUNK_BYTES)
    return Chunk(finished.attempt, data, is_last)
