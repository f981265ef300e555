"""Passes a run's news to the server, a few times a second and up to a bounded size."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

from ecolsp.server.runs.messages import Ended, Event, Output, Progress, Seeded, packed
from ecorun.job import Observer, RunResult
from ecorun.series import Snapshot, finite

INTERVAL = 0.1
OUTPUT_HEAD = 1_000_000
OUTPUT_TAIL = 20_000
"""Characters that are kept from the start of what a program prints, and from its end."""
PREVIEW_INTERVAL = 0.4
_PREVIEW_SHARE = 0.05
"""The most of a run's time that may go into gathering previews."""
_PREVIEW_POINTS = 1_000


class Relay(Observer):
    def __init__(self, stream: BinaryIO, *, previews: bool = False) -> None:
        self.stopped = False
        """Once set, the run is interrupted after its present step."""
        self._stream = stream
        self._snapshot: Callable[[], Snapshot] | None = None
        self._next_preview = time.monotonic() + PREVIEW_INTERVAL if previews else math.inf
        self._lock = threading.Lock()
        self._news: dict[type, Event] = {}
        self._waiting: list[str] = []
        self._room = OUTPUT_HEAD
        self._tail = ""
        self._beyond = 0
        self._finished = threading.Event()
        self._sender = threading.Thread(target=self._send_often, daemon=True)
        self._sender.start()

    def seeded(self, seed: int) -> None:
        self._news[Seeded] = Seeded(int(seed))

    def gathering(self, snapshot: Callable[[], Snapshot]) -> None:
        self._snapshot = snapshot

    def progress(self, done: int, total: int) -> None:
        if self.stopped:
            raise KeyboardInterrupt
        self._news[Progress] = Progress(int(done), int(total))
        started = time.monotonic()
        if self._snapshot and 0 < done < total and started >= self._next_preview:
            self._news[Snapshot] = _preview(self._snapshot())
            pause = (time.monotonic() - started) / _PREVIEW_SHARE
            self._next_preview = started + max(PREVIEW_INTERVAL, pause)

    def output(self, text: str) -> None:
        if self._room:
            head, text = text[: self._room], text[self._room :]
            self._room -= len(head)
            with self._lock:
                self._waiting.append(head)
        if text and not self._beyond:
            with self._lock:
                self._waiting.append("\n… That is much output. Only its end will be shown.\n")
        self._beyond += len(text)
        self._tail += text
        if len(self._tail) > 2 * OUTPUT_TAIL:
            self._tail = self._tail[-OUTPUT_TAIL:]

    def finish(self, ended: Ended) -> None:
        self._finished.set()
        self._sender.join()
        tail = self._tail[-OUTPUT_TAIL:]
        if self._beyond > len(tail):
            self._waiting.append(f"… {self._beyond - len(tail):,} characters are left out.\n")
        self._waiting.append(tail)
        self._news.pop(Snapshot, None)
        self._flush()
        result = ended.result
        if self._snapshot and not (result.ok or result.series):
            result.series, result.maps, replicates = self._snapshot()
            result.replicates = replicates or result.replicates
        self._send(ended._replace(result=_plain(result)))

    def _send_often(self) -> None:
        while not self._finished.wait(INTERVAL):
            self._flush()

    def _flush(self) -> None:
        with self._lock:
            text, self._waiting = "".join(self._waiting), []
        if text:
            self._send(Output(text))
        for kind in (Seeded, Progress, Snapshot):
            if event := self._news.pop(kind, None):
                self._send(event)

    def _send(self, event: Event) -> None:
        with suppress(OSError):  # The server has gone, and this process is about to.
            self._stream.write(packed(event))
            self._stream.flush()


def _preview(whole: Snapshot) -> Snapshot:
    """With fewer points, and only the latest frame of each map."""
    stride = 1 + max((len(each.steps) for each in whole.series), default=0) // _PREVIEW_POINTS
    series = [
        each._replace(
            steps=each.steps[::stride],
            mean=each.mean[::stride],
            low=each.low[::stride],
            high=each.high[::stride],
        )
        for each in whole.series
    ]
    maps = [each._replace(steps=each.steps[-1:], frames=each.frames[-1:]) for each in whole.maps]
    return Snapshot(series, maps, whole.replicates)


def _plain(result: RunResult) -> RunResult:
    """With only numbers that JSON can hold, and none of NumPy's, which the server does not load."""
    series = [
        each._replace(
            steps=list(map(int, each.steps)),
            mean=finite(each.mean),
            low=finite(each.low),
            high=finite(each.high),
        )
        for each in result.series
    ]
    ranges = {symbol: (float(low), float(high)) for symbol, (low, high) in result.ranges.items()}
    return replace(result, series=series, ranges=ranges)
