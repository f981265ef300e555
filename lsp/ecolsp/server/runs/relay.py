"""Passes a run's news to the server, a few times a second and up to a bounded size."""

import threading
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

from ecolsp.server.runs.messages import Ended, Event, Output, Progress, Seeded, packed
from ecorun.job import Observer, RunResult
from ecorun.series import finite

INTERVAL = 0.1
OUTPUT_HEAD = 1_000_000
OUTPUT_TAIL = 20_000
"""Characters that are kept from the start of what a program prints, and from its end."""


class Relay(Observer):
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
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

    def progress(self, done: int, total: int) -> None:
        self._news[Progress] = Progress(int(done), int(total))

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
        self._flush()
        self._send(ended._replace(result=_plain(ended.result)))

    def _send_often(self) -> None:
        while not self._finished.wait(INTERVAL):
            self._flush()

    def _flush(self) -> None:
        with self._lock:
            text, self._waiting = "".join(self._waiting), []
        if text:
            self._send(Output(text))
        for kind in (Seeded, Progress):
            if event := self._news.pop(kind, None):
                self._send(event)

    def _send(self, event: Event) -> None:
        with suppress(OSError):  # The server has gone, and this process is about to.
            self._stream.write(packed(event))
            self._stream.flush()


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
