"""A process of the pool. It reads shares, each with the path of a file to put its results in.

It answers with counts of the steps done, and then with the data files that it has opened, or with
an exception.
"""

import os
import pickle
import shutil
import threading
import time
from queue import SimpleQueue
from typing import IO, Any

from ecorun.josh.output.pieces import replay
from ecorun.process import dedicate_process
from ecorun.staging import OutputError, writing

_REPORT_SECONDS = 0.1


class _Parent:
    def __init__(self) -> None:
        self._folder: str | None = None
        self._requests: SimpleQueue[Any] = SimpleQueue()
        self._answers = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # What a library prints must not get among the answers.
        self._reported = 0.0
        incoming = os.fdopen(os.dup(0), "rb")
        # On Windows, a pending read of the standard input blocks the loading of libraries.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=self._listen, args=(incoming,), daemon=True).start()

    def request(self) -> Any:
        return self._requests.get()

    def answer(self, message: object) -> None:
        try:
            pickle.dump(message, self._answers, pickle.HIGHEST_PROTOCOL)
            self._answers.flush()
        except OSError:
            self._leave()

    def report(self, done: int) -> None:
        if time.monotonic() - self._reported > _REPORT_SECONDS:
            self._reported = time.monotonic()
            self.answer(done)

    def _listen(self, incoming: IO[bytes]) -> None:
        try:
            for parcel, path in replay(incoming):
                self._folder = os.path.dirname(path)
                self._requests.put((parcel, path))
        finally:
            self._leave()

    def _leave(self) -> None:
        """The parent is gone, and could not tidy up."""
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
        os._exit(1)


def main() -> None:
    dedicate_process()
    parent = _Parent()
    # These load NumPy, which must wait until the process is set up.
    from ecorun.josh.replicates.open_layers import OpenLayers
    from ecorun.josh.replicates.runner import Runner
    from ecorun.josh.replicates.shares import unpack

    layers = OpenLayers()
    while True:
        parcel, path = parent.request()
        share = unpack(parcel)
        try:
            with writing(path), open(path, "wb") as file:
                Runner(share, layers.of, parent.report).run_into(file)
        except (OutputError, MemoryError) as error:
            parent.answer(error)
        else:
            parent.answer(share.steps)
            parent.answer(layers.usage())
        layers.trim()


if __name__ == "__main__":
    main()
