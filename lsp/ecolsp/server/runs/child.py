"""The process that runs jobs. It stops when its stdin closes, so never outlives the server."""

import atexit
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from queue import SimpleQueue
from typing import Any, BinaryIO

from ecolang.core.diagnostics import has_errors
from ecolang.core.memo import Memo
from ecolang.core.reader import ReadError
from ecolang.languages import language_named
from ecolsp.server.processes import kill_family
from ecolsp.server.runs.messages import HEADER_BYTES, STOPPED, Ended, Job, Stop
from ecolsp.server.runs.relay import Relay
from ecolsp.shared.streams import claim_standard_streams
from ecorun.checking import CheckedModel, check_for_run
from ecorun.job import RunResult, UsageError
from ecorun.process import dedicate_process
from ecorun.reader import DataReader
from ecorun.run import run

GRACE = 1.5
"""Seconds in which a stopped run may tidy its files."""
_BRIEF = 1.0
"""Seconds. After a run this short, starting a pool for the next would cost more than it saves."""


def main() -> None:
    incoming, outgoing = claim_standard_streams()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # An editor may have it ignored.
    atexit.register(kill_family, os.getpid())  # Last of all, for any worker that is left.
    dedicate_process()
    jobs: SimpleQueue[tuple[Job, Relay]] = SimpleQueue()
    with suppress(KeyboardInterrupt):
        threading.Thread(target=_listen, args=(incoming, outgoing, jobs), daemon=True).start()
        _serve(jobs)
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _serve(jobs: SimpleQueue[tuple[Job, Relay]]) -> None:
    """Runs jobs until one is not live."""
    memo, brief = Memo(), ""
    while True:
        job, relay = jobs.get()
        if job.path == brief:
            job = job._replace(options=replace(job.options, jobs=1))
        started = time.monotonic()
        try:
            ended = _run(job, relay, memo)
            brief = job.path if time.monotonic() - started < _BRIEF else ""
        except KeyboardInterrupt:
            ended = Ended(RunResult(), STOPPED)
        relay.finish(ended)
        memo.sweep()
        if not job.live:
            return


def _run(job: Job, relay: Relay, memo: Memo) -> Ended:
    language = language_named(job.language)
    assert language is not None
    try:
        os.chdir(job.working_folder if os.path.isdir(job.working_folder) else os.curdir)
        reader = DataReader(job.texts, job.working_folder)
        if job.question is not None:
            return _explained(
                job,
                job.question,
                check_for_run(language, job.path, reader, job.options, memo),
                relay,
            )
        return Ended(run(language, job.path, reader, job.options, relay, memo))
    except UsageError as error:
        return Ended(RunResult(), str(error))
    except ReadError as error:
        return Ended(RunResult(), f"cannot read {os.path.basename(job.path)}: {error}")
    except MemoryError:
        return Ended(RunResult(), "it ran out of memory")
    except Exception as error:
        traceback.print_exc()
        return Ended(RunResult(), f"ecolsp met a fault of its own ({error!r}); its log has more")


def _explained(job: Job, question: Mapping[str, Any], checked: CheckedModel, relay: Relay) -> Ended:
    from ecorun.josh.why.question import NoAnswerError, Question, answer

    if job.language != "josh" or has_errors(checked.analysis.diagnostics):
        raise UsageError("only a Josh model with no errors can be asked why")
    try:
        found = answer(checked, job.options, Question(**question), relay.progress)
    except NoAnswerError as error:
        raise UsageError(str(error)) from error
    return Ended(RunResult(), explanation=found.as_json())


def _listen(incoming: BinaryIO, outgoing: BinaryIO, jobs: SimpleQueue[tuple[Job, Relay]]) -> None:
    """Passes the server's messages on. When they end, it interrupts the main thread."""
    relay = None
    with suppress(EOFError):
        while True:
            size = int.from_bytes(_read(incoming, HEADER_BYTES))
            message: Job | Stop = pickle.loads(_read(incoming, size))
            if isinstance(message, Job):
                relay = Relay(outgoing, previews=message.live)
                jobs.put((message, relay))
            elif relay:
                relay.stopped = True
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    time.sleep(GRACE)
    kill_family(os.getpid())


def _read(stream: BinaryIO, size: int) -> bytes:
    """Reads past the stream's buffer, whose lock Python must be able to take as it exits."""
    data = bytearray()
    while len(data) < size:
        if not (more := os.read(stream.fileno(), size - len(data))):
            raise EOFError
        data += more
    return bytes(data)


if __name__ == "__main__":
    main()
