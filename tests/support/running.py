"""Runs small Josh models from files."""

import csv
import subprocess
import sys

from ecolang.languages import language_of
from ecorun.job import Observer, RunOptions
from ecorun.reader import DataReader
from ecorun.run import run

ECOLSP = (sys.executable, "-m", "ecolsp")


def flat_grid(size, width, height):
    return (
        f"grid.size = {size} m  grid.low = 0 m latitude, 0 m longitude  "
        f"grid.high = {height} m latitude, {width} m longitude"
    )


FLAT = flat_grid(10, 30, 20)
"""Three columns and two rows."""
GLOBE = (
    "grid.size = 1000 m  grid.top_left = 40 degrees latitude, -100 degrees longitude  "
    "grid.bottom_right = 39.985 degrees latitude, -99.97 degrees longitude"
)
"""The same number of cells."""


def model(patch, simulation="", rest="", grid=FLAT, steps=(0, 2)):
    return (
        f"start simulation Main\n{grid}\nsteps.low = {steps[0]} count\n"
        f"steps.high = {steps[1]} count\n{simulation}\nend simulation\n"
        f"start patch Default\n{patch}\nend patch\n{rest}\n"
    )


class Listener(Observer):
    def __init__(self):
        self.printed = ""
        self.steps = []
        self.seeds = []

    def output(self, text):
        self.printed += text

    def progress(self, done, total):
        self.steps.append((done, total))

    def seeded(self, seed):
        self.seeds.append(seed)


def run_model(folder, text, observer=None, **options):
    """Saves `text` as model.josh, and runs it with `folder` as the working folder."""
    path = folder / "model.josh"
    path.write_text(text, encoding="utf-8")
    given = RunOptions(**{"seed": 1, "jobs": 1, **options})
    reader = DataReader(working_folder=str(folder), allow_network=given.allow_network)
    return run(language_of(str(path)), str(path), reader, given, observer or Observer())


def run_fine(folder, text, observer=None, **options):
    result = run_model(folder, text, observer, **options)
    assert result.ok, errors(result)
    return result


def errors(result):
    return [found.message for found in result.diagnostics if found.severity == "error"]


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def names_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def command(*words, cwd, **options):
    """`ecolsp run`, as a process of its own."""
    words = [*ECOLSP, "run", *map(str, words)]
    return subprocess.run(words, cwd=cwd, capture_output=True, encoding="utf-8", **options)
