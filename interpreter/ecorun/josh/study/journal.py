"""Keeps each finished point on disk at once, so that a sweep that is killed can go on.

The file is JSON, a line to a point, after one line that says which sweep it belongs to.
"""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ecorun.job import UsageError
from ecorun.josh.study.responses import Failure, Result
from ecorun.staging import writing

FORMAT = 1
SUFFIX = ".unfinished"


def heading_of(path: str) -> dict[str, Any] | None:
    """None if there is no journal. Raises UsageError for a file that is not one."""
    if not os.path.exists(path) or not os.path.getsize(path):
        return None
    with suppress(OSError, ValueError), open(path, "rb") as file:
        heading = json.loads(file.readline())
        if isinstance(heading, dict) and heading.get("format") == FORMAT:
            return heading
    raise UsageError(f"{path} is not an unfinished sweep that this release can read")


class Journal:
    """Raises UsageError if the file belongs to another sweep, and OutputError."""

    def __init__(self, path: str, sweep: dict[str, Any]) -> None:
        self.path = path
        heading, earlier = {"format": FORMAT, **sweep}, heading_of(path)
        if changed := [key for key in heading if earlier and earlier.get(key) != heading[key]]:
            raise UsageError(
                f"{path} is from a sweep with other {' and '.join(changed)}, so it cannot be "
                "resumed; delete it to begin again"
            )
        self.count = 0
        with writing(path):
            self._file = open(path, "r+b" if earlier else "w+b")  # noqa: SIM115
            if not earlier:
                self._write(heading)
            self.count = sum(1 for _ in self.results())
            # A kill may have cut the last line short.
            self._file.truncate(self._end)
            self._file.seek(self._end)

    def add(self, result: Result) -> None:
        with writing(self.path):
            self._write(result._replace(values=result.values.tolist()))
        self.count += 1

    def results(self) -> Iterator[Result]:
        with open(self.path, "rb") as file:
            self._end = len(file.readline())
            for expected, line in enumerate(file):
                try:
                    number, steps, times, values, failures = json.loads(line)
                    failures = [Failure(*each) for each in failures]
                    result = Result(number, steps, times, np.array(values, float), failures)
                except (ValueError, TypeError):
                    return
                if number != expected or not line.endswith(b"\n"):
                    return
                self._end += len(line)
                yield result

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()

    def remove(self) -> None:
        self.close()
        with suppress(OSError):
            os.remove(self.path)

    def _write(self, value: object) -> None:
        self._file.write(json.dumps(value, separators=(",", ":")).encode() + b"\n")
        self._file.flush()
