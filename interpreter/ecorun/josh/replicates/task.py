"""What runs on a Dask worker. It shares no files with the client, so it asks for data as it needs
it, and keeps its output in a temporary file until the client fetches it."""

import os
import tempfile
import threading
import time
import uuid
from collections import OrderedDict
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from distributed import get_worker

from ecolang.josh.program.layer_reads import When
from ecorun.josh.job import Outcome
from ecorun.josh.ports import Floats, Indices, LayerError, Slice
from ecorun.josh.replicates.parcel import unpack
from ecorun.josh.replicates.single import Runner
from ecorun.staging import writing

CHUNK_BYTES = 16 * 2**20
_REPORT_SECONDS = 0.2
_ASK_AGAIN_SECONDS = 60.0
_CACHE_BYTES = 128 * 2**20

Arrays = tuple[Any, ...]


class Request(NamedTuple):
    """For a slice of a layer, in the plain values that an event may hold."""

    worker: str
    ticket: str
    method: str
    layer: str
    when: str
    at: int
    location: str | None

    @property
    def wanted(self) -> Slice:
        return Slice(self.layer, When(self.when), self.at, self.location)


class Chunk(NamedTuple):
    attempt: str
    """It changes when a replicate is run again, after its worker was lost."""
    data: bytes
    outcome: Outcome | None
    """Only with the last chunk."""


class Finished:
    """A replicate that has run. Its file goes when Dask lets go of this."""

    def __init__(self, content: bytes = b"", outcome: Outcome | None = None) -> None:
        self.attempt = uuid.uuid4().hex
        self.outcome = outcome
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        self.file.write(content)

    def __del__(self) -> None:
        with suppress(OSError, AttributeError):
            self.file.close()

    def __reduce__(self) -> tuple[Any, ...]:
        """Dask moves results off a worker that retires."""
        self.file.seek(0)
        return Finished, (self.file.read(), self.outcome)


class _Slices:
    """The slices lately sent to this process, which its next replicate will want too."""

    def __init__(self) -> None:
        self._kept: OrderedDict[tuple[str, str, Slice], Arrays] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def get(self, key: tuple[str, str, Slice]) -> Arrays | None:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
            return self._kept.get(key)

    def put(self, key: tuple[str, str, Slice], arrays: Arrays) -> None:
        with self._lock:
            if self._kept.setdefault(key, arrays) is arrays:
                self._bytes += sum(each.nbytes for each in arrays)
            while self._bytes > _CACHE_BYTES and len(self._kept) > 1:
                self._bytes -= sum(each.nbytes for each in self._kept.popitem(last=False)[1])


_slices = _Slices()
_mailboxes: dict[str, SimpleQueue[Arrays | LayerError]] = {}


class _AbandonedError(Exception):
    """The client no longer wants this replicate."""


class _Client:
    """The client as a replicate sees it: the `Layers` of ports.py, and an ear for progress."""

    def __init__(self, topic: str, key: str, number: int) -> None:
        self._worker: Any = get_worker()
        self._topic = topic
        self._key = key
        self._number = number
        self._reported = 0.0

    def centres(self, wanted: Slice) -> Floats:
        values: Floats = self._ask("centres", wanted)[0]
        return values

    def pixels(self, wanted: Slice) -> tuple[Indices, Floats]:
        starts, values = self._ask("pixels", wanted)
        return starts, values

    def report(self, done: int) -> None:
        if time.monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = time.monotonic()
            self._stop_if_abandoned()
            self._worker.log_event(self._topic, {"progress": (self._number, done)})

    def _ask(self, method: str, wanted: Slice) -> Arrays:
        key = (self._topic, method, wanted)
        if kept := _slices.get(key):
            return kept
        ticket = uuid.uuid4().hex
        layer, when, at, location, _ = wanted
        request = Request(
            self._worker.address, ticket, method, layer, when.value, int(at), location
        )
        mailbox = _mailboxes[ticket] = SimpleQueue[Arrays | LayerError]()
        try:
            answer, next_asking = None, 0.0
            while answer is None:
                self._stop_if_abandoned()
                if time.monotonic() >= next_asking:
                    next_asking = time.monotonic() + _ASK_AGAIN_SECONDS
                    self._worker.log_event(self._topic, {"request": tuple(request)})
                with suppress(Empty):
                    answer = mailbox.get(timeout=_REPORT_SECONDS)
        finally:
            del _mailboxes[ticket]
        if isinstance(answer, LayerError):
            raise answer
        _slices.put(key, answer)
        return answer

    def _stop_if_abandoned(self) -> None:
        """Dask cannot stop a thread; it only marks its task."""
        task = self._worker.state.tasks.get(self._key)
        if task is None or task.state == "cancelled":
            raise _AbandonedError


def run_replicate(parcel: bytes, number: int, topic: str, name: str) -> Finished:
    client = _Client(topic, name, number)
    with writing("the temporary folder of a worker"):
        finished = Finished()
        finished.outcome = Runner(unpack(parcel), client).run_into(
            finished.file, number, client.report
        )
    return finished


def deliver(ticket: str, answer: Arrays | LayerError) -> None:
    if mailbox := _mailboxes.get(ticket):
        mailbox.put(answer)


def read_chunk(name: str, offset: int, dask_worker: Any) -> Chunk:
    finished: Finished = dask_worker.data[name]
    is_last = finished.file.seek(0, os.SEEK_END) <= offset + CHUNK_BYTES
    finished.file.seek(offset)
    data = finished.file.read(CHUNK_BYTES)
    return Chunk(finished.attempt, data, finished.outcome if is_last else None)
