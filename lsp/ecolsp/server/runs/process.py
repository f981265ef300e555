"""The server's end of one child process."""

import asyncio
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress

from ecolsp.server.processes import kill_family
from ecolsp.server.runs.messages import HEADER_BYTES, Ended, Event, Job, packed
from ecorun.job import RunResult

PATIENCE = 2.0
"""Seconds until a child that should be ending is killed."""


async def run_in_child(job: Job, hear: Callable[[Event], None], stop: asyncio.Event) -> Ended:
    """Returns when the child has ended, with all its own workers."""
    try:
        child = await asyncio.create_subprocess_exec(
            sys.executable,
            "-P",  # A model's folder may hold a numpy.py, which must not be imported.
            "-m",
            "ecolsp.server.runs.child",
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        return Ended(RunResult(), f"no process could be started for it: {error}")
    assert child.stdin and child.stdout
    child.stdin.write(packed(job))
    stopper = asyncio.create_task(_stop(child, child.stdin, stop))
    try:
        with suppress(asyncio.IncompleteReadError):
            while True:
                size = int.from_bytes(await child.stdout.readexactly(HEADER_BYTES))
                event: Event = pickle.loads(await child.stdout.readexactly(size))
                if isinstance(event, Ended):
                    with suppress(TimeoutError):
                        await asyncio.wait_for(child.wait(), PATIENCE)
                    return event
                hear(event)
        return Ended(RunResult(), "its process ended without a word, perhaps for lack of memory")
    finally:
        stopper.cancel()
        kill_family(child.pid)
        child.stdin.close()
        await child.wait()


async def _stop(
    child: asyncio.subprocess.Process, stdin: asyncio.StreamWriter, stop: asyncio.Event
) -> None:
    await stop.wait()
    stdin.close()
    await asyncio.sleep(PATIENCE)
    kill_family(child.pid)
