"""Replicates on worker processes of this machine.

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
from queue import SimpleQueue

from ecorun.job import fault
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.pieces import Take, replay
from ecorun.josh.replicates.launch import end, launch
from ecorun.josh.replicates.parcel import pack
from ecorun.josh.replicates.single import Outcomes, Watch
from ecorun.staging import OutputError, writing

_POLL_SECONDS = 0.1


class _Worker:
    """The parent's end of `worker.py`."""

    def __init__(self, job: Job, parcel: bytes, folder: str) -> None:
        self._job = job
        self._introduction: tuple[bytes, str] | None = parcel, folder
        self._process = launch()

    def run(self, number: int, path: str, progress: dict[int, int]) -> Outcome:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            if self._introduction:
                pickle.dump(self._introduction, requests)
                self._introduction = None
            pickle.dump((number, path), requests)
            requests.flush()
            while isinstance(answer := pickle.load(answers), int):
                progress[number] = answer
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise fault(
                self._job.span,
                f"the process that ran replicate {number} ended without a result",
                help="if memory ran out, use fewer `--jobs`",
            ) from error
        if isinstance(answer, BaseException):
            raise answer
        assert isinstance(answer, Outcome)
        return answer

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        end(self._process)


def run_on_pool(job: Job, jobs: int, take: Take, watch: Watch) -> Outcomes:
    try:
        yield from _run(job, jobs, take, watch)
    except OutputError as error:
        advice = (
            "replicates wait their turn there; set TMPDIR to a roomier folder, or use `--jobs 1`"
        )
        raise fault(job.span, str(error), help=advice) from error


def _run(job: Job, jobs: int, take: Take, watch: Watch) -> Outcomes:
    count = job.options.replicates
    parcel = pack(job)
    idle: SimpleQueue[_Worker] = SimpleQueue()
    progress: dict[int, int] = {}

    def run(number: int) -> Outcome:
        worker = idle.get()
        try:
            return worker.run(number, os.path.join(folder, str(number)), progress)
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        with writing("the temporary folder"):
            scratch = tempfile.TemporaryDirectory(prefix="ecolsp-", ignore_cleanup_errors=True)
        folder = stack.enter_context(scratch)
        workers = []
        for _ in range(jobs):
            try:
                workers.append(_Worker(job, parcel, folder))
            except OSError as error:
                message = f"a worker process could not be started ({error.strerror})"
                raise fault(job.span, message, help="use fewer `--jobs`") from error
            stack.callback(workers[-1].close)
            idle.put(workers[-1])
        threads = ThreadPoolExecutor(jobs)
        stack.callback(threads.shutdown, cancel_futures=True)
        for worker in workers:
            stack.callback(worker.kill)  # First, so that no thread is left waiting for one.

        ahead: deque[Future[Outcome]] = deque()
        for number in range(count):
            # Workers stay only a little ahead, since what they have finished waits on disk.
            later = range(number + len(ahead), min(number + 2 * jobs, count))
            ahead.extend(threads.submit(run, each) for each in later)
            first = ahead.popleft()
            while not wait([first], _POLL_SECONDS).done:
                watch(number * len(job.steps) + sum(progress.copy().values()))
                for future in filter(Future.done, ahead):
                    future.result()  # A worker that has died need not wait its turn to be missed.
            outcome = first.result()
            progress.pop(number, None)
            path = os.path.join(folder, str(number))
            with open(path, "rb") as file:
                for item in replay(file):
                    take(item)
            os.remove(path)
            yield outcome
        watch(count * len(job.steps))
