"""Starts the processes of a pool. It imports little, so that they can start before the check."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ecorun.job import RunOptions

_MOST_SPARES = 16
"""They are wasted if the model has an error."""
_spares: list[subprocess.Popen[bytes]] = []


def pool_size(options: RunOptions, trials: int) -> int:
    """Returns the number of workers, or 0 where the trials run here, or on a cluster."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    jobs = min(options.jobs or cores, trials)
    return jobs if jobs > 1 and not options.scheduler else 0


@contextmanager
def warm_up(options: RunOptions, trials: int | None = None) -> Iterator[None]:
    """Lets workers do their imports on idle cores while the model is being checked."""
    try:
        with suppress(OSError):  # The pool will try again, and report it.
            while len(_spares) < min(
                pool_size(options, trials or options.replicates), _MOST_SPARES
            ):
                _spares.append(_start())
        yield
    finally:
        with suppress(IndexError):
            while True:
                end(_spares.pop())


def launch() -> subprocess.Popen[bytes]:
    """A process that runs `worker.py` and has been told nothing yet. Raises OSError."""
    try:
        return _spares.pop()
    except IndexError:
        return _start()


def end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:
        pass  # Leaving the block closes the pipes and waits.


def _start() -> subprocess.Popen[bytes]:
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "OPENBLAS_NUM_THREADS": "1",  # Else each worker starts an idle thread for every core.
    }
    return subprocess.Popen(
        # -P: a `numpy.py` that came along with someone's model must not be imported.
        [sys.executable, "-P", "-m", "ecorun.josh.replicates.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        # Ctrl-C is for the parent alone, which then stops these.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
