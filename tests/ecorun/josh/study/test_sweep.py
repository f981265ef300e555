import csv
import json
import math
import os
from pathlib import Path

import pytest

import ecolsp
from ecorun.josh.study.journal import Journal
from tests.support.command import ecolsp as command

WALK = """
    k = 1 m
    n.init = 0 m
    n.step = prior.n + sample uniform from 0 m to k
    export.n.step = n
"""
LINEAR = "a = 1\nb = 1\nexport.y.step = 3 * a + b"
BOTH = ("--vary", "Default.a=0..1", "--vary", "Default.b=0..1")


def rows(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def summary(*arguments):
    return json.loads(command("sweep", *arguments, "--format", "json", "-j", "1").out)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_point_gives_what_a_run_gives(model, jobs):
    path = model(WALK, steps=4)
    table = ecolsp.sweep(path, vary={"Default.k": "1 m..3 m:3"}, replicates=3, seed=5, jobs=jobs)
    assert table.column_names == ["point", "Default.k", "replicate", "step", "n"]
    assert table["Default.k"].to_pylist() == [1] * 12 + [2] * 12 + [3] * 12
    alone = ecolsp.run(path, settings={"Default.k": "2 m"}, replicates=3, seed=5, jobs=1)
    assert table["n"].to_pylist()[12:24] == alone["n"].to_pylist()


def test_a_cluster_gives_what_the_pool_gives(model):
    from distributed import LocalCluster

    asked = {"vary": {"Default.k": "1 m..3 m:4"}, "replicates": 2, "seed": 5}
    path = model(WALK, steps=4)
    local = {"n_workers": 2, "processes": False, "protocol": "tcp://", "host": "127.0.0.1"}
    with LocalCluster(**local, dashboard_address=None) as cluster:
        far = ecolsp.sweep(path, scheduler=cluster.scheduler_address, **asked)
    assert far.to_pylist() == ecolsp.sweep(path, jobs=2, **asked).to_pylist()


def test_sobol_indices_of_the_ishigami_function(model):
    path = model(
        "a = 1\nb = 1\nc = 1\nexport.y.step = sin(a) + 7 * sin(b) ^ 2 + 0.1 * c ^ 4 * sin(a)"
    )
    varied = [f"--vary=Default.{name}={-math.pi}..{math.pi}" for name in "abc"]
    found = summary(path, *varied, "--design", "sobol", "--samples", "512")["sensitivity"]["y"]
    exact = {"a": (0.3139, 0.5576), "b": (0.4424, 0.4424), "c": (0, 0.2437)}
    for name, (first, total) in exact.items():
        indices = found[f"Default.{name}"]
        assert (indices["first"], indices["total"]) == pytest.approx((first, total), abs=0.06)
        assert indices["total_low"] < total < indices["total_high"]


def test_the_other_designs_rank_a_linear_model(model):
    path = model(LINEAR)
    grid = summary(path, *BOTH)["sensitivity"]["y"]
    assert [each["first"] for each in grid.values()] == pytest.approx([0.9, 0.1])
    morris = summary(path, *BOTH, "--design", "morris")["sensitivity"]["y"]
    assert [each["mu_star"] for each in morris.values()] == pytest.approx([3, 1])
    cube = summary(path, *BOTH, "--design", "lhs")["sensitivity"]["y"]
    assert cube["Default.a"]["correlation"] == pytest.approx(3 / math.sqrt(10), abs=0.04)


def test_a_fault_is_recorded_and_leaves_no_indices(model):
    path = model("a = 1\nb = 1\nexport.y.step = b / a")
    done = command("sweep", path, *BOTH, "--samples", "2", "-o", "t.csv", "--format", "json")
    assert done.status == 1
    assert json.loads(done.out)["sensitivity"] == {}
    assert "no value at 2 of the 4 points" in done.err
    assert [(row["y"], "division by zero" in row["fault"]) for row in rows("t.csv")] == [
        ("", True), ("", True), ("0", False), ("1", False)
    ]  # fmt: skip


def test_it_says_when_chance_swamps_the_ranking(model):
    path = model("a = 1\nexport.y.step = sin(1000 * a * sample uniform from 0 to 1)")
    remarks = summary(path, "--vary", "Default.a=1..2:30", "--replicates", "4", "--seed", "1")
    assert "chance accounts for" in remarks["remarks"][0]


def test_a_stopped_sweep_resumes_to_the_same_table(model, monkeypatch):
    asked = ("sweep", model(WALK, steps=3), "--vary", "Default.k=1 m..5 m:5", "-j", "1")
    add = Journal.add

    def stop_at_the_third(journal, result):
        if result.number == 2:
            raise KeyboardInterrupt
        add(journal, result)

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "add", stop_at_the_third)
        assert "add `--resume`" in command(*asked, "-o", "a.csv").err
    with open("a.csv.unfinished", "a", encoding="utf-8") as file:
        file.write("[2,[1,")
    assert command(*asked, "-o", "a.csv").status == 2
    assert "other replicates" in command(*asked, "-o", "a.csv", "--resume", "--replicates", "2").err
    seed = json.loads(command(*asked, "-o", "a.csv", "--resume", "--format", "json").out)["seed"]
    command(*asked, "-o", "b.csv", "--seed", str(seed))
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    assert not os.path.exists("a.csv.unfinished")


def test_scenarios_name_their_files(model):
    path = model("export.y.step = config site.k", dry_jshc="k = 1", wet_jshc="k = 9")
    done = command(
        "sweep",
        path,
        "--data",
        "site.jshc=dry.jshc,wet.jshc",
        "--cells",
        "{site}.csv",
        "-o",
        "t.csv",
        "--plot",
        "t.png",
    )
    assert done.status == 0
    assert [(row["site"], row["y"]) for row in rows("t.csv")] == [("dry", "1"), ("wet", "9")]
    assert [rows(name)[0]["y"] for name in ("dry.csv", "wet.csv")] == ["1", "9"]
    assert os.path.getsize("t.png")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ([], 2, "nothing to vary"),
        (["--vary", "Default.k=1 m,2 km"], 2, "in one unit"),
        (["--vary", "Default.k=3 m..1 m"], 2, "must rise"),
        (["--vary", "Default.k=1 kg,2 kg"], 1, "does not convert"),
        (["--vary", "Default.kk=1,2"], 1, "did you mean `Default.k`"),
        (["--vary", "Default.k=1,2", "--design", "sobol"], 2, "needs a range"),
        (["--vary", "Default.k=1..2", "--samples", "9000000"], 2, "9,000,000 points"),
        (["--vary", "Default.k=1,2", "--cells", "c.csv"], 2, "{point}"),
        (["--vary", "Default.k=1,2", "-o", "t.nc"], 2, ".csv or .parquet"),
    ],
)
def test_a_wrong_sweep_is_refused_before_it_runs(model, arguments, status, words):
    done = command("sweep", model(WALK), *arguments)
    assert (done.status, done.out) == (status, "")
    assert words in done.err
