"""CSV and Parquet."""

import pyarrow.parquet
import pytest

from tests.support.running import GLOBE, flat_grid, model, rows_of, run_fine

AGENTS = """
start organism Oak  export.height.step = 2 m  export.kind.step = "tree"  end organism
start organism Grass  export.cover.step = 50%  end organism
start organism Moss  age.init = 1  end organism
start disturbance Fire  export.heat.step = 9  end disturbance
"""
HOLDER = "Oaks.init = create 2 of Oak  Grasses.init = create Grass  Mosses.init = create Moss"


def test_csv_has_a_row_for_each_patch_and_step(tmp_path):
    text = model("export.sum.step = here.x + here.y  export.half.step = 50%", steps=(4, 5))
    result = run_fine(tmp_path, text, output="out.csv")
    expected = ["sum,half,position.x,position.y,step,replicate"]
    expected += [
        f"{x + y},0.5,{x},{y},{step},0" for step in (4, 5) for y in (5, 15) for x in (5, 15, 25)
    ]
    assert (tmp_path / "out.csv").read_bytes().decode() == "\n".join(expected) + "\n"
    assert result.files == [str(tmp_path / "out.csv")]


def test_a_grid_in_degrees_adds_longitude_and_latitude(tmp_path):
    run_fine(tmp_path, model("export.one.step = 1", grid=GLOBE), output="out.csv")
    first = rows_of(tmp_path / "out.csv")[0]
    assert list(first)[1:5] == [
        "position.x",
        "position.y",
        "position.longitude",
        "position.latitude",
    ]
    # 500 m is 0.0044966 degrees of latitude, and there 0.0058695 of longitude.
    assert float(first["position.latitude"]) == pytest.approx(39.9955034, abs=1e-7)
    assert float(first["position.longitude"]) == pytest.approx(-99.9941305, abs=1e-7)


def test_numbers_read_back_exactly(tmp_path):
    patch = """export.third.step = here.x / 3 m  export.huge.step = 1e300 * here.x
        export.zero.step = -1 * 0  export.whole.step = 123456789012"""
    run_fine(tmp_path, model(patch, steps=(0, 0)), output="out.csv")
    for row in rows_of(tmp_path / "out.csv"):
        x = float(row["position.x"])
        assert (float(row["third"]), float(row["huge"])) == (x / 3, 1e300 * x)
        assert (row["zero"], row["whole"]) == ("0", "123456789012")


def test_both_formats_hold_text_truths_and_missing_values(tmp_path):
    patch = """Oaks.init = create (here.x > 10 m) of Oak
        export.height.step = mean(Oaks.height)  export.east.step = here.x > 10 m
        export.side.step = "east, ünd so" if here.x > 10 m else "=1+1"
    """
    text = model(patch, rest="start organism Oak  height.init = 2 m  end organism")
    run_fine(tmp_path, text, output="out.csv")
    run_fine(tmp_path, text, output="out.PARQUET")
    assert [list(row.values())[:3] for row in rows_of(tmp_path / "out.csv")[:2]] == [
        ["", "false", "'=1+1"],
        ["2", "true", "east, ünd so"],
    ]
    table = pyarrow.parquet.read_table(tmp_path / "out.PARQUET")
    assert [list(row.values()) for row in table.to_pylist()[:2]] == [
        [None, False, "=1+1", 5, 5, 0, 0],
        [2, True, "east, ünd so", 15, 5, 0, 0],
    ]
    assert table.num_rows == 18
    assert table.schema.field("height").metadata == {b"unit": b"m"}
    assert table.schema.metadata[b"seed"] == b"1"


def test_much_distinct_text(tmp_path):
    text = model('export.name.step = "at " | meta.stepCount | "/" | here.x', steps=(0, 39))
    result = run_fine(tmp_path, text, output="out.csv")
    rows = rows_of(tmp_path / "out.csv")
    assert [row["name"] for row in rows] == [
        f"at {row['step']}/{row['position.x']}" for row in rows
    ]
    assert result.series == []


def test_patch_types_share_a_file_in_the_order_of_cells(tmp_path):
    wet = """start patch Wet  location = here.x == 15 m
        export.b.step = 2  export.c.step = "wet"  end patch"""
    run_fine(tmp_path, model("export.a.step = 1  export.c.step = 3", rest=wet), output="out.csv")
    rows = [
        (row["a"], row["b"], row["c"], row["position.x"]) for row in rows_of(tmp_path / "out.csv")
    ]
    assert rows[:3] == [("1", "", "3", "5"), ("", "2", "wet", "15"), ("1", "", "3", "25")]


def test_agents_and_the_simulation_have_files_of_their_own(tmp_path):
    simulation = """exportFiles.agent = "agents.csv"  exportFiles.meta = "file://meta.csv"
        exportFiles.disturbance = "fires.csv"  export.time.step = meta.stepCount"""
    run_fine(tmp_path, model(HOLDER, simulation, AGENTS))
    agents = rows_of(tmp_path / "agents.csv")
    assert len(agents) == 3 * 6 * 3
    assert [(row["entity"], row["height"], row["kind"], row["cover"]) for row in agents[:3]] == [
        ("Oak", "2", "tree", ""),
        ("Oak", "2", "tree", ""),
        ("Grass", "", "", "0.5"),
    ]
    assert [row["position.x"] for row in agents[:6]] == ["5"] * 3 + ["15"] * 3
    assert (tmp_path / "meta.csv").read_text() == "time,step,replicate\n0,0,0\n1,1,0\n2,2,0\n"
    assert (tmp_path / "fires.csv").read_text() == "heat,position.x,position.y,step,replicate,id\n"


def test_an_export_cannot_hide_a_column_of_ours(tmp_path):
    run_fine(tmp_path, model("export.replicate.step = 7"), output="out.csv")
    first = rows_of(tmp_path / "out.csv")[0]
    assert (first["export.replicate"], first["replicate"]) == ("7", "0")


def test_columns_picks_exports_and_warns_of_a_slip(tmp_path):
    simulation = 'exportFiles.patch = "out.csv"  exportFiles.patch.columns = "b, hieght"'
    patch = "export.a.step = 1  export.b.step = 2  export.height.step = 3"
    result = run_fine(tmp_path, model(patch, simulation))
    assert list(rows_of(tmp_path / "out.csv")[0])[:2] == ["b", "position.x"]
    assert any(found.help == "did you mean `height`?" for found in result.diagnostics)


def test_a_step_of_many_rows_is_written_whole(tmp_path):
    grid = flat_grid(1, 400, 400)
    text = model("export.x.step = here.x", grid=grid, steps=(0, 0))
    run_fine(tmp_path, text, output="out.csv")
    lines = (tmp_path / "out.csv").read_text().splitlines()[1:]
    assert lines == [f"{i}.5,{i}.5,{j}.5,0,0" for j in range(400) for i in range(400)]


def test_steps_stay_in_order_as_their_sizes_come_and_go(tmp_path):
    patch = "Oaks.step = create (5000 if mod(meta.stepCount, 2) == 0 else 1) of Oak"
    rest = "start organism Oak  export.luck.step = sample uniform from 0 to 1  end organism"
    simulation = f'exportFiles.agent = "file://{tmp_path}/oaks.csv"'
    run_fine(tmp_path, model(patch, simulation, rest, steps=(0, 5)))
    steps = [int(row["step"]) for row in rows_of(tmp_path / "oaks.csv")]
    assert steps == [step for step in range(6) for _ in range(6 * (1 if step % 2 else 5000))]
