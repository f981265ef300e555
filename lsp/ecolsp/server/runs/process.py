"""The server's end of the child processes."""

import asyncio
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from ecolsp.server.processes import kill_family
from ecolsp.server.runs.messages import HEADER_BYTES, Ended, Event, Job, Stop, packed
from ecorun.job import RunResult

PATIENCE = 2.0
"""Seconds until a child that should be ending is killed."""
STEP_PATIENCE = 0.5
"""Seconds that a stopped live run has to finish its step, before its child is given up."""
IDLE = 600.0
"""Seconds for which an unused child is kept."""

Hear = Callable[[Event], None]


class Children:
    """Keeps the child of the last live run, with its imports and its parsed files, for the next."""

    def __init__(self) -> None:
        self._warm: _Child | None = None
        self._timer: asyncio.TimerHandle | None = None

    async def run(self, job: Job, hear: Hear, stop: asyncio.Event) -> Ended:
        """Unless the job is live, it returns when the child has ended, with all its workers."""
        try:
            child = (self._take_warm() if job.live else None) or await _Child.start()
        except OSError as error:
            return Ended(RunResult(), f"no process could be started for it: {error}")
        keep = False
        try:
            ended = await child.run(job, hear, stop)
            keep = job.live and child.is_listening and not self._warm
            return ended
        finally:
            if keep:
                self._warm = child
                self._timer = asyncio.get_running_loop().call_later(IDLE, self._dismiss)
            else:
                await child.end()

    async def close(self) -> None:
        if child := self._take_warm():
            await child.end()

    def _dismiss(self) -> None:
        if child := self._take_warm():
            child.dismiss()

    def _take_warm(self) -> "_Child | None":
        if self._timer:
            self._timer.cancel()
        child, self._warm = self._warm, None
        return child if child and child.is_listening else None


class _Child:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin and process.stdout
        self._process, self._stdin, self._stdout = process, process.stdin, process.stdout

    @classmethod
    async def start(cls) -> Self:
        """Raises OSError."""
        process = await asyncio.create_subprocess_exec(
            sys.executable,
            "-P",  # A model's folder may hold a numpy.py, which must not be imported.
            "-m",
            "ecolsp.server.runs.child",
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return cls(process)

    @property
    def is_listening(self) -> bool:
        return not (self._stdin.is_closing() or self._stdout.at_eof())

    async def run(self, job: Job, hear: Hear, stop: asyncio.Event) -> Ended:
        self._stdin.write(packed(job))
        stopper = asyncio.create_task(self._stop_at(stop, gently=job.live))
        try:
            while not isinstance(event := await self._next_event(), Ended):
                hear(event)
            if not job.live:
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._process.wait(), PATIENCE)
            return event
        except asyncio.IncompleteReadError:
            failure = "its process ended without a word, perhaps for lack of memory"
            return Ended(RunResult(), failure)
        finally:
            stopper.cancel()

    def dismiss(self) -> None:
        """Lets the child tidy up and end by itself."""
        self._stdin.close()

    async def end(self) -> None:
        kill_family(self._process.pid)
        self._stdin.close()
        await self._process.wait()

    async def _next_event(self) -> Event:
        size = int.from_bytes(await self._stdout.readexactly(HEADER_BYTES))
        event: Event = pickle.loads(await self._stdout.readexactly(size))
        return event

    async def _stop_at(self, stop: asyncio.Event, *, gently: bool) -> None:
        await stop.wait()
        if gently:
            self._stdin.write(packed(Stop()))
            await asyncio.sleep(STEP_PATIENCE)
        self.dismiss()
        await asyncio.sleep(PATIENCE)
        kill_family(self._process.pid)
