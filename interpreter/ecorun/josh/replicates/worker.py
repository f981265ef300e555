"""A process of the pool. It reads a job and a folder, then a number and a path for each replicate.

It answers with counts of the steps done, and then with an Outcome or an exception.
"""

import os
import pickle
import shutil
import threading
import time
from importlib import import_module
from queue import SimpleQueue
from typing import IO, Any

from ecorun.josh.data.layers import FileLayers
from ecorun.josh.output.pieces import replay
from ecorun.josh.replicates.parcel import unpack
from ecorun.josh.replicates.single import Runner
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
            parcel, self._folder = pickle.load(incoming)
            self._requests.put(parcel)
            for request in replay(incoming):
                self._requests.put(request)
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
    import_module("ecorun.josh.engine")  # The job may be some time in coming.
    job = unpack(parent.request())
    allow_network = job.options.allow_network
    layers = FileLayers(job.program.layers, job.simulation, job.working_folder, allow_network)
    runner = Runner(job, layers)
    while True:
        number, path = parent.request()
        try:
            with writing(path), open(path, "wb") as file:
                outcome = runner.run_into(file, number, parent.report)
        except (OutputError, MemoryError) as error:
            parent.answer(error)
        else:
            parent.answer(len(job.steps))
            parent.answer(outcome._replace(paths_read=frozenset(layers.paths_read)))


if __name__ == "__main__":
    main()
