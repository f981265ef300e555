import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from ecolang.core.reader import ReadError
from ecorun.reader import DataReader
from tests.support.analysis import SHARED, needs_shared
from tests.support.geodata import write_geotiff, write_jshd, write_netcdf
from tests.support.running import (
    GLOBE,
    Listener,
    command,
    errors,
    model,
    rows_of,
    run_fine,
    run_model,
)

EXPORT = "export.rain.step = external Rain"


def stanza(location, more=""):
    return f'start external Rain\n{more}\nsource.location = "{location}"\nend external'


def uniform_tiff(path, value):
    return write_geotiff(path, np.full((2, 2), float(value)), -101, 41, 1)


def uniform_netcdf(path, value, unit):
    axes = {"year": [2024], "lat": [39.0, 41.0], "lon": [-101.0, -99.0]}
    return write_netcdf(path, axes, {"rain": np.full((1, 2, 2), value)}, {"rain": {"units": unit}})


@pytest.fixture
def web(tmp_path, monkeypatch):
    """A local server of `tmp_path/site`, and an empty cache."""
    monkeypatch.setattr("platformdirs.user_cache_dir", lambda *_, **__: str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

        def log_message(self, *_):
            pass

        def copyfile(self, source, target):
            target.write(source.read(10 if "broken" in self.path else -1))

    (tmp_path / "site").mkdir()
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Handler, directory=tmp_path / "site")
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


@pytest.mark.parametrize("extension", ["tif", "nc"])
def test_a_file_for_each_step(tmp_path, extension):
    for year in range(2050, 2058):
        path = tmp_path / f"{year}.{extension}"
        uniform_tiff(path, year) if extension == "tif" else uniform_netcdf(path, float(year), "mm")
    rest = stanza(
        "file://{{ current.year }}." + extension, "year.init = meta.stepCount + 2050 count"
    )
    result = run_fine(tmp_path, model(EXPORT, rest=rest, grid=GLOBE, steps=(0, 7)))
    assert result.series[0].mean == list(range(2050, 2058))
    [message] = errors(run_model(tmp_path, model(EXPORT, rest=rest, grid=GLOBE, steps=(0, 8))))
    assert f"2058.{extension}`: there is no such file" in message


def test_a_netcdf_brings_its_own_unit(tmp_path):
    uniform_netcdf(tmp_path / "rain.nc", 2.0, "km")
    text = model(
        "export.rain.step = external Rain as m", rest=stanza("rain.nc"), grid=GLOBE, steps=(0, 0)
    )
    assert run_fine(tmp_path, text).series[0].mean == [2000]


def test_a_layer_that_misses_the_grid_stops_the_run_before_it_begins(tmp_path):
    write_geotiff(tmp_path / "rain.tif", np.ones((2, 2)), 10, 50, 1)
    listener = Listener()
    [message] = errors(
        run_model(tmp_path, model(EXPORT, rest=stanza("rain.tif"), grid=GLOBE), listener)
    )
    assert "longitude 10 to 12, latitude 48 to 50, which misses the grid" in message
    assert listener.steps == []


def test_the_web_needs_leave_and_is_asked_once(tmp_path, web):
    address, asked = web
    uniform_tiff(tmp_path / "site/wet year.tif", 7)
    text = model(EXPORT, rest=stanza(f"{address}/wet year.tif"), grid=GLOBE)
    [message] = errors(run_model(tmp_path, text))
    assert "--allow-network" in message
    assert asked == []
    for _ in range(2):
        assert run_fine(tmp_path, text, allow_network=True).series[0].mean == [7, 7, 7]
    assert asked == ["/wet%20year.tif"]


@pytest.mark.parametrize(("name", "cause"), [("absent.tif", "404"), ("broken.tif", "broke off")])
def test_a_failed_download_is_named_and_not_kept(tmp_path, web, name, cause):
    uniform_tiff(tmp_path / "site/broken.tif", 7)
    text = model(EXPORT, rest=stanza(f"{web[0]}/{name}"), grid=GLOBE)
    [message] = errors(run_model(tmp_path, text, allow_network=True))
    assert name in message and cause in message
    assert list(tmp_path.glob("cache/downloads/*")) == []


def test_without_the_geo_extra_the_message_says_how_to_get_it(tmp_path, monkeypatch):
    uniform_tiff(tmp_path / "rain.tif", 1)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    [message] = errors(run_model(tmp_path, model(EXPORT, rest=stanza("rain.tif"), grid=GLOBE)))
    assert 'pip install ".[geo]"' in message


def test_jshd_is_found_by_name(tmp_path):
    write_jshd(tmp_path / "Rain.jshdz", np.arange(18).reshape(3, 2, 3), first_step=5)
    run_fine(tmp_path, model(EXPORT, steps=(5, 7)), output="out.csv")
    assert [row["rain"] for row in rows_of(tmp_path / "out.csv")] == list(map(str, range(18)))


def test_the_reader_describes_a_header(tmp_path):
    info = DataReader().layer(str(uniform_netcdf(tmp_path / "rain.nc", 1.0, "mm")), None)
    assert info.selected.unit == "mm"
    assert info.summary()[:2] == ["2 by 2 pixels", "longitude -102 to -98, latitude 38 to 42"]
    (tmp_path / "notes.nc").write_text("not data")
    with pytest.raises(ReadError, match="not GeoTIFF, NetCDF or another format"):
        DataReader().layer(str(tmp_path / "notes.nc"), None)


@needs_shared
def test_forevertree_gives_the_figure_that_its_authors_publish(tmp_path):
    done = command(SHARED / "corpus/forevertree/forevertree.josh", "-o", "out.csv", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    rows = rows_of(tmp_path / "out.csv")
    assert len(rows) == 693
    heights = [float(row["meanHeight"]) for row in rows if row["step"] == "10"]
    assert np.mean(heights) == pytest.approx(4.8, abs=0.1)
