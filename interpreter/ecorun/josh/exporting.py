"""Takes the pieces of a run, in order, and fills its files with them."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Self

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecorun.job import Observer, fault
from ecorun.josh.job import Job
from ecorun.josh.output.destination import Destination, blaming
from ecorun.josh.output.formats import Contents, Provenance, Writer
from ecorun.josh.output.pieces import Note, Piece, replay, spool
from ecorun.josh.output.plan import AGENT_WORDS, SIMULATION_WORDS, Export
from ecorun.josh.output.store import Store
from ecorun.staging import OutputError, writing


class ExportFiles:
    """The files of one export, of which one is open at a time."""

    def __init__(self, export: Export, job: Job, store: Store, provenance: Provenance) -> None:
        self._provenance = provenance
        self._export = export
        self._job = job
        self._store = store
        self._by_replicate = export.destination.varies_by("replicate")
        self._by_step = export.destination.varies_by("step")
        self._key: tuple[int, int] | None = None
        self._path = ""
        self._writer: Writer | None = None
        # A file for each step that holds all replicates cannot be begun until the last is in.
        self._waits = self._by_step and not self._by_replicate and job.options.replicates > 1
        self._waiting: IO[bytes] | None = None
        self._offsets: dict[int, list[int]] = {}
        self._texts: dict[tuple[str, int], str] = {}
        self.doubts: dict[str, str] = {}

    def take(self, piece: Piece) -> None:
        if not self._waits:
            self._write(piece)
            return
        with writing(tempfile.gettempdir()):
            self._waiting = self._waiting or tempfile.TemporaryFile()  # noqa: SIM115
            self._offsets.setdefault(piece.step, []).append(self._waiting.tell())
            spool(self._waiting, piece)

    def finish(self) -> None:
        if self._waiting:
            for offsets in self._offsets.values():
                for offset in offsets:
                    with writing(tempfile.gettempdir()):
                        self._waiting.seek(offset)
                        piece = next(replay(self._waiting))
                    self._write(piece)
        self._close_file()

    def abandon(self) -> None:
        with suppress(OutputError):
            self._close_file()
        if self._waiting:
            with suppress(OSError):
                self._waiting.close()

    def _write(self, piece: Piece) -> None:
        key = (piece.replicate * self._by_replicate, piece.step * self._by_step)
        if key != self._key or self._writer is None:
            self._close_file()
            self._key, self._path = key, self._export.destination.path(*key)
            temporary = self._store.reserve(self._export.destination, self._path)
            with writing(self._path):
                self._writer = self._export.format.open(temporary, self._contents(piece))
        with writing(self._path):
            self._writer.write(piece.replicate, piece.step, piece.data)

    def _contents(self, first: Piece) -> Contents:
        job = self._job
        replicates = [first.replicate] if self._by_replicate else job.numbers
        steps = [first.step] if self._by_step else job.written_steps()
        attributes = {"simulation": job.simulation.name, "seed": str(job.seed)}
        return Contents(
            self._export.layout,
            job.simulation,
            replicates,
            steps,
            attributes,
            self._provenance,
            self.doubts,
            self._texts,
        )

    def _close_file(self) -> None:
        writer, self._writer = self._writer, None
        if writer:
            with writing(self._path):
                writer.close()


class DebugFiles:
    """Lines with no file of their own go to the run's output."""

    def __init__(
        self, destinations: Mapping[str, Destination | None], store: Store, observer: Observer
    ) -> None:
        self._destinations = destinations
        self._store = store
        self._observer = observer
        self._temporary: dict[str, str] = {}
        self._open: dict[str, IO[str]] = {}

    def destination_of(self, label: str) -> Destination | None:
        others = SIMULATION_WORDS if label in SIMULATION_WORDS else AGENT_WORDS
        words = (label,) if label in ("patch", "external") else (label, *others)
        return next(
            (self._destinations[word] for word in words if word in self._destinations), None
        )

    def write(self, destination: Destination | None, note: Note) -> None:
        if destination is None:
            self._observer.output(note.text)
            return
        path = destination.path(note.replicate, note.step)
        if path not in self._temporary:
            self._temporary[path] = self._store.reserve(destination, path)
        with writing(path):
            if path not in self._open:
                if len(self._open) > len(self._destinations):
                    self.close()
                self._open[path] = open(  # noqa: SIM115
                    self._temporary[path], "a", encoding="utf-8", errors="replace", newline=""
                )
            self._open[path].write(note.text)

    def close(self) -> None:
        while self._open:
            path, file = self._open.popitem()
            with writing(path):
                file.close()

    def abandon(self) -> None:
        while self._open:
            with suppress(OutputError):
                self.close()


class Outputs:
    """Nothing takes its real name until `publish`. Failures are raised as RunError."""

    def __init__(
        self,
        job: Job,
        debugging: Mapping[str, Destination | None],
        observer: Observer,
        provenance: Provenance,
    ) -> None:
        self._job = job
        self._debugging = [each for each in debugging.values() if each]
        self._cleanup = ExitStack()
        self._results = self._cleanup.enter_context(Store())
        self._logs = self._cleanup.enter_context(Store())
        self._exports = [
            ExportFiles(export, job, self._results, provenance) for export in job.exports
        ]
        self._debug = DebugFiles(debugging, self._logs, observer)
        self._cleanup.callback(self._debug.abandon)
        for files in self._exports:
            self._cleanup.callback(files.abandon)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def protect(self, inputs: Iterable[str]) -> None:
        paths = list(inputs)
        self._results.protect(paths)
        self._logs.protect(paths)

    def check(self) -> None:
        """Tries the first file of every output, so that a run is not wasted."""
        first, step = self._job.numbers[0], self._job.written_steps()[0]
        taken: set[str] = set()
        for export in self._job.exports:
            destination = export.destination
            path = destination.path(first, step)
            with blaming(destination.span):
                if path in taken:
                    raise OutputError(path, "two outputs of this run have that name")
                taken.add(path)
                if problem := _misfit(export, self._job):
                    raise OutputError(path, problem)
                self._results.check(destination, path)
        for destination in self._debugging:
            with blaming(destination.span):
                self._logs.check(destination, destination.path(first, step))

    def take(self, item: Piece | Note) -> None:
        if isinstance(item, Piece):
            with self._faulting(self._job.exports[item.export].destination.span):
                self._exports[item.export].take(item)
        else:
            destination = self._debug.destination_of(item.label)
            with self._faulting(destination.span if destination else None):
                self._debug.write(destination, item)

    def publish(self) -> list[str]:
        for export, files in zip(self._job.exports, self._exports, strict=True):
            with self._faulting(export.destination.span):
                files.finish()
        for destination in self._debugging:
            # An empty log must replace that of an earlier run, which would now mislead.
            with self._faulting(destination.span):
                self._debug.write(
                    destination, Note("", self._job.numbers[0], self._job.steps[0], "")
                )
        with self._faulting(None):
            self._debug.close()
            return self._results.publish() + self._logs.publish()

    def warnings(self) -> Iterator[Diagnostic]:
        """What the formats could not hold rightly. All of it is known after `publish`."""
        for export, files in zip(self._job.exports, self._exports, strict=True):
            span = export.destination.span or self._job.span
            for clause in files.doubts.values():
                yield Diagnostic(Severity.WARNING, Code.SUSPECT_DATA, span, clause)

    def salvage_debugging(self) -> list[str]:
        """After a fault, the lines that led up to it are just what is wanted."""
        with suppress(OutputError):
            self._debug.close()
            return self._logs.publish()
        return []

    @contextmanager
    def _faulting(self, span: Span | None) -> Iterator[None]:
        try:
            yield
        except OutputError as error:
            raise fault(span or self._job.span, str(error)) from error


def _misfit(export: Export, job: Job) -> str | None:
    """Why the format cannot hold all that one file of the export would."""
    format, fields = export.format, len(export.layout.fields)
    replicates = 1 if export.destination.varies_by("replicate") else job.options.replicates
    steps = job.written_steps()[: 1 if export.destination.varies_by("step") else None]
    if replicates * len(steps) * fields > format.most_images:
        return (
            f"{format.name} holds at most {format.most_images:,} bands; "
            "put `{step}` or `{replicate}` in the name, or use .nc"
        )
    if format.is_one_series:
        if fields > 1 or replicates > 1:
            what = "variable" if fields > 1 else "replicate"
            return f"{format.name} holds one {what}; put `{{{what}}}` in the name"
        if steps[-1] - steps[0] >= len(steps):
            return f"{format.name} cannot skip steps; put `{{step}}` in the name"
    return None
