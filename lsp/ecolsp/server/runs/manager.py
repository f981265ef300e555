"""The runs in progress: starting them, passing on their news, and stopping them."""

import asyncio
import os
from collections.abc import Coroutine
from dataclasses import dataclass, field, replace
from functools import partial

from lsprotocol import types as lsp

from ecolang.core.reader import ReadError
from ecolsp.server import uris
from ecolsp.server.client import Client
from ecolsp.server.commands import Argument
from ecolsp.server.connection import Connection
from ecolsp.server.publisher import Publisher
from ecolsp.server.runs.answer import answer, job_for, question_of, remember
from ecolsp.server.runs.drawable import drawable
from ecolsp.server.runs.messages import Ended, Event, Job, Output, Progress, Seeded
from ecolsp.server.runs.process import Children
from ecolsp.server.runs.progress import ProgressBar, created_token
from ecolsp.server.worker import Worker
from ecolsp.shared.text import printable
from ecorun.job import RunResult
from ecorun.series import Snapshot

OUTPUT = "ecolsp/output"
PREVIEW = "ecolsp/preview"


@dataclass(eq=False)
class _Run:
    uri: str
    token: lsp.ProgressToken | None
    stop: asyncio.Event = field(default_factory=asyncio.Event)
    seed: int | None = None


class Runs:
    def __init__(
        self, connection: Connection, worker: Worker, client: Client, publisher: Publisher
    ) -> None:
        self._connection = connection
        self._worker = worker
        self._client = client
        self._publisher = publisher
        self._children = Children()
        self._running: dict[_Run, asyncio.Task[dict[str, object]]] = {}
        self._latest: dict[str, Job] = {}

    async def run(self, argument: Argument, token: lsp.ProgressToken | None) -> dict[str, object]:
        """A cancelled request is answered like any other, with `cancelled` set."""
        run = _Run(argument.text("uri"), token)
        # Asked for now, so that it holds the texts as they were when the request came.
        job = self._worker.do(partial(job_for, argument=argument))
        return await self._stoppable(run, self._conduct(run, job))

    async def why(self, argument: Argument) -> dict[str, object]:
        """Given the seed of the latest run, it asks about that run, even after an edit."""
        run, question = _Run(argument.text("uri"), None), question_of(argument)
        job = self._latest.get(run.uri)
        if job is None or argument.number("seed", least=0) != job.options.seed:
            try:
                job = await self._worker.do(partial(job_for, argument=argument))
            except ReadError as error:
                return {"ok": False, "message": f"its file cannot be read: {error}", "tree": None}
        options = replace(job.options, first_replicate=argument.number("replicate", least=0) or 0)
        job = job._replace(options=options, question=question, live=True)

        async def ask() -> dict[str, object]:
            ended = await self._children.run(job, lambda _: None, run.stop)
            return {
                "ok": not ended.failure,
                "message": printable(ended.failure),
                "tree": ended.explanation,
            }

        return await self._stoppable(run, ask())

    async def _stoppable(
        self, run: _Run, work: Coroutine[None, None, dict[str, object]]
    ) -> dict[str, object]:
        task = self._running[run] = asyncio.create_task(work)
        task.add_done_callback(lambda _: self._running.pop(run))
        try:
            return await asyncio.shield(task)
        except asyncio.CancelledError:
            run.stop.set()
            return await task

    async def stop(self, uri: str | None = None) -> None:
        """Ends the runs of one file, or all, and waits until they have gone."""
        place = uri and (uris.path_of(uri) or uri)
        chosen = [run for run in self._running if place in (None, uris.path_of(run.uri) or run.uri)]
        for run in chosen:
            run.stop.set()
        if chosen:
            await asyncio.wait([self._running[run] for run in chosen])
        if uri is None:
            await self._children.close()

    def cancel_progress(self, token: lsp.ProgressToken) -> None:
        for run in self._running:
            if run.token == token:
                run.stop.set()

    async def _conduct(self, run: _Run, prepared: asyncio.Future[Job]) -> dict[str, object]:
        try:
            job = await prepared
        except ReadError as error:
            refusal = Ended(RunResult(), f"its file cannot be read: {error}")
            return await self._worker.do(partial(answer, ended=refusal, cancelled=False))
        if run.token is None and self._client.progress:
            run.token = await created_token(self._connection)
        name = job.options.simulation or os.path.basename(job.path)
        bar = ProgressBar(self._connection, run.token, printable(f"Running {name}"))
        ended = await self._children.run(job, partial(self._hear, run, bar), run.stop)
        result = ended.result
        cancelled = run.stop.is_set() and bool(ended.failure)
        if not ended.failure:
            self._latest = {run.uri: job._replace(options=replace(job.options, seed=result.seed))}
        if ended.failure:
            result.simulation, result.replicates = job.options.simulation, job.options.replicates
            result.seed = job.options.seed if run.seed is None else run.seed
        elif job.options.exports:  # A trial's faults and ranges are not those of the text.
            await self._worker.do(partial(remember, path=job.path, result=result))
            self._publisher.schedule()
            await self._publisher.idle()
        reply = await self._worker.do(
            partial(answer, ended=ended, cancelled=cancelled, packed=job.live)
        )
        bar.end(str(reply["message"]))
        return reply

    def _hear(self, run: _Run, bar: ProgressBar, event: Event) -> None:
        match event:
            case Seeded(seed):
                run.seed = seed
            case Progress(done, total):
                bar.report(done, total)
            case Snapshot(series, maps, replicates):
                drawn = drawable(series, maps, packed=True)
                about = {"uri": run.uri, "seed": run.seed, "replicates": replicates}
                self._connection.notify(PREVIEW, about | drawn)
            case Output(text):
                self._connection.notify(OUTPUT, {"uri": run.uri, "text": printable(text, "\n\t")})
