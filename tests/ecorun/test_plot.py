import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from ecorun.extras import MissingExtraError
from ecorun.job import RunResult
from ecorun.plot import check_plot, write_plot
from ecorun.plot.sheet import Sheet
from ecorun.series import Extent, GridMap, Series, charts
from ecorun.staging import OutputError


def line(name, values, unit="", **more):
    return Series(name, unit, list(range(2033, 2033 + len(values))), *[values] * 3, **more)


def drawn(**parts):
    figure = Sheet(RunResult(**parts)).figure
    figure.draw_without_rendering()
    return figure.axes


def texts(artists):
    return [each.get_text() for each in artists]


def test_a_series_has_its_band_and_the_map_of_its_last_step():
    series = Series("height", "m", [0, 1, 2], [1, None, 3], [0, None, 2], [2, None, 4])
    grid = GridMap("height", "m", 3, 2, [1, 2], [[0] * 6, [1, 2, 3, 4, 5, None]])
    on_grid, over_time = drawn(series=[series], maps=[grid], replicates=3)
    np.testing.assert_array_equal(over_time.lines[0].get_ydata(), [1, np.nan, 3])
    assert (over_time.get_ylabel(), len(over_time.collections)) == ("m", 1)
    assert on_grid.images[0].get_array().tolist() == [[1, 2, 3], [4, 5, None]]
    assert on_grid.get_title("left") == "height, step 2"


@pytest.mark.parametrize(("on_globe", "northern"), [(False, 1), (True, 0)])
def test_north_is_up(tmp_path, on_globe, northern):
    extent = Extent(0, 30, 0, 60, "m", 30, on_globe)
    grid = GridMap("row", "", 1, 2, [0], [[0, 1]], labels=["zero", "one"], extent=extent)
    sheet = Sheet(RunResult(series=[line("row", [1])], maps=[grid]))
    [pixels] = sheet.rendered([0], 100)
    axes = sheet.figure.axes[0]
    x, y = axes.transData.transform((15, 50)).astype(int)
    swatch = axes.get_legend().legend_handles[northern].get_facecolor()
    assert pixels[-y, x] / 255 == pytest.approx(swatch, abs=0.01)
    assert not axes.yaxis_inverted()
    assert texts(axes.get_legend().texts) == ["zero", "one"]
    [bar] = axes.artists
    assert (bar.txt_label.get_text(), bar.size_bar.get_children()[0].get_width()) == ("10 m", 10)


def test_percentages_years_and_turns_read_as_such():
    [axes] = drawn(series=[line("cover", [0.0, 0.5], percent=True, clock="turn")])
    assert "50%" in texts(axes.get_yticklabels())
    assert "2034" in texts(axes.get_xticklabels())
    assert axes.get_xlabel() == "turn"


def test_lines_of_one_unit_and_size_share_a_chart_and_parts_are_stacked():
    series = [
        line("hares", [40, 90], "count"),
        line("height", [40, 90], "m"),
        line('land == "a"', [1, 0.25], whole="land", label="a"),
        line('land == "b"', [0, 0.75], whole="land", label="b"),
        line("lynx", [9, None], "count"),
        line("fleas", [1e6, 2e6], "count"),
    ]
    assert [[each.label or each.name for each in group] for group in charts(series)] == [
        ["hares", "lynx"],
        ["height"],
        ["a", "b"],
        ["fleas"],
    ]
    stacked = drawn(series=series)[2]
    tops = [each.get_paths()[0].vertices for each in stacked.collections]
    assert [max(y for x, y in top if x == 2034) for top in tops] == [0.25, 1]


def test_long_names_stay_distinct():
    names = [f"{'seedlings' * 30}{side}" for side in ("North", "South")]
    [axes] = drawn(series=[line(name, [1]) for name in names])
    assert len(set(texts(axes.get_legend().texts))) == 2


def test_maps_are_animated_or_written_step_by_step(tmp_path):
    grid = GridMap("a", "", 2, 1, [9, 10, 11], [[0, 0], [1, 0], [1, 1]])
    result = RunResult(series=[Series("a", "", grid.steps, *[[0, 0.5, 1]] * 3)], maps=[grid])
    write_plot(result, str(tmp_path / "run.gif"))
    with Image.open(tmp_path / "run.gif") as animation:
        assert animation.n_frames == 3
    check_plot(str(tmp_path / "frames/{step}.png"))
    files = write_plot(result, str(tmp_path / "frames/{step}.png"))
    assert files == [str(tmp_path / "frames" / f"{step}.png") for step in ("09", "10", "11")]
    assert len({path.read_bytes() for path in (tmp_path / "frames").iterdir()}) == 3


def test_a_models_text_stays_text(tmp_path):
    series = Series("$\\broken{$ <\x1b>", "", [0], [1], [1], [1])
    write_plot(RunResult(series=[series]), str(tmp_path / "plot.svg"))
    assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    assert "broken" in (tmp_path / "plot.svg").read_text()


def test_what_cannot_be_drawn_is_said(tmp_path, monkeypatch):
    with pytest.raises(OutputError, match=r"\.png, \.svg, \.pdf or \.gif"):
        check_plot(str(tmp_path / "model.josh"))
    with pytest.raises(OutputError, match="no numbers"):
        write_plot(RunResult(), str(tmp_path / "plot.png"))
    with pytest.raises(OutputError, match="holds every step"):
        check_plot(str(tmp_path / "{step}.gif"))
    with pytest.raises(OutputError, match="no maps"):
        write_plot(RunResult(series=[line("a", [1])]), str(tmp_path / "plot.gif"))
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(MissingExtraError, match=r"\[plot\]"):
        check_plot(str(tmp_path / "plot.png"))
