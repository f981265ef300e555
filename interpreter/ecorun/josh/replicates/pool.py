"""Runs trials on worker processes of this machine.

These are plain child processes that speak pickle over their pipes. Unlike those of
`multiprocessing`, they never import the caller's script again, they can be killed in the middle of
a replicate, and they end by themselves when the parent dies, on every system.
"""

import os
import pickle
import tempfile
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import islice
from queue import SimpleQueue

from ecolang.core.source import Span
from ecorun.job import fault
from ecorun.josh.data.usage import Usage
from ecorun.josh.replicates.launch import end, launch
from ecorun.josh.replicates.shares import Share
from ecorun.josh.replicates.work import Outcomes, Work
from ecorun.staging import OutputError, writing

_POLL_SECONDS = 0.1


class _Worker:
    """The parent's end of `worker.py`."""

    def __init__(self, span: Span) -> None:
        self._span = span
        self._process = launch()

    def run(self, share: Share, path: str, progress: dict[str, int]) -> Usage:
        """Has the share's results put in a file. Returns the data files that were opened."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            pickle.dump((share.pack(), path), requests)
            requests.flush()
            while isinstance(answer := pickle.load(answers), int):
                progress[path] = answer
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise fault(
                self._span,
                f"the process that ran replicate {share.trials[0].number} ended without a result",
                help="if memory ran out, use fewer `--jobs`",
            ) from error
        if isinstance(answer, BaseException):
            raise answer
        assert isinstance(answer, Usage)
        return answer

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        end(self._process)


def run_on_pool(work: Work, jobs: int) -> Outcomes:
    try:
        yield from _run(work, jobs)
    except OutputError as error:
        advice = (
            "replicates wait their turn there; set TMPDIR to a roomier folder, or use `--jobs 1`"
        )
        raise fault(work.span, str(error), help=advice) from error


def _run(work: Work, jobs: int) -> Outcomes:
    idle: SimpleQueue[_Worker] = SimpleQueue()
    progress: dict[str, int] = {}

    def run(share: Share, path: str) -> Usage:
        worker = idle.get()
        try:
            return worker.run(share, path, progress)
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        with writing("the temporary folder"):
            scratch = tempfile.TemporaryDirectory(prefix="ecolsp-", ignore_cleanup_errors=True)
        folder = stack.enter_context(scratch)
        workers = []
        for _ in range(jobs):
            try:
                workers.append(_Worker(work.span))
            except OSError as error:
                message = f"a worker process could not be started ({error.strerror})"
                raise fault(work.span, message, help="use fewer `--jobs`") from error
            stack.callback(workers[-1].close)
            idle.put(workers[-1])
        threads = ThreadPoolExecutor(jobs)
        stack.callback(threads.shutdown, cancel_futures=True)
        for worker in workers:
            stack.callback(worker.kill)  # First, so that no thread is left waiting for one.

        shares = enumerate(work.shares(jobs))
        ahead: deque[tuple[Share, str, Future[Usage]]] = deque()
        finished = 0
        while True:
            # Workers stay only a little ahead, since what they have finished waits on disk.
            for index, share in islice(shares, 2 * jobs - len(ahead)):
                path = os.path.join(folder, str(index))
                ahead.append((share, path, threads.submit(run, share, path)))
            if not ahead:
                break
            share, path, first = ahead.popleft()
            while not wait([first], _POLL_SECONDS).done:
                work.watch(finished + sum(progress.copy().values()))
                for future in filter(Future.done, (future for *_, future in ahead)):
                    future.result()  # A worker that has died need not wait its turn to be missed.
            work.note_usage(first.result())
            progress.pop(path, None)
            finished += share.steps
            with open(path, "rb") as file:
                yield from filter(None, work.hand_over(file))
            os.remove(path)
        work.watch(finished)
