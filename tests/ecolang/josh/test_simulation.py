import pytest

from tests.support.analysis import analyze
from tests.support.josh_models import expect, model, only, stanza


def simulation(text, **options):
    return expect(text, **options).program.simulations["Main"]


def corners(size, first, second, unit):
    return (
        f"grid.size = {size}\n"
        f"grid.start = {first[0]} {unit} latitude, {first[1]} {unit} longitude\n"
        f"grid.end = {second[0]} {unit} latitude, {second[1]} {unit} longitude\n"
    )


# A degree of a great circle is 111.195 km; along the 60th parallel, half of that.
@pytest.mark.parametrize(
    ("grid", "columns", "rows", "north_west"),
    [
        (corners("10 km", (60, 10), (59, 11), "degrees"), 6, 12, (60, 10)),
        (corners("10000 m", (0, 11), (1, 10), "degrees"), 12, 12, (1, 10)),
        (corners("10 km", (0, 179.5), (1, -179.5), "degrees"), 12, 12, (1, 179.5)),
        (corners("30 m", (0, 0), (100, 60), "m"), 2, 4, None),
        (corners("500 m", (0, 0), (1, 2), "km"), 4, 2, None),
        (corners("0.1 count", (0, 0), (0.3, 0.7), "count"), 7, 3, None),
        ("grid.size = 30 m\n", 9, 9, None),
        (
            "grid.size = 1 km grid.low.x = 0 m grid.low.y = 0 m\n"
            "grid.high.x = 3 km grid.high.y = 2000 m\n",
            3,
            2,
            None,
        ),
    ],
)
def test_grid_shapes(grid, columns, rows, north_west):
    found = simulation(model(grid=grid)).grid
    assert (found.columns, found.rows, found.north_west) == (columns, rows, north_west)


@pytest.mark.parametrize(
    ("grid", "code", "words"),
    [
        (corners("1 km", (-116, 34), (-115, 35), "degrees"), "bad-grid", "off the globe"),
        (corners("1 km", (0, 500), (1, 501), "degrees"), "bad-grid", "off the globe"),
        (corners("1 m", (0, 5), (9, 5), "m"), "bad-grid", "no width"),
        (corners("0 m", (0, 0), (9, 9), "m"), "bad-grid", "more than zero"),
        (corners("1 year", (0, 0), (9, 9), "m"), "unit-mismatch", "years"),
        (corners("1 m", (0, 0), (40, 40), "degrees"), "too-large", "cells"),
        (corners('"big"', (0, 0), (9, 9), "m"), "type-mismatch", "a number"),
        (corners("sample uniform 1 m to 2 m", (0, 0), (9, 9), "m"), "type-mismatch", "before"),
        ("grid.low = 0 m latitude, 0 m longitude\n", "bad-grid", "one corner"),
        ('grid.patch = "Defualt"\n', "unknown-name", "Defualt"),
        ("steps.low = 2020\nsteps.high = 10\n", "bad-grid", "before the first"),
        ("steps.high = 2.5\n", "type-mismatch", "whole"),
        ("sampling = 200%\n", "type-mismatch", "share"),
        ("start spinup year = 1 end spinup\n", "wrong-arguments", "duration"),
    ],
)
def test_wrong_settings_get_one_error(grid, code, words):
    (error,) = [each for each in analyze(model(grid=grid)).diagnostics if each.severity == "error"]
    assert error.code == code
    assert words in error.message


def test_settings_may_be_worked_out_from_constants_and_files():
    lines = "first = 2020 years\nsteps.low = first\nsteps.high = first + config run.length"
    found = simulation(model(simulation=lines), others={"run.jshc": "length = 30 years"})
    assert (found.first_step, found.last_step) == (2020, 2050)


def test_a_grid_that_waits_for_a_settings_file_is_no_error():
    assert expect(model(grid="grid.size = config run.size  # missing-file\n")).program is None


def test_the_other_settings():
    lines = """
        randSeed = 7
        sampling = 2%
        sampling.Trees = 50 count
        sampling.general = 20 count
        exportFiles.patch = "out.csv"
        exportFiles.patch.columns = "a, b"
        start spinup duration = 4 years end spinup
        """
    found = simulation(model(simulation=lines))
    assert (found.seed, found.draws, found.spinup) == (7, 20, (4, None))
    assert found.sampling == {"": (0.02, True), "Trees": (50, False)}
    assert found.exports["patch"].columns == ("a", "b")


@pytest.mark.parametrize(
    ("setting", "wet", "expected"),
    [("", "", "Default"), ('grid.patch = "Wet"', "", "Wet"), ("", "location = all", "Wet")],
)
def test_the_default_patch(setting, wet, expected):
    text = model(simulation=setting, rest=stanza("patch", "Wet", wet))
    analysis = analyze(text)
    assert analysis.program.simulations["Main"].default_patch == expected
    (other,) = {"Default", "Wet"} - {expected}
    assert f"no cell is of the type `{other}`" in only(analysis, "unreachable-code").message


def test_two_patches_need_a_way_to_choose():
    text = model(rest=stanza("patch", "Wet", "")).replace("Default", "Dry")
    assert "`Dry` or `Wet`" in only(analyze(text), "bad-grid").message


def test_a_named_simulation_is_the_only_one_that_meta_reads():
    text = model(
        "x.step = meta.rate", simulation="rate = 1", rest=stanza("simulation", "Other", "")
    )
    assert list(expect(text).program.simulations) == ["Main", "Other"]
    assert only(analyze(text, simulation="Other"), "unknown-name")
