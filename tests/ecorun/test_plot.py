import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from ecorun.extras import MissingExtraError
from ecorun.job import GridMap, RunResult, Series
from ecorun.plot import check_plot, draw, write_plot
from ecorun.staging import OutputError


def test_a_series_has_its_band_and_the_map_of_its_last_step():
    series = Series("height", "m", [0, 1, 2], [1, None, 3], [0, None, 2], [2, None, 4])
    grid = GridMap("height", "m", 3, 2, [1, 2], [[0] * 6, [1, 2, 3, 4, 5, None]])
    over_time, on_grid, _ = draw(RunResult(series=[series], maps=[grid], replicates=3)).axes
    np.testing.assert_array_equal(over_time.lines[0].get_ydata(), [1, np.nan, 3])
    assert (over_time.get_ylabel(), len(over_time.collections)) == ("m", 1)
    assert on_grid.images[0].get_array().tolist() == [[1, 2, 3], [4, 5, None]]
    assert on_grid.get_title() == "step 2"


def test_a_models_text_stays_text(tmp_path):
    series = Series("$\\broken{$ <\x1b>", "", [0], [1], [1], [1])
    write_plot(RunResult(series=[series]), str(tmp_path / "plot.svg"))
    assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    assert "broken" in (tmp_path / "plot.svg").read_text()


def test_what_cannot_be_drawn_is_said(tmp_path, monkeypatch):
    with pytest.raises(OutputError, match=r"\.png, \.svg or \.pdf"):
        check_plot(str(tmp_path / "model.josh"))
    with pytest.raises(OutputError, match="no numbers"):
        write_plot(RunResult(), str(tmp_path / "plot.png"))
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(MissingExtraError, match=r"\[plot\]"):
        check_plot(str(tmp_path / "plot.png"))
