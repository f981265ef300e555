"""A reader who follows the README and the tutorial sees what they say."""

import csv
import re
import shlex
from pathlib import Path

import pytest

from tests.support.analysis import REPOSITORY
from tests.support.command import ecolsp

TUTORIAL = (REPOSITORY / "docs/tutorial.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def commands_in(text):
    shell = "".join(re.findall(r"```sh\n([^`]+)```", text))
    return [shlex.split(line, comments=True) for line in re.findall(r"(?m)^ecolsp (.*)", shell)]


def edit(old, new):
    model = Path("fire.josh")
    assert old in model.read_text()
    assert new in TUTORIAL
    model.write_text(model.read_text().replace(old, new))


def burns_beyond_the_river():
    with open("fire.csv") as file:
        rows = list(csv.DictReader(file))
    return any(row["land"] == "burnt" and float(row["position.x"]) > 930 for row in rows)


def test_the_readme():
    commands = commands_in((REPOSITORY / "README.md").read_text(encoding="utf-8"))
    assert [ecolsp(*command).status for command in commands] == [0] * 5


def test_the_tutorial():
    new, first_run, check, fix, run, why, *what_if = commands_in(TUTORIAL)
    assert ecolsp(*new).status == ecolsp(*first_run).status == 0
    starter = Path("fire.josh").read_text()

    edit("prior.age + 1 year", "prior.age + 1 m")
    assert "error[unit-mismatch]" in ecolsp(*check).out
    Path("fire.josh").write_text(starter)
    edit('Nearby.land == "burning"', 'Nearby.land == "burnign"')
    ecolsp(*fix)
    assert Path("fire.josh").read_text() == starter

    edit("18%", "25%")
    river = re.search(r"isRiver\.init[^`]+", TUTORIAL)[0]
    edit('land.init = "burning" if isLit else "forest"', river)
    assert ecolsp(*run).status == 0
    assert burns_beyond_the_river()
    assert "Nearby = 13 Default" in ecolsp(*why).out

    edit("within 45 m", "within 30 m")
    assert ecolsp(*run).status == 0
    assert not burns_beyond_the_river()
    assert [ecolsp(*command).status for command in what_if] == [0, 0]
