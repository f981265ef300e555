"""Where output goes, and what a run must never damage."""

import os
import sys

import numpy as np
import pyarrow.parquet
import pytest

from ecorun.job import UsageError
from tests.support.geodata import write_geotiff
from tests.support.running import (
    GLOBE,
    Listener,
    command,
    errors,
    model,
    names_in,
    rows_of,
    run_fine,
    run_model,
)

PATCH = "export.a.step = meta.stepCount  export.b.step = 2"
FAILS_LATE = PATCH + "  assert.early.step = meta.stepCount < 2 count"


def exporting(location, patch=PATCH, **options):
    return model(patch, f'exportFiles.patch = "{location}"', **options)


def test_paths_take_replicate_step_variable_and_tags(tmp_path):
    text = exporting("file://{site}/{replicate}/{variable}_{step}.csv", steps=(0, 1))
    result = run_fine(tmp_path, text, replicates=2, tags={"site": "nörth"})
    expected = [f"nörth/{r}/{name}_{step}.csv" for r in (0, 1) for name in "ab" for step in (0, 1)]
    assert sorted(result.files) == [str(tmp_path / name) for name in expected]
    rows = rows_of(tmp_path / "nörth/1/a_1.csv")
    assert {(row["a"], row["step"], row["replicate"], "b" in row) for row in rows} == {
        ("1", "1", "1", False)
    }


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["2_0.5.csv", "2.log"]),
        ({"settings": {"plan.scale": "30 m"}}, ["30_0.5.csv", "30.log"]),
        ({"tags": {"plan.scale": "big"}}, ["big_0.5.csv", "big.log"]),
        ({"output": "mine_{plan.loss}.csv"}, ["mine_0.5.csv", "2.log"]),
    ],
)
def test_paths_take_settings_as_they_are_written(tmp_path, options, expected):
    (tmp_path / "plan.jshc").write_text("scale = 2.0 m\nloss = 0.5%\n")
    paths = 'exportFiles.patch = "{plan.scale}_{plan.loss}.csv"'
    text = model(PATCH, paths + '  debugFiles.patch = "file://{plan.scale}.log"')
    result = run_fine(tmp_path, text, **options)
    assert result.files == [str(tmp_path / name) for name in expected]
    assert str(tmp_path / "plan.jshc") in result.sources


@pytest.mark.parametrize(
    ("gap", "words"),
    [("plan.scael", ["no setting named `scael`", "has no value"]), ("plan.rain", ["not a number"])],
)
def test_a_path_takes_only_a_setting_that_is_one_number(tmp_path, gap, words):
    (tmp_path / "plan.jshc").write_text("scale = 2\nrain = uniform from 1 to 2\n")
    result = run_model(tmp_path, exporting(f"{{{gap}}}.csv"))
    assert not result.ok
    assert all(any(each in found.message for found in result.diagnostics) for each in words)


def test_a_file_for_each_step_holds_every_replicate(tmp_path):
    run_fine(tmp_path, model(PATCH), output="{step}.parquet", replicates=3)
    table = pyarrow.parquet.read_table(tmp_path / "1.parquet")
    assert table["replicate"].to_pylist() == [0] * 6 + [1] * 6 + [2] * 6
    assert set(table["a"].to_pylist()) == {1}


def test_an_unknown_tag_is_an_error_unless_the_target_is_replaced(tmp_path):
    text = exporting("out_{scenario}.csv")
    [message] = errors(run_model(tmp_path, text))
    assert "--custom-tag scenario=" in message
    run_fine(tmp_path, text, output="mine.csv")
    assert names_in(tmp_path) == ["mine.csv", "model.josh"]


def test_memory_writes_no_file(tmp_path):
    result = run_fine(tmp_path, exporting("memory://editor/patches"))
    assert (names_in(tmp_path), result.files) == (["model.josh"], [])
    assert result.series[0].mean == [0, 1, 2]


@pytest.mark.parametrize(
    ("location", "cause"),
    [
        ("model.josh", "must end in .csv"),
        (".bashrc", "must end in .csv"),
        ("out.{kind}", "must end in .csv"),
        ("ftp://example.invalid/out.csv", "output can go to"),
        ("folder.csv", "a folder"),
        ("model.josh/out.csv", "cannot write"),
        ("x" * 300 + ".csv", "cannot write"),
    ],
)
def test_a_bad_target_is_found_before_the_first_step(tmp_path, location, cause):
    (tmp_path / "folder.csv").mkdir()
    listener, tags = Listener(), {"kind": "sh"}
    [message] = errors(run_model(tmp_path, exporting(location), listener, tags=tags))
    assert cause in message
    with pytest.raises(UsageError, match=cause):
        run_model(tmp_path, model(PATCH), listener, output=location, tags=tags)
    assert (listener.steps, names_in(tmp_path)) == ([], ["folder.csv", "model.josh"])


def test_a_missing_folder_is_made_only_beside_the_model(tmp_path):
    run_fine(tmp_path, exporting("results/first/out.csv"))
    assert len(rows_of(tmp_path / "results/first/out.csv")) == 18
    [message] = errors(run_model(tmp_path, exporting((tmp_path / "elsewhere/out.csv").as_uri())))
    assert "its folder does not exist" in message


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("location", ["rain0.tif", "rain{{ current.number }}.tif"])
def test_an_input_is_never_written_over(tmp_path, location, jobs):
    before = write_geotiff(tmp_path / "rain0.tif", np.ones((2, 2)), -101, 41, 1).read_bytes()
    rest = f'start external Rain  number.init = 0  source.location = "{location}"  end external'
    text = exporting(
        "./rain{replicate}.tif", "export.a.step = external Rain", rest=rest, grid=GLOBE
    )
    [message] = errors(run_model(tmp_path, text, replicates=2, jobs=jobs))
    assert "it is an input of this run" in message
    assert (tmp_path / "rain0.tif").read_bytes() == before
    assert names_in(tmp_path) == ["model.josh", "rain0.tif"]


def test_two_exports_cannot_share_a_file(tmp_path):
    text = model(PATCH, 'exportFiles.patch = "out.csv"  exportFiles.meta = "./out.csv"')
    [message] = errors(run_model(tmp_path, text))
    assert "two outputs" in message


@pytest.mark.parametrize("name", ["out.csv", "out.parquet", "out.nc", "out.tif"])
def test_a_failed_run_leaves_the_earlier_result(tmp_path, name):
    (tmp_path / name).write_text("earlier")
    result = run_model(tmp_path, model(FAILS_LATE), output=name)
    assert (result.ok, result.files) == (False, [])
    assert (tmp_path / name).read_text() == "earlier"
    assert names_in(tmp_path) == ["model.josh", name]


def test_keep_going_reports_an_assertion_once_and_keeps_the_output(tmp_path):
    result = run_model(tmp_path, model(FAILS_LATE), output="out.csv", keep_going=True, replicates=3)
    [message] = errors(result)
    assert message.startswith("assert.early") and message.endswith("(replicate 0)")
    assert len(rows_of(tmp_path / "out.csv")) == 54


@pytest.mark.skipif(os.name == "nt", reason="limits the size of files")
@pytest.mark.parametrize("name", ["out.csv", "out.parquet", "out.nc", "out.tif"])
def test_running_out_of_room_names_the_file(tmp_path, name):
    import resource

    (tmp_path / name).write_text("earlier")
    grid = GLOBE.replace("1000 m", "20 m")
    (tmp_path / "model.josh").write_text(
        model("export.a.step = sample uniform from 0 to 1", grid=grid)
    )

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = command("model.josh", "-o", name, "--format", "concise", cwd=tmp_path, preexec_fn=limit)
    assert done.returncode == 1
    assert f"{name}`: file too large" in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / name).read_text() == "earlier"
    assert names_in(tmp_path) == ["model.josh", name]


def test_a_format_without_its_extra_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(UsageError, match=r'pip install "\.\[geo\]"'):
        run_model(tmp_path, model(PATCH), output="out.nc")


DEBUGGING = 'Oaks.init = create Oak  said.step = debug("patch", meta.stepCount)'
OAK = 'start organism Oak  said.step = debug("oak")  end organism'


def test_debug_lines_go_to_their_file_or_else_to_the_output(tmp_path):
    listener = Listener()
    text = model(DEBUGGING, 'debugFiles.organism = "oaks_{replicate}.log"', OAK)
    run_fine(tmp_path, text, listener, replicates=2)
    for number in (0, 1):
        lines = (tmp_path / f"oaks_{number}.log").read_text().splitlines()
        assert len(lines) == 18 and all("oak" in line for line in lines)
    assert len(listener.printed.splitlines()) == 36 and "oak" not in listener.printed


def test_a_debug_file_may_be_shared_and_outlives_a_fault(tmp_path):
    simulation = 'debugFiles.agent = "all.txt"  debugFiles.patch = "all.txt"'
    result = run_model(tmp_path, model(f"{DEBUGGING}  {FAILS_LATE}", simulation, OAK))
    assert (result.ok, result.files) == (False, [str(tmp_path / "all.txt")])
    assert len((tmp_path / "all.txt").read_text().splitlines()) >= 24


def test_a_debug_file_is_plain_text(tmp_path):
    [message] = errors(run_model(tmp_path, model(DEBUGGING, 'debugFiles.patch = "run.sh"', OAK)))
    assert ".txt or .log" in message
