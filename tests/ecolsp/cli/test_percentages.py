"""People are shown 82%, and files and JSON hold 0.82."""

import json
from pathlib import Path

import pytest

from tests.support.command import ecolsp, write_files
from tests.support.engine import source

PATCH = """cover.init = config site.cover  cover.step = prior.cover + 1%  ratio.step = 0.5
    export.cover.step = cover  export.ratio.step = ratio  export.open.step = cover < 82%"""


def command(name, *words, more=""):
    write_files({"m.josh": source(f"{PATCH}\n{more}", steps=2), "site.jshc": "cover = 80%"})
    return ecolsp(name, "m.josh", *words, "--seed", 1)


def test_the_summary_of_a_run():
    done = command("run", "--replicates", 2, "-j", 1, "-o", "out.csv")
    assert [line.split() for line in done.err.splitlines()[2:5]] == [
        ["cover", "81%", "82%", "82%", "to", "82%"],
        ["ratio", "0.5", "0.5", "0.5", "to", "0.5"],
        ["open", "100%", "0%", "0%", "to", "0%"],
    ]
    assert float(Path("out.csv").read_text().splitlines()[2].split(",")[0]) == pytest.approx(0.82)


def test_why():
    lines = command("why", "export.cover").out.splitlines()
    assert lines[0].startswith("export.cover = 82% ")
    assert any("prior.cover = 81% " in line for line in lines)
    found = json.loads(command("why", "cover", "--format", "json").out)
    assert (found["value"], found["unit"], found["text"]) == (pytest.approx(0.82), "", "82%")


def test_why_shows_the_parameters_of_a_draw():
    done = command("why", "luck", more="luck.step = sample uniform from 7% to 29%")
    assert "drawn from uniform from 7% to 29%" in done.out


def test_a_failed_assertion_shows_each_comparison_in_its_unit():
    done = command("run", more="assert.low.step = cover < 29% or 2 m > 3 m")
    assert "81% is not less than 29% and 2 m is not greater than 3 m" in done.err
    assert "this is 81%" in done.err


def test_debug():
    done = command("run", more="note.end = debug(cover, ratio)")
    assert done.out.splitlines()[0].endswith("] 81% 0.5")


def test_a_sweep():
    done = command("sweep", "--vary", "site.cover=10%,20%", "-j", 1, "--plot", "sweep.svg")
    assert "cover ends at 12% to 22%" in done.out
    assert "<!-- 16% -->" in Path("sweep.svg").read_text()


def test_a_fit():
    write_files({"seen.csv": "step,cover (%)\n0,48\n1,55\n"})
    done = command("fit", "--vary", "site.cover=0%..90%", "--to", "seen.csv")
    assert done.out.splitlines()[-1].split() == ["cover", "3%", "2"]


def test_a_ratio_that_starts_as_a_percentage_or_is_limited_by_one():
    more = """open.init = 0%  open.step = ratio * ratio  export.a.step = open
        export.b.step = limit ratio to [0%, 40%]  export.c.step = open as count"""
    rows = [line.split() for line in command("run", more=more).err.splitlines()]
    assert all(row in rows for row in (["a", "25%", "25%"], ["b", "40%", "40%"]))
    assert ["c", "0.25", "0.25"] in rows
