"""CSV files as series, stations, tables of species and inventories."""

from pathlib import Path
from unicodedata import normalize

import pytest

from tests.support.data_models import run_with
from tests.support.engine import organism

RAIN = "export.rain.step = external T.rain"
YEARS = {"first": 2001, "steps": 2}
TREE = organism("Tree", 'species.init = "none"\nheight.init = 1 m')
PLANTED = "Trees.init = create Tree from T\nexport.height.step = sum(Trees.height)\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(table, patch, *rest, **options):
    Path("t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    return run_with("t.csv", patch, *rest, **options)


@pytest.mark.parametrize(
    "table",
    [
        "year,rain (mm)\n2000,9\n2001,1200.5\n2002,3.25\n",
        "year,rain (mm)\n2002,3.25\n2001,1200.5",
        "\ufeffYear;Rain [mm]\r\n2001;1200,5\r\n2002;3,25\r\n",
        "sep=;\nYear;Rain (mm)\n2001;1.200,5\n2002;3,25\n",
        'YEAR, RAIN (mm)\n2001,"1,200.5"\n\n2002, 3.25 \n,\n',
        "Rain at the station,\n,\nyear,rain (mm)\n2001,1200.5\n2002,3.25\n",
        '"","year","rain (mm)"\n"1",2001,1200.5\n"2",2002,3.25\n',
        "year\train \uff08mm\uff09\n2001\t1200.5\n2002\t3.25\n".encode("utf-16"),
        "year,rain (mm),observer\n2001,1200.5,Zoë\n2002,3.25,Zoë\n".encode("cp1252"),
        "date,rain (mm)\n25/06/2001,1200.5\n03/04/2002,3.25\n",
    ],
)
def test_a_series_is_read_by_year_however_it_was_saved(table):
    assert run(table, RAIN, **YEARS).column("rain") == [1200.5, 3.25]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("year,rain (mm)\n2001,4\n2002,#DIV/0!\n", "in row 3, column `rain`, `#DIV/0!`"),
        ("year,rain (mm)\n2001,4 mm\n2002,5 mm\n", "write the unit in the heading alone"),
        ('year,rain (mm)\n2001,"1,500"\n2002,4\n', "a mark for thousands"),
        ("date,rain (mm)\n03/04/2001,1\n03/04/2002,2\n", "03/04/2001"),
        ("year,rain (mm)\n2001,1\n2001,2\n2002,3\n", "rows 2 and 3 are both in this step"),
        ("year,rain (mm)\n2001,1\n", "no year 2002"),
        ("year,rain (mm)\n", "a header but no rows"),
        (b"PK\x03\x04 a workbook", "save the sheet that you need as CSV"),
        ("<!DOCTYPE html><p>Not found", "a web page"),
    ],
)
def test_a_table_that_could_mislead_is_refused(table, cause):
    ran = run(table, RAIN, **YEARS)
    assert ran.status == 1
    assert cause in ran.messages


def test_days_are_combined_and_a_gap_is_mentioned():
    table = "year,month,rain (mm)\n2001,5,100\n2001,6,1\n2001,7,2\n2002,6,NA\n2002,7,4\n"
    ran = run(table, RAIN, stanza='source.aggregate = "sum"\nsource.months = "6,7"', **YEARS)
    assert ran.column("rain") == [3, 4]
    assert "missing" in ran.messages


def test_each_cell_reads_its_nearest_station_and_holds_those_inside_it():
    table = "name,x,y,rain (mm)\nwest,4,5,1\nwest too,8,5,2\neast,29,5,7\n"
    patch = "export.near.step = external T.rain\nexport.inside.step = sum(here.T.rain)"
    ran = run(table, patch, size=(3, 1), steps=1)
    assert (ran.column("near"), ran.column("inside")) == ([1, 2, 7], [3, 0, 7])


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_a_text_picks_a_row(form):
    table = normalize(form, "species,Max height (m)\noak,30\nérable,20\n")
    ran = run(table, 'export.most.step = external T.maxHeight at "érable"', steps=1)
    assert ran.column("most") == [20]


def test_a_text_with_no_row_stops_the_run():
    ran = run("species,height (m)\noak,30\n", 'export.h.step = external T.height at "oka"')
    assert ran.status == 1
    assert 'it has no row "oka"; did you mean "oak"?' in ran.messages


def test_an_inventory_fills_its_cells_in_the_unit_of_the_attribute():
    table = "species,height (cm),x,y\noak,250,5,5\noak,,15,5\nash,50,15,5\nash,900,99,5\n"
    ran = run(table, PLANTED, TREE, size=(2, 1), steps=1)
    assert ran.column("height") == [2.5, 1.5]
    assert "1 of its 4 rows lie outside the grid" in ran.messages


def test_an_inventory_that_cannot_be_read_gets_one_message_with_the_cause():
    ran = run("species,height (m)\n", PLANTED, TREE)
    (message,) = (line for line in ran.messages.splitlines() if "error[" in line)
    assert "a header but no rows" in message


def test_a_row_of_totals_is_mentioned():
    ran = run("species,height (m)\noak,2\nash,3\nTotal,5\n", PLANTED, TREE, steps=1)
    assert 'its last row, "Total"' in ran.messages


@pytest.mark.parametrize(
    ("wanted", "is_slip"), [("Oak", True), ("oka", True), ("oak", False), ("beech", False)]
)
@pytest.mark.parametrize(
    "line",
    [
        'export.n.step = count(Trees[Trees.species == "{}"])',
        'export.n.step = (external T.species at "oak") != "{}"',
        'kind.init = external T.species at "oak"\nexport.n.step = kind == "{}"',
    ],
)
def test_a_text_that_the_table_spells_otherwise(line, wanted, is_slip):
    table = "name,species,height (m)\noak,oak,2\nash,ash,3\n"
    ran = run(table, PLANTED + line.format(wanted), TREE, steps=1)
    assert ran.status == 0
    assert ('the table has "oak"' in ran.messages) == is_slip


def test_a_state_that_the_table_spells_otherwise():
    body = (
        'height.init = 1 m\nstate.init = "adult"\nstart state "adult" height.step = 9 m end state'
    )
    ran = run("state,height (m)\nAdult,2\nadult,3\n", PLANTED, organism("Tree", body), steps=1)
    assert 'handlers for the state "adult", but this has "Adult"' in ran.messages


def test_a_large_table_is_read_like_a_small_one():
    heights = [number % 997 / 8 for number in range(40_000)]
    rows = "".join(f"oak;{height};5;5\n".replace(".", ",") for height in heights)
    header = "species;height (m);x;y\n"
    assert run(header + rows, PLANTED, TREE, steps=1).column("height") == [sum(heights)]
    spoilt = run(header + rows + "oak;tall;5;5\n", PLANTED, TREE, steps=1)
    assert "in row 40002, column `height`, `tall`" in spoilt.messages
