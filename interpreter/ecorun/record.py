"""The record of a run: all that decides its results, in a form that can be stored and compared."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Self

from ecolang.core.source import Source
from ecorun.inputs import InputFile
from ecorun.job import RunOptions, UsageError

FORMAT = 1
"""The version of the JSON. Every later release must still read this one."""


class RecordError(Exception):
    """A file is not a record that this release can read. The message is a clause about it."""


def source_files(sources: Mapping[str, Source]) -> Iterator[InputFile]:
    """The model and its settings, as the text that was run, which may never have been saved."""
    for path, source in sources.items():
        role = "settings" if path.endswith((".jshc", ".json")) else "model"
        # A checkout on another system may change the line ends, which change no result.
        text = source.text.replace("\r\n", "\n").encode(errors="replace")
        yield InputFile(role, path, path, sha256=hashlib.sha256(text).hexdigest())


class Record(NamedTuple):
    """Paths are absolute here. In the JSON they are relative, so that a project can move."""

    version: str
    model: str
    options: RunOptions
    """With the seed and the simulation that were used."""
    inputs: Mapping[str, str | None]
    """The SHA-256 of each file, by its path or URL."""

    @classmethod
    def of(cls, model: str, options: RunOptions, inputs: Iterable[InputFile]) -> Self:
        from importlib.metadata import version  # It is slow to import, and few runs need it.

        digests = {each.location: each.digest() for each in inputs}
        return cls(version("ecolsp"), model, options, digests)

    def to_json(self, folder: str) -> str:
        options, steps = self.options, self.options.output_steps
        fields = {
            "format": FORMAT,
            "ecolsp": self.version,
            "model": _relative(self.model, folder),
            "simulation": options.simulation,
            "seed": options.seed,
            "replicates": options.replicates,
            "first_replicate": options.first_replicate,
            "settings": dict(options.settings),
            "data": {name: _relative(path, folder) for name, path in options.data.items()},
            "data_folders": [_relative(path, folder) for path in options.data_folders],
            "tags": {name: text for name, text in options.tags.items() if name != "timestamp"},
            "output_steps": None if steps is None else sorted(steps),
            "keep_going": options.keep_going,
            "inputs": dict(sorted((_relative(at, folder), sha) for at, sha in self.inputs.items())),
        }
        if options.replicate_indices:
            fields["replicate_indices"] = list(options.replicate_indices)
        return json.dumps(fields, indent=2)

    @classmethod
    def from_json(cls, text: str, folder: str) -> Self:
        """Raises RecordError."""
        try:
            fields = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise RecordError(f"it is not JSON: {error}") from error
        number = fields.get("format") if isinstance(fields, dict) else None
        if type(number) is not int:
            raise RecordError("it is not a record that `--record` wrote")
        if number != FORMAT:
            raise RecordError(f"it is in format {number}, and this release reads format {FORMAT}")
        read = _Fields(fields)
        steps = read.listed("output_steps", int) if fields.get("output_steps") else None
        options = RunOptions(
            simulation=read.one("simulation", str) if fields.get("simulation") else None,
            seed=None if fields.get("seed") is None else read.one("seed", int),
            replicates=read.one("replicates", int),
            first_replicate=read.one("first_replicate", int),
            settings=read.texts("settings"),
            data={name: _absolute(path, folder) for name, path in read.texts("data").items()},
            data_folders=[_absolute(path, folder) for path in read.listed("data_folders", str)],
            tags=read.texts("tags"),
            output_steps=None if steps is None else frozenset(steps),
            keep_going=read.one("keep_going", bool),
        )
        if "replicate_indices" in fields:
            try:
                options = options.only_replicates(read.listed("replicate_indices", int))
            except UsageError as error:
                raise RecordError("its `replicate_indices` is damaged") from error
        inputs = {_absolute(at, folder): sha for at, sha in read.one("inputs", dict).items()}
        model = _absolute(read.one("model", str), folder)
        return cls(read.one("ecolsp", str), model, options, inputs)

    def applied_to(self, options: RunOptions) -> RunOptions:
        """The recorded run, with its output and its workers chosen by `options`."""
        kept = ("simulation", "seed", "replicates", "first_replicate", "replicate_indices")
        inputs = ("settings", "data", "data_folders")
        recorded = {name: getattr(self.options, name) for name in (*kept, *inputs)}
        return replace(
            options,
            **recorded,
            tags={**self.options.tags, **options.tags},
            output_steps=options.output_steps or self.options.output_steps,
            keep_going=options.keep_going or self.options.keep_going,
        )

    def differences(self, later: "Record") -> Iterator[tuple[str, str]]:
        """Each input that is not as it was, with a few words that say how."""
        for location, digest in self.inputs.items():
            if location not in later.inputs:
                yield location, "was not read this time"
            elif later.inputs[location] != digest:
                yield location, "has changed"
        for location in later.inputs:
            if location not in self.inputs:
                yield location, "is new"


class _Fields:
    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def one(self, name: str, kind: type) -> Any:
        if type(self._fields.get(name)) is not kind:
            raise RecordError(f"its `{name}` is missing or damaged")
        return self._fields[name]

    def listed(self, name: str, kind: type) -> Any:
        return self._all(name, self.one(name, list), self._fields[name], kind)

    def texts(self, name: str) -> Any:
        return self._all(name, self.one(name, dict), self._fields[name].values(), str)

    def _all(self, name: str, whole: object, members: Iterable[object], kind: type) -> object:
        if any(type(member) is not kind for member in members):
            raise RecordError(f"its `{name}` is damaged")
        return whole


def _relative(location: str, folder: str) -> str:
    if "://" in location:
        return location.partition("?")[0]  # A query may hold a key.
    try:
        return os.path.relpath(location, folder).replace(os.sep, "/")
    except ValueError:  # On Windows, it may be on another drive.
        return location


def _absolute(location: str, folder: str) -> str:
    return location if "://" in location else os.path.normpath(os.path.join(folder, location))
