import json
import shutil
from pathlib import Path

import pytest
from pyarrow import parquet

from tests.support.command import ecolsp

PATCH = "export.y.step = sample uniform from 0 to config site.k * config site.j"

# As the first release to write records wrote one. It must always open.
FORMAT_1 = """{"format": 1, "ecolsp": "0.1.0", "model": "m.josh", "simulation": "Main", "seed": 7,
"replicates": 2, "first_replicate": 3, "settings": {"site.j": "5"}, "data": {}, "data_folders": [],
"tags": {}, "output_steps": null, "keep_going": false,
"inputs": {"m.josh": "0", "site.jshc": "0"}}"""


def test_a_record_repeats_its_run_after_the_project_has_moved(model, tmp_path_factory):
    path = model(PATCH, 3, site_jshc="k = 2\nj = 1")
    ecolsp("run", path, "--set", "site.j=3", "--record", "run.json", "-o", "a.csv")
    moved = shutil.copytree(".", tmp_path_factory.mktemp("moved") / "project")
    again = ecolsp("run", "--repeat", str(moved / "run.json"), "-o", "b.csv")
    assert "Every input is as it was recorded" in again.err
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    Path("site.jshc").write_text("k = 4\nj = 1", encoding="utf-8")
    changed = ecolsp("run", "--repeat", "run.json").err
    assert "site.jshc has changed" in changed
    assert "m.josh has changed" not in changed


def test_a_record_of_format_1_opens(model):
    path = model(PATCH, site_jshc="k = 2\nj = 1", run_json=FORMAT_1)
    ecolsp("run", "--repeat", "run.json", "-o", "a.csv", "-j", "1")
    ecolsp(
        "run",
        path,
        "--seed",
        "7",
        "--set",
        "site.j=5",
        "--replicates",
        "5",
        "-o",
        "b.csv",
        "-j",
        "1",
    )
    repeated, whole = (
        Path(name).read_text(encoding="utf-8").splitlines() for name in ("a.csv", "b.csv")
    )
    assert repeated[1:] == whole[4:]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<html>", "not JSON"),
        ("[]", "not a record"),
        ('{"format": 9}', "format 9"),
        (FORMAT_1.replace('"seed": 7', '"seed": "x"'), "`seed` is missing or damaged"),
    ],
)
def test_a_damaged_record_is_named(model, text, words):
    model(PATCH, run_json=text)
    done = ecolsp("run", "--repeat", "run.json")
    assert done.status == 2
    assert words in done.err


def test_binary_exports_hold_the_record(model):
    import netCDF4
    import rasterio

    path = model(PATCH, site_jshc="k = 2\nj = 1")
    for name in ("a.parquet", "a.nc", "a.tif"):
        ecolsp("run", path, "--seed", "4", "--set", "site.j=3", "-o", name, "--record", "run.json")
    with netCDF4.Dataset("a.nc") as cube, rasterio.open("a.tif") as image:
        texts = [cube.ecolsp_run, image.tags()["ecolsp_run"]]
    texts.append(parquet.read_table("a.parquet").schema.metadata[b"ecolsp_run"])
    expected = json.loads(Path("run.json").read_text(encoding="utf-8"))
    assert (expected["seed"], list(expected["inputs"])) == (4, ["m.josh", "site.jshc"])
    assert list(map(json.loads, texts)) == [expected] * 3
