"""Times whole processes side by side. A benchmark is a module here with `measure()`."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).resolve().parent
SHARED = FOLDER.parents[1] / "shared"
PYTHON = (sys.executable,)
ECOLSP = (sys.executable, "-m", "ecolsp")
MEGABYTE = 1_000_000

Command = Sequence[str | os.PathLike[str]]


class Timing(NamedTuple):
    seconds: float
    cpu_seconds: float | None = None
    peak_bytes: int | None = None
    """Of the largest process. Like `cpu_seconds`, unknown on Windows."""


class Ratio(NamedTuple):
    """One row of the report: `measured / baseline`, held against a target."""

    name: str
    measured: float
    baseline: float
    target: float | None
    peak_bytes: int | None = None
    peak_target: int | None = None
    at_least: bool = False
    """Whether the target is a floor, as for a speed-up."""
    unit: str = "s"

    @property
    def value(self) -> float:
        return self.measured / self.baseline

    @property
    def met(self) -> bool:
        if self.peak_bytes and self.peak_target and self.peak_bytes > self.peak_target:
            return False
        if self.target is None:
            return True
        return self.value >= self.target if self.at_least else self.value <= self.target


class BenchmarkError(Exception):
    """A command failed or gave a wrong result, so its time would mean nothing."""


def time_process(command: Command, cwd: Path | None = None) -> Timing:
    """Runs a command to its end, discarding what it prints. It must exit with 0."""
    words = [os.fspath(word) for word in command]
    # A child starts with its parent's peak memory, so a small process stands in between.
    stopwatch = [sys.executable, "-S", os.fspath(FOLDER / "_stopwatch.py"), *words]
    done = subprocess.run(stopwatch, cwd=cwd, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BenchmarkError(f"`{' '.join(words)}` exited with {done.returncode}\n{done.stderr}")
    return Timing(*json.loads(done.stdout))


def side_by_side(*commands: Command, repeats: int = 5, cwd: Path | None = None) -> list[Timing]:
    """The fastest run of each command. They take turns, so that noise falls on all alike."""
    rounds = [[time_process(command, cwd) for command in commands] for _ in range(repeats)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def compare(
    name: str,
    command: Command,
    baseline: Command,
    target: float | None,
    *,
    peak_target: int | None = None,
    repeats: int = 5,
    cwd: Path | None = None,
) -> Ratio:
    """The time of one whole process against that of another."""
    ours, theirs = side_by_side(command, baseline, repeats=repeats, cwd=cwd)
    return Ratio(name, ours.seconds, theirs.seconds, target, ours.peak_bytes, peak_target)
