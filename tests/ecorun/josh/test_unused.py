"""What a run is given or asked for has its effect, or the run says that it has none."""

from pathlib import Path

import netCDF4
import numpy as np
import pytest

from tests.support.command import ecolsp, write_files
from tests.support.engine import organism
from tests.support.geodata import write_geotiff, write_netcdf
from tests.support.running import GLOBE, model

PATCH = "export.a.step = meta.stepCount"
TREES = "Trees.init = create 1 of Tree"
READ = "export.v.step = external T"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def said(text, *words, command="run"):
    write_files({"m.josh": text})
    done = ecolsp(command, "m.josh", "--seed", 1, "-j", 1, *words)
    assert done.status == 0, done.err
    return done.out + done.err


def layer(location):
    return f'start external T  source.location = "{location}"  end external'


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["--custom-tag", "site=a", "-o", "out.csv"], "`--custom-tag site` has no effect"),
        (["--custom-tag", "site=a", "-o", "{site}.csv"], None),
        (["--output-steps", "1"], "`--output-steps` has no effect"),
        (["--output-steps", "1,7-9", "-o", "out.csv"], "names step 7 and 2 more"),
        (["--output-steps", "0,2", "-o", "out.csv"], None),
    ],
)
def test_options(words, warning):
    text = said(model(PATCH), *words)
    assert text.count("warning[") == bool(warning)
    assert (warning or "") in text


def test_a_data_folder_does_not_replace_a_file_that_the_model_names():
    write_files({"t.csv": "v\n1\n", "dry/t.csv": "v\n2\n"})
    text = model(READ, rest=layer("t.csv"))
    assert "`T` is read from its own `t.csv`" in said(text, "--data", "dry")
    assert "warning" not in said(text, "--data", "dry", "--data", "T=dry/t.csv")
    assert "warning" not in said(text, "--data", ".")


def test_a_column_that_is_read_under_two_names_is_listed_once():
    write_files({"t.csv": "year,v\n2001,1\n"})
    patch = "export.a.step = first year of external T  export.b.step = external T.v"
    text = said(model(patch, rest=layer("t.csv"), steps=(2001, 2001)))
    assert text.splitlines()[-1] == "Read T from t.csv (`v`, 2001)"


def test_a_file_of_agents_that_export_nothing():
    text = model(TREES, 'exportFiles.agent = "trees.csv"', organism("Tree", "age.init = 1"))
    assert "`exportFiles.agent` will have no rows" in said(text)


def test_exports_that_no_file_holds():
    tree = organism("Tree", "export.age.step = 1")
    text = model(f"{PATCH}  {TREES}", "export.total.step = 2", tree)
    assert "No file holds" not in said(text)
    written = said(text, "-o", "out.csv")
    assert "No file holds `total`; `exportFiles.meta` names one." in written
    assert "No file holds `Tree.age`; `exportFiles.agent` names one." in written
    assert "warning" not in written


@pytest.mark.parametrize(("height", "warns"), [("2 km", True), ("2 km as m", False), ("0", False)])
def test_species_that_fill_one_column_in_two_units(height, warns):
    species = organism("Tree", "export.h.step = 3 m") + organism("Fir", f"export.h.step = {height}")
    text = model(f"{TREES}  Firs.init = create 1 of Fir", 'exportFiles.agent = "a.csv"', species)
    assert ("the column `h` mixes numbers in m with numbers in km" in said(text)) == warns


@pytest.mark.parametrize(
    ("patch", "path", "warning"),
    [
        ("export.a.step:if(here.x < 10 m) = 1", "a.jshd", "`a` is missing in some cells"),
        ('export.a.step = "oak"', "a.jshd", '`a` is written as 0 for "oak"'),
        (PATCH, "a.jshd", None),
        (
            'export.a.step = "oak" if meta.stepCount == 0 else "fir"',
            "{step}.tif",
            '0 stands for "oak" in one file and "fir" in another',
        ),
        ('export.a.step = "oak" if meta.stepCount == 0 else "fir"', "a.tif", None),
        ('export.a.step = "oak"', "{step}.nc", None),
    ],
)
def test_what_a_map_cannot_hold(patch, path, warning):
    text = said(model(patch), "-o", path)
    assert text.count("warning[") == bool(warning)
    assert (warning or "") in text


def test_cells_that_lie_off_a_raster_are_counted():
    write_geotiff(Path("t.tif"), np.ones((2, 2)), 0, 20, 10, crs="EPSG:32611")
    text = said(model(READ, rest=layer("t.tif")))
    assert "Read T from t.tif (2 of the 6 cells lie off it)" in text
    assert "warning" not in text


def test_a_raster_with_no_system_is_said_to_be_taken_as_degrees():
    write_geotiff(Path("t.tif"), np.ones((2, 2)), -101, 41, 1, crs=None)
    assert "(taken to be in degrees)" in said(model(READ, rest=layer("t.tif"), grid=GLOBE))


@pytest.mark.parametrize(("crs", "warns"), [("EPSG:4326", True), (None, False)])
def test_a_raster_in_degrees_under_a_grid_in_metres(crs, warns):
    write_geotiff(Path("t.tif"), np.ones((2, 3)), 0, 20, 10, crs=crs)
    assert ("in degrees and the grid is in m" in said(model(READ, rest=layer("t.tif")))) == warns


@pytest.mark.parametrize(("later", "warns"), [("m", True), ("millimetres", False)])
def test_a_series_of_files_whose_unit_changes(later, warns):
    for step, unit in ((9, "mm"), (10, later)):
        write_netcdf(f"t{step}.nc", {"time": [0]}, {"v": [1.0]}, {"v": {"units": unit}})
    text = said(model(READ, rest=layer("t{{ meta.year }}.nc"), steps=(9, 10)))
    assert ("and nothing is converted" in text) == warns
    assert "2 files, t9.nc" in text


@pytest.mark.parametrize(
    ("bounds", "warns"), [([[0, 365], [365, 730]], False), ([[0, 365], [5, 5]], True)]
)
def test_bounds_of_time_that_cannot_be_used(bounds, warns):
    write_netcdf(
        "t.nc", {"time": [10, 375]}, {"v": [1.0, 2.0]}, {"time": {"units": "days since 2001-01-01"}}
    )
    with netCDF4.Dataset("t.nc", "a") as file:
        file.createDimension("ends", 2)
        file.createVariable("time_bnds", "f8", ["time", "ends"])[:] = bounds
    text = said(model(READ, rest=layer("t.nc"), steps=(2001, 2002)))
    assert text.count("the bounds of `time` are unusable") == warns


@pytest.mark.parametrize(("epoch", "warns"), [(2001, False), (2005, True)])
def test_two_variables_that_date_the_slices(epoch, warns):
    units = {"issued": 2001, "valid": epoch}
    write_netcdf(
        "t.nc",
        {"time": [0, 1]},
        {"v": [1.0, 2.0], "issued": [10, 375], "valid": [10, 375]},
        {name: {"units": f"days since {year}-01-01"} for name, year in units.items()},
    )
    text = said(model(READ, rest=layer("t.nc"), steps=(2001, 2002)))
    assert text.count("both `issued` and `valid` date it") == warns


SCALED = model("export.cover.step = (config plan.scale / 100) as %")


def test_what_a_sweep_says_of_its_options():
    write_files({"plan.jshc": "scale = 1"})
    words = ("--vary", "plan.scale=1,2", "--samples", 8, "--output-steps", "0,1")
    text = said(SCALED, *words, "--cells", "at_{plan.scale}.csv", command="sweep")
    assert "`--samples` has no effect" in text
    assert "These figures are for step 1" in text
    assert sorted(path.name for path in Path().glob("at_*")) == ["at_1.csv", "at_2.csv"]


@pytest.mark.parametrize(
    ("table", "remark"),
    [
        ("step,cover\n0,82\n", "the 82 in its column is taken as 8200%"),
        ("step,cover\n0,0.82\n", None),
        ("step,cover (%)\n0,82\n", None),
    ],
)
def test_observed_percentages_with_no_unit(table, remark):
    write_files({"plan.jshc": "scale = 1", "seen.csv": table})
    text = said(SCALED, "--vary", "plan.scale=1..99", "--to", "seen.csv", command="fit")
    assert (remark in text) if remark else ("warning" not in text)
