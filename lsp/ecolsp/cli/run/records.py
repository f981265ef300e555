"""`--record` and `--repeat`: writing the record of a run, and holding a new run against one."""

import os
from argparse import Namespace
from dataclasses import replace

from ecolang.core.disk import DiskReader
from ecolang.core.reader import ReadError
from ecolsp.cli.failure import CommandError
from ecolsp.shared.text import shown_path
from ecorun.job import RunOptions, RunResult
from ecorun.record import Record, RecordError
from ecorun.staging import Staging, writing

_RECORDED = {
    "file": "FILE",
    "seed": "--seed",
    "data": "--data",
    "settings": "--set",
    "replicate_start": "--replicate-start",
    "replicate_index": "--replicate-index",
    "replicate_indices": "--replicate-indices",
}


def record_to_repeat(arguments: Namespace) -> Record | None:
    """Raises CommandError."""
    if arguments.repeat is None:
        if arguments.file is None:
            raise CommandError("name the model to run, as in `ecolsp run oak.josh`")
        return None
    given = [flag for name, flag in _RECORDED.items() if getattr(arguments, name) not in (None, [])]
    if given := [*given, *(["--replicates"] if arguments.replicates != 1 else [])]:
        raise CommandError(f"`--repeat` takes that from the record; leave out {given[0]}")
    path = os.path.abspath(arguments.repeat)
    try:
        return Record.from_json(DiskReader().text(path), os.path.dirname(path))
    except (ReadError, RecordError) as error:
        raise CommandError(f"cannot repeat {arguments.repeat}: {error}") from error


def record_of(model: str, options: RunOptions, result: RunResult) -> Record:
    used = replace(options, seed=result.seed, simulation=result.simulation)
    return Record.of(model, used, result.inputs)


def write_record(record: Record, path: str, written: list[str]) -> list[str]:
    """Raises OutputError, rather than replace an input or a result of the run."""
    with Staging([*record.inputs, *written]) as staging:
        with writing(path), open(staging.reserve(path), "w", encoding="utf-8") as file:
            print(record.to_json(os.path.dirname(path)), file=file)
        return staging.publish()


def changes(earlier: Record, now: Record) -> list[str]:
    """Whatever may make this run differ from the recorded one, a sentence for each."""
    found = [f"{shown_path(at)} {how}" for at, how in earlier.differences(now)]
    if earlier.version != now.version:
        found.append(f"the record is from ecolsp {earlier.version}, and this is {now.version}")
    return found
