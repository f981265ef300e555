"""Imports from a web server of the test's own, and `ecolsp inspect`."""

import json
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from tests.support.command import checked, ecolsp, write_files
from tests.support.running import model


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_cache_dir", lambda *_, **__: str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    files = {
        "lib/oak.josh": 'import "gain.josh"\nstart organism Oak h.init = 2 m end organism',
        "lib/gain.josh": "start unit cm m = current / 100 end unit",
        "site.json": '{"n": 3}',
        "page.josh": "<html>Not found</html>",
    }
    write_files(files, tmp_path / "served")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_only_a_run_downloads_an_import_and_then_it_is_kept(site):
    head = f'import "{site}/lib/oak.josh"\nconfig "{site}/site.json" as site\n'
    patch = "Oaks.init = create site.n of Oak\nexport.h.step = sum(Oaks.h) + 50 cm"
    write_files({"m.josh": head + model(patch)})
    assert "--allow-network" in ecolsp("check", "m.josh").out
    assert ecolsp("run", "m.josh").status == 1
    assert "6.5" in ecolsp("run", "m.josh", "--allow-network").err
    assert checked("m.josh") == []


def test_a_web_page_is_not_kept_as_a_model(site, tmp_path):
    write_files({"m.josh": f'import "{site}/page.josh"\n' + model("")})
    assert "a web page" in ecolsp("run", "m.josh", "--allow-network", "--format", "concise").err
    assert list((tmp_path / "cache" / "downloads").iterdir()) == []


def test_inspect_describes_a_model_and_its_table():
    stanza = 'start external W source.location = "w.csv" end external'
    text = model("k = 2 m\nexport.rain.step = external W.rain", rest=stanza, steps=(2021, 2022))
    write_files({"m.josh": text, "w.csv": "year,Rain (mm),site\n2021,1,a\n2022,2,b\n"})
    found = json.loads(ecolsp("inspect", "m.josh", "--format", "json").out)
    assert (found["simulations"][0]["first"], found["exports"][0]["unit"]) == (2021, "mm")
    assert found["settings"] == [{"name": "Default.k", "value": 2, "unit": "m"}]
    assert "W.rain: w.csv, mm" in ecolsp("inspect", "m.josh").out
    rain, site = json.loads(ecolsp("inspect", "w.csv", "--format", "json").out)["variables"]
    assert (rain["unit"], rain["dates"], site["text"]) == ("mm", ["2021", "2022"], True)


@pytest.mark.parametrize(
    ("name", "words"), [("none.nc", "no such file"), ("a.xlsx", "as CSV"), ("a.tif", "not GeoTIFF")]
)
def test_inspect_says_why_it_cannot_read_a_file(name, words):
    write_files({"a.xlsx": "PK", "a.tif": "words"})
    done = ecolsp("inspect", name)
    assert (done.status, words in done.err) == (2, True)
