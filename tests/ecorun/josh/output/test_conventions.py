"""What other programs need of an export: dates, ids, CF conventions, and no stale neighbours."""

import json
import os
import re
import subprocess
import sys

import pytest
import xarray as xr
from pyarrow import parquet

from ecorun.josh.output.udunits import udunits
from ecorun.leftovers import temporary_name
from tests.support.running import model, rows_of, run_fine

GLOBE = """grid.size = 1 km
    grid.low = 40.03 degrees latitude, -101 degrees longitude
    grid.high = 40 degrees latitude, -100.96 degrees longitude"""
MONTHLY = """start simulation Main
    time.type = "ISO"  time.low = "2030-11-01"  time.high = "2031-01-01"  time.interval = "P1M"
    exportFiles.agent = "a.parquet"
end simulation
start patch Default  Oaks.init = create Oak  export.year.step = meta.year  end patch
start organism Oak  export.id.step = 7  end organism"""


def test_a_calendar_gives_dates_and_an_agent_keeps_its_id(tmp_path):
    run_fine(tmp_path, MONTHLY, output="p.csv")
    dated = {(row["step"], row["time"], row["year"]) for row in rows_of(tmp_path / "p.csv")}
    assert dated == {
        ("0", "2030-11-01", "2030"),
        ("1", "2030-12-01", "2030"),
        ("2", "2031-01-01", "2031"),
    }
    agents = parquet.read_table(tmp_path / "a.parquet").to_pydict()
    assert (set(agents["id"]), agents["agent.id"]) == ({7}, list(range(81)) * 3)
    run_fine(tmp_path, MONTHLY, output="p.nc")
    with xr.open_dataset(tmp_path / "p.nc") as file:
        assert file.year.time.dt.month.values.tolist() == [11, 12, 1]


def test_netcdf_passes_the_ioos_checker(tmp_path):
    patch = """export.t.step = 5 "degrees C"  export.n.step = 3 trees / 1 ha
        export.kind.step = "a"  export.cover.step = 5%  export.age.step = 2 yrs"""
    run_fine(
        tmp_path, model(patch, grid=GLOBE, steps=(2020, 2022)), output="p.nc", replicates=2, jobs=1
    )
    checker = os.path.join(os.path.dirname(sys.executable), "compliance-checker")
    asked = [checker, "--test", "cf:1.8", "--format", "json", "-o", "-", tmp_path / "p.nc"]
    printed = subprocess.run(asked, capture_output=True, text=True, check=False).stdout
    report = json.loads(printed[printed.index("{") :])["cf:1.8"]
    messages = [message for each in report["high_priorities"] for message in each["msgs"]]
    # For this projection the checker takes each letter of a name for an attribute that is needed.
    own_fault = re.compile(r". is a required attribute for grid mapping sinusoidal")
    assert [each for each in messages if not own_fault.fullmatch(each)] == []
    with xr.open_dataset(tmp_path / "p.nc") as file:
        assert file.t.units == "degC"


@pytest.mark.parametrize(
    ("unit", "spelt"),
    [("", "1"), ("mm / year", "mm / year"), ("C", "degC"), ("trees / ha", "1 / ha")],
)
def test_units_are_spelt_for_udunits(unit, spelt):
    assert udunits(unit) == spelt


def test_a_jshd_export_reads_back(tmp_path):
    run_fine(
        tmp_path,
        model("export.rain.step = here.x + here.y * meta.year / 1 year"),
        output="{variable}.jshd",
    )
    run_fine(
        tmp_path,
        model("export.ok.step = external rain == here.x + here.y * meta.year / 1 year"),
        output="p.csv",
    )
    assert {row["ok"] for row in rows_of(tmp_path / "p.csv")} == {"true"}


def test_a_timestamp_names_a_file(tmp_path):
    (path,) = run_fine(tmp_path, model("export.a.step = 1"), output="{timestamp}.csv").files
    assert re.fullmatch(r"\d{8}_\d{6}\.csv", os.path.basename(path))


@pytest.mark.skipif(os.name != "posix", reason="only there can a process be asked whether it lives")
def test_stale_overviews_and_the_files_of_a_killed_run_are_cleared(tmp_path):
    naming = "from ecorun.leftovers import temporary_name; print(temporary_name('p.tif'))"
    dead = subprocess.check_output([sys.executable, "-c", naming], text=True).strip()
    kept = [temporary_name("p.tif"), "other.tif.ovr", ".notes.part"]
    for name in (dead, "p.tif.ovr", "p.tif.aux.xml", *kept):
        (tmp_path / name).touch()
    run_fine(tmp_path, model("export.a.step = 1"), output="p.tif")
    assert {each.name for each in tmp_path.iterdir() if each.suffix != ".josh"} == {"p.tif", *kept}
