"""`at prior` and `prior.here`, which read the step before: in the first step too."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.support.command import ecolsp
from tests.support.data_models import run_text, run_with
from tests.support.engine import organism
from tests.support.geodata import write_geotiff, write_jshd, write_netcdf

PRIOR = "export.v.step = external T at prior"
YEARS = [2001, 2002, 2003, 2004]
FELL_BACK = "`T` has no value for the step before the first"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_map(name, *bands):
    write_geotiff(Path(name), np.reshape(bands, (-1, 1, 1)) * 1.0, 0, 10, 10, crs="EPSG:32611")


def table():
    Path("t.csv").write_text("year,v\n" + "".join(f"{year},{year}\n" for year in YEARS))
    return "t.csv", ""


def months():
    rows = (f"{year}-{month:02},{year}\n" for year in YEARS for month in range(1, 13))
    Path("t.csv").write_text("date,v\n" + "".join(rows))
    return "t.csv", 'source.aggregate = "mean"'


def netcdf():
    write_netcdf(
        "t.nc", {"time": YEARS}, {"v": np.array(YEARS, float)}, {"time": {"units": "year"}}
    )
    return "t.nc", ""


def jshd():
    write_jshd(Path("t.jshd"), np.reshape(YEARS, (-1, 1, 1)), YEARS[0], unit="count")
    return "t.jshd", ""


def map_for_each_year():
    for year in YEARS:
        write_map(f"t{year}.tif", year)
    return "t{{ meta.year }}.tif", ""


def map_named_by_an_attribute():
    map_for_each_year()
    return "t{{ current.date }}.tif", "date.init = meta.year"


def table_for_each_pair_of_years():
    for first in YEARS[::2]:
        Path(f"t{first}.csv").write_text(f"year,v\n{first},{first}\n{first + 1},{first + 1}\n")
    return "t{{ floor(((force meta.year as count) - 1) / 2) * 2 + 1 }}.csv", ""


def band_for_each_year():
    write_map("t.tif", *YEARS)
    return "t.tif", "source.band = (force meta.year as count) - 2001"


every_kind = pytest.mark.parametrize(
    "layer",
    [
        table,
        months,
        netcdf,
        jshd,
        map_for_each_year,
        map_named_by_an_attribute,
        table_for_each_pair_of_years,
        band_for_each_year,
    ],
)


def run(layer, patch, first, rest="", steps=2, **options):
    """Every kind of layer holds, for each year, the number of that year."""
    file, stanza = layer()
    return run_with(file, patch, rest, stanza, first=first, steps=steps, **options)


@every_kind
def test_the_first_step_reads_the_year_before(layer):
    patch = f"""{PRIOR}  export.cell.step = mean(prior.here.T)  export.now.step = external T
        export.initial.init = external T at prior"""
    ran = run(layer, patch, 2003)
    assert ran.messages == ""
    assert ran.column("v") == ran.column("cell") == [2002, 2003]
    assert (ran.column("now"), ran.column("initial")) == ([2003, 2004], [2002, 2002])


@every_kind
def test_with_no_year_before_the_first_stands_in_and_the_run_says_so_once(layer):
    ran = run(layer, f"{PRIOR}\nexport.cell.step = mean(prior.here.T)", 2001, steps=3)
    assert ran.column("v") == ran.column("cell") == [2001, 2001, 2002]
    [line] = ran.messages.splitlines()
    assert f"warning[suspect-data] {FELL_BACK}" in line


@every_kind
@pytest.mark.parametrize("first", [2001, 2003])
def test_a_guard_gives_the_first_step_its_own_year_with_no_warning(layer, first):
    ran = run(layer, f"{PRIOR} if meta.stepCount >= 1 else external T", first)
    assert (ran.column("v"), ran.messages) == ([first, first], "")


def test_an_agent_born_later_reads_the_step_before_its_birth():
    patch = "Seeds.step = create 1 of Seed  export.v.step = mean(Seeds.rain)"
    ran = run(map_for_each_year, patch, 2003, organism("Seed", "rain.init = external T at prior"))
    assert ran.column("v") == [2002, 2003]


@pytest.mark.parametrize("layer", [table, map_for_each_year])
def test_spin_up_follows_the_years_that_it_draws(layer):
    spin = "start spinup  duration = 2 years  year = 2004 years  end spinup"
    assert run(layer, PRIOR, 2002, simulation=spin).column("v") == [2003, 2004, 2004, 2002]


def test_a_calendar_reads_the_interval_before():
    Path("t.csv").write_text("date,v\n2030-12,12\n2031-01,1\n2031-02,2\n")
    ran = run_text(f"""start simulation Main  grid.size = 10 m
        grid.low = 0 m latitude, 0 m longitude  grid.high = 10 m latitude, 10 m longitude
        time.type = "ISO"  time.low = "2031-01-01"  time.high = "2031-02-01"  time.interval = "P1M"
        end simulation  start external T  source.location = "t.csv"  end external
        start patch Default  {PRIOR}  end patch""")
    assert (ran.column("v"), ran.messages) == ([12, 1], "")


def test_a_run_with_no_dates_begins_with_the_first_slice_and_has_none_before():
    ran = run(table, PRIOR, 0)
    assert ran.column("v") == [2001, 2001]
    assert FELL_BACK in ran.messages


def test_a_layer_with_no_time_axis_is_the_same_before():
    write_map("t.tif", 7)
    ran = run_with("t.tif", PRIOR, first=2003, steps=2)
    assert (ran.column("v"), ran.messages) == ([7, 7], "")


def test_a_file_may_end_a_year_before_the_run():
    ran = run(table, f"{PRIOR}  export.initial.init = external T at prior", 2005, steps=1)
    assert (ran.column("v"), ran.column("initial"), ran.messages) == ([2004], [2004], "")


@pytest.mark.parametrize("jobs", [1, 2])
def test_replicates_share_one_warning(jobs):
    run(table, PRIOR, 2001)
    done = ecolsp("run", "m.josh", "--replicates", 4, "-j", jobs, "--format", "concise")
    assert (done.status, done.err.count(FELL_BACK)) == (0, 1)


@pytest.mark.parametrize(
    ("layer", "first", "value", "note"),
    [
        (table, 2003, 2002, "read from t.csv: v, 2002"),
        (table, 2001, 2001, "read from t.csv: v, 2001"),
        (map_for_each_year, 2003, 2002, "read from t2002.tif"),
        (map_for_each_year, 2001, 2001, "read from t2001.tif"),
    ],
)
def test_why_names_what_was_read(layer, first, value, note):
    run(layer, PRIOR, first)
    done = ecolsp("why", "m.josh", "export.v", "--step", first, "--seed", 1, "--format", "json")
    [read] = json.loads(done.out)["inputs"]
    assert read["value"] == value
    assert read["notes"][0].startswith(note)


@pytest.mark.parametrize(
    ("at", "warns"),
    [
        ("(meta.year - 1 year)", True),
        ("year 2001", True),
        ("index 1", True),
        ("year meta.year", False),
        ("index 0", False),
    ],
)
def test_no_other_step_can_be_picked_from_a_map_for_each_year(at, warns):
    ran = run(map_for_each_year, f"export.v.step = external T at {at}", 2003)
    assert ran.column("v") == [2003, 2004]
    assert ("`at` has no effect here" in ran.messages) == warns
