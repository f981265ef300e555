"""Which slice a step reads, and the calendar."""

import struct
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from tests.support.command import ecolsp
from tests.support.data_models import run_text, run_with

READ = "export.v.step = external T"
MONTHLY = """
start simulation Main
  grid.size = 10 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 10 m latitude, 10 m longitude
  time.type = "ISO"
  time.low = "2030-11-01"
  time.high = "2031-01-01"
  time.interval = "P1M"
end simulation
start external T source.location = "t.nc" end external
start patch Default
  export.v.step = external T
  export.label.step = meta.time
  export.year.step = meta.year
end patch
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def series(name, units, times, values, bounds=None):
    with netCDF4.Dataset(name, "w") as file:
        file.createDimension("time", len(times))
        axis = file.createVariable("time", "f8", ["time"])
        axis.units, axis.calendar, axis[:] = units, "360_day", times
        file.createVariable("v", "f8", ["time"])[:] = values
        if bounds:
            file.createDimension("ends", 2)
            file.createVariable("spans", "f8", ["time", "ends"])[:] = bounds
            axis.bounds = "spans"


def yearly(name, first, count):
    """Each slice holds its own year."""
    years = np.arange(count)
    series(name, f"days since {first}-01-01", years * 360 + 180, first + years)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("external T", [2025, 2026]),
        ("external T at prior", [2024, 2025]),
        ("external T at index 0", [2020, 2020]),
        ("external T at year 2028", [2028, 2028]),
        ('external T at time "2021-03-01"', [2021, 2021]),
        ("first year of external T", [2020, 2020]),
        ("last year of external T", [2029, 2029]),
        ("length of external T", [10, 10]),
        ("external T at years 2028", [2028, 2028]),
        ("external T at yr (meta.year + 2 years)", [2027, 2028]),
        ("last yrs of external T", [2029, 2029]),
        ("first time of external T", ["2020-07-01", "2020-07-01"]),
        ("external T at time last time of external T", [2029, 2029]),
    ],
)
def test_a_dated_run_reads_by_date(expression, expected):
    yearly("t.nc", 2020, 10)
    ran = run_with("t.nc", f"export.v.step = {expression}", first=2025, steps=2)
    assert ran.column("v") == expected


def test_a_model_may_give_the_year_an_alias_of_its_own():
    yearly("t.nc", 2020, 10)
    patch = "export.v.step = external T at annum first annum of external T"
    ran = run_with("t.nc", patch, "start unit year alias annum end unit\n", first=2025, steps=1)
    assert (ran.column("v"), ran.messages) == ([2020], "")


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("external T at yaer 2028", "`yaer` does not say which time slice"),
        ("external T at m 2028", "`m` does not say which time slice"),
        ("first day of external T", "`day` does not say which time slice"),
    ],
)
def test_no_other_word_does_for_year(expression, words):
    yearly("t.nc", 2020, 10)
    ran = run_with("t.nc", f"export.v.step = {expression}", first=2025, steps=1)
    assert ran.status == 1
    assert ran.messages.count("error[") == 1
    assert words in ran.messages


def test_a_calendar_may_span_a_file():
    Path("t.csv").write_text("date,v\n2030-11-01,1\n2030-12-01,2\n")
    text = MONTHLY.replace('"2030-11-01"', "first time of external T").replace("t.nc", "t.csv")
    ran = run_text(text.replace('"2031-01-01"', "last time of external T"))
    assert (ran.column("label"), ran.column("v")) == (["2030-11-01", "2030-12-01"], [1, 2])


def test_slices_with_no_dates_have_no_first_time():
    Path("t.csv").write_text("step,v\n0,1\n1,2\n")
    ran = run_with("t.csv", "export.v.step = first time of external T", steps=1)
    assert "`first time of` needs the dates of `T`" in ran.messages


def test_a_run_with_no_dates_begins_with_the_first_slice():
    yearly("t.nc", 2020, 10)
    assert run_with("t.nc", READ, steps=2).column("v") == [2020, 2021]


def test_each_file_of_a_set_by_decades_is_read_by_its_own_dates():
    yearly("2020.nc", 2020, 10)
    yearly("2030.nc", 2030, 10)
    stanza = "decade.step = 2020 if meta.stepCount < 2 else 2030"
    ran = run_with("{{ current.decade }}.nc", READ, stanza=stanza, first=2028, steps=4)
    assert ran.column("v") == [2028, 2029, 2030, 2031]


def test_bounds_count_where_a_slice_is_stamped_at_its_end():
    series("t.nc", "days since 2020-01-01", [360, 720], [1, 2], [[0, 360], [360, 720]])
    assert run_with("t.nc", READ, first=2020, steps=2).column("v") == [1, 2]


@pytest.mark.parametrize(
    ("stanza", "expected"),
    [
        ('source.aggregate = "mean"', [5.5, 17.5]),
        ('source.aggregate = "max"', [11, 23]),
        ('source.aggregate = "sum"  source.months = "1,2,12"', [0 + 1 + 11, 12 + 13 + 23]),
    ],
)
def test_months_are_combined_only_when_the_stanza_says_how(stanza, expected):
    series("t.nc", "days since 2020-01-01", np.arange(24) * 30 + 15, np.arange(24))
    assert "source.aggregate" in run_with("t.nc", READ, first=2020, steps=2).messages
    assert run_with("t.nc", READ, stanza=stanza, first=2020, steps=2).column("v") == expected


def test_a_calendar_reads_months_and_dates_its_rows():
    series("t.nc", "days since 2030-01-01", np.arange(24) * 30 + 15, np.arange(24))
    ran, dates = run_text(MONTHLY), ["2030-11-01", "2030-12-01", "2031-01-01"]
    assert ran.column("v") == [10, 11, 12]
    assert ran.column("time") == ran.column("label") == dates
    assert (ran.column("step"), ran.column("year")) == ([0, 1, 2], [2030, 2030, 2031])


def test_a_year_serves_each_of_its_months():
    yearly("t.nc", 2030, 2)
    assert run_text(MONTHLY).column("v") == [2030, 2030, 2031]


def test_jshd_version_2_has_dates_of_its_own():
    def text(words):
        return struct.pack(">i", len(words)) + words.encode()

    axis = b"\1" + struct.pack(">ii", 1, 0) + b"".join(map(text, ["time", "", "2020-01-01", "P1Y"]))
    head = struct.pack(">i6q", 2, 0, 0, 0, 0, 0, 2) + text("m") + axis + struct.pack(">q", 3)
    Path("t.jshd").write_bytes(head + struct.pack(">3d", 7, 8, 9))
    assert run_with("t.jshd", READ, first=2021, steps=2).column("v") == [8, 9]


def test_a_jshd_that_a_run_wrote_reads_back():
    written = run_with("t.jshd", "export.v.step = here.x / 1 m + meta.stepCount", size=(2, 1))
    assert ecolsp("run", "m.josh", "-q", "-o", "t.jshd").status == 0
    assert run_with("t.jshd", READ, size=(2, 1)).column("v") == written.column("v")
    assert written.column("v") == [5, 15, 6, 16, 7, 17]
