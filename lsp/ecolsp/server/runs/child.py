"""The process that runs one job. It stops when its stdin closes, so never outlives the server."""

import atexit
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import BinaryIO

from ecolang.core.reader import ReadError
from ecolang.languages import language_named
from ecolsp.server.processes import claim_standard_streams, kill_family
from ecolsp.server.runs.messages import HEADER_BYTES, Ended, Job
from ecolsp.server.runs.relay import Relay
from ecorun.job import RunResult, UsageError

GRACE = 1.5
"""Seconds in which a stopped run may tidy its files."""


def main() -> None:
    incoming, outgoing = claim_standard_streams()
    job: Job = pickle.loads(incoming.read(int.from_bytes(incoming.read(HEADER_BYTES))))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # An editor may have it ignored.
    atexit.register(kill_family, os.getpid())  # Last of all, for any worker that is left.
    relay = Relay(outgoing)
    with suppress(KeyboardInterrupt):
        threading.Thread(target=_stop_at_end_of, args=(incoming,), daemon=True).start()
        try:
            ended = _run(job, relay)
        except KeyboardInterrupt:
            ended = Ended(RunResult(), "it was stopped")
        relay.finish(ended)
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run(job: Job, relay: Relay) -> Ended:
    from ecorun.process import dedicate_process
    from ecorun.reader import DataReader
    from ecorun.run import run

    dedicate_process()
    language = language_named(job.language)
    assert language is not None
    try:
        os.chdir(job.working_folder if os.path.isdir(job.working_folder) else os.curdir)
        reader = DataReader(job.texts, job.working_folder)
        return Ended(run(language, job.path, reader, job.options, relay))
    except UsageError as error:
        return Ended(RunResult(), str(error))
    except ReadError as error:
        return Ended(RunResult(), f"cannot read {os.path.basename(job.path)}: {error}")
    except MemoryError:
        return Ended(RunResult(), "it ran out of memory")
    except Exception as error:
        traceback.print_exc()
        return Ended(RunResult(), f"ecolsp met a fault of its own ({error!r}); its log has more")


def _stop_at_end_of(incoming: BinaryIO) -> None:
    os.read(incoming.fileno(), 1)
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    time.sleep(GRACE)
    kill_family(os.getpid())


if __name__ == "__main__":
    main()
