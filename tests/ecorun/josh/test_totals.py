"""What is kept of a run for drawing: maps of text, percentages, and where a map lies."""

from collections import Counter

import pytest

from ecorun.job import Observer
from tests.support.running import GLOBE, flat_grid, model, rows_of, run_fine, run_model


def test_a_map_of_text_has_each_cells_commonest_value(tmp_path):
    land = 'export.land.step = "wood" if (sample uniform from 0 to 1) < 0.5 else "field"'
    [grid] = run_fine(tmp_path, model(land, steps=(0, 0)), replicates=5, output="out.csv").maps
    written = [row["land"] for row in rows_of(tmp_path / "out.csv")]
    commonest = [Counter(written[cell::6]).most_common(1)[0][0] for cell in range(6)]
    assert [grid.labels[int(value)] for value in grid.frames[0]] == commonest
    assert len(set(commonest)) == 2


def test_text_of_many_values_has_no_map_and_unset_cells_are_empty(tmp_path):
    patch = 'export.name.step = "at" | here.x  export.east.step:if(here.x > 190 m) = "yes"'
    [grid] = run_fine(tmp_path, model(patch, grid=flat_grid(10, 200, 10))).maps
    assert (grid.name, grid.labels, grid.frames[0]) == ("east", ["yes"], [None] * 19 + [0])


def test_percentages_and_shares_are_marked(tmp_path):
    patch = "export.cover.step = 20%  export.ratio.step = 0.2  export.east.step = here.x > 20 m"
    result = run_fine(tmp_path, model(patch), replicates=2)
    for drawn in (result.series, result.maps):
        assert [each.percent for each in drawn] == [True, False, True]


def test_a_map_says_where_it_lies(tmp_path):
    [flat] = run_fine(tmp_path, model("export.a.step = 1")).maps
    assert flat.extent == (0, 30, 0, 20, "m", 10, False)
    [globe] = run_fine(tmp_path, model("export.a.step = 1", grid=GLOBE)).maps
    # A degree is 111.2 km from north to south, and 85.2 km from west to east at 40 degrees.
    edges = (-100, -100 + 3 / 85.2, 40 - 2 / 111.2, 40)
    assert globe.extent[:4] == pytest.approx(edges, abs=1e-4)
    assert globe.extent[4:] == ("degrees", 1000, True)


def test_the_steps_before_a_fault_can_be_had(tmp_path):
    class Gatherer(Observer):
        def gathering(self, snapshot):
            self.snapshot = snapshot

    observer = Gatherer()
    text = model("export.a.step = 1 / (2 - meta.stepCount)", steps=(0, 5))
    assert not run_model(tmp_path, text, observer, detailed=True).ok
    [series], [grid], replicates = observer.snapshot()
    assert (series.mean, grid.steps, len(grid.frames), replicates) == ([0.5, 1], [0, 1], 2, 1)


def test_a_run_can_leave_the_models_files_alone(tmp_path):
    text = model("export.a.step = 1", 'exportFiles.patch = "file://out.csv"')
    assert run_fine(tmp_path, text, exports=False).files == []
    assert run_fine(tmp_path, text).files == [str(tmp_path / "out.csv")]
