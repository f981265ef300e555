"""Runs small models that read files in the working folder, through the real command."""

import csv
from typing import NamedTuple

from tests.support.command import ecolsp, write_files
from tests.support.engine import source


class Ran(NamedTuple):
    status: int
    messages: str
    rows: list[dict]

    def column(self, name):
        return [_value(row[name]) for row in self.rows]


def _value(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def run_text(text):
    write_files({"m.josh": text})
    done = ecolsp("run", "m.josh", "-q", "--seed", 1, "-o", "out.csv", "--format", "concise")
    if done.status:
        return Ran(done.status, done.err, [])
    with open("out.csv", encoding="utf-8") as file:
        return Ran(done.status, done.err, list(csv.DictReader(file)))


def run_with(file, patch, rest="", stanza="", **options):
    """The file is the layer `T`."""
    external = f'start external T\nsource.location = "{file}"\n{stanza}\nend external\n'
    return run_text(source(patch, rest + external, **options))
