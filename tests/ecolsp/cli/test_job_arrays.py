"""Replicates that are shared out among separate commands."""

import json
from pathlib import Path

import netCDF4
import pytest

import ecolsp as api
from ecolang.templates import template
from tests.support.command import ecolsp
from tests.support.engine import source


def test_the_jobs_of_an_array_give_the_rows_of_one_large_run():
    Path("m.josh").write_text(source("export.a.step = sample uniform from 0 to 1"))

    def rows(*words):
        assert ecolsp("run", "m.josh", "--seed", 3, "-j", 1, "-o", "o.csv", *words).status == 0
        return Path("o.csv").read_text().splitlines()[1:]

    shared_out = rows("--replicate-index", 0) + rows("--replicate-start", 1, "--replicates", 2)
    assert shared_out + rows("--replicate-index", 3) == rows("--replicates", 4)


def run(*words):
    Path("m.josh").write_text(source("export.a.step = sample uniform from 0 to 1"))
    return ecolsp("run", "m.josh", "--seed", 3, *words)


@pytest.mark.parametrize("jobs", [1, 2])
def test_listed_replicates_give_their_rows_of_the_full_run(jobs):
    run("--replicates", 9, "-j", 1, "-o", "all.csv")
    done = run("--replicate-indices", "7, 1,3-4,", "-j", jobs, "-o", "some.csv")
    header, *rows = Path("all.csv").read_text().splitlines()
    wanted = [row for row in rows if row.rpartition(",")[2] in ("1", "3", "4", "7")]
    assert Path("some.csv").read_text().splitlines() == [header, *wanted]
    assert "4 replicates" in done.err


def test_a_map_names_the_listed_replicates():
    run("--replicates", 6, "-j", 1, "-o", "all.nc")
    run("--replicate-indices", "5,2", "-j", 1, "-o", "some.nc")
    with netCDF4.Dataset("all.nc") as every, netCDF4.Dataset("some.nc") as some:
        assert some["replicate"][:].tolist() == [2, 5]
        assert some["a"][:].tolist() == every["a"][[2, 5]].tolist()


def test_a_record_repeats_the_listed_replicates():
    run("--replicate-indices", "2,5", "-j", 1, "-o", "first.csv", "--record", "run.json")
    assert ecolsp("run", "--repeat", "run.json", "-j", 1, "-o", "again.csv").status == 0
    assert Path("again.csv").read_text() == Path("first.csv").read_text()
    refused = ecolsp("run", "--repeat", "run.json", "--replicate-indices", "1")
    assert (refused.status, "leave out --replicate-indices" in refused.err) == (2, True)
    record = json.loads(Path("run.json").read_text())
    Path("run.json").write_text(json.dumps(record | {"replicate_indices": [2, 2]}))
    assert "`replicate_indices` is damaged" in ecolsp("run", "--repeat", "run.json").err


def test_python_lists_replicates_too():
    run()
    every = api.run("m.josh", seed=3, replicates=4, jobs=1).to_pylist()
    some = api.run("m.josh", seed=3, replicate_indices=[3, 1], jobs=1).to_pylist()
    assert some == [row for row in every if row["replicate"] in (1, 3)]
    with pytest.raises(ValueError, match="one or more replicates"):
        api.run("m.josh", replicate_indices=[])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["1,x"], "should list replicates"),
        ([""], "should list replicates"),
        (["5-2"], "should list replicates"),
        (["2,-1"], "from 0 to"),
        (["1-3,2"], "replicate 2 is listed twice"),
        (["1,2", "--replicates", 3], "3 replicates are asked for, but 2 listed"),
        (["1,2", "--replicate-start", 3], "not allowed with"),
    ],
)
def test_a_wrong_list_of_replicates(words, message):
    done = run("--replicate-indices", *words)
    assert done.status == 2
    assert message in done.err


def test_only_josh_has_replicates_to_list():
    Path("pond.tbsl").write_text(template("tbsl"))
    done = ecolsp("run", "pond.tbsl", "--replicate-indices", 1)
    assert (done.status, "`--replicate-indices` is only for Josh" in done.err) == (2, True)
