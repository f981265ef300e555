from fractions import Fraction

import pytest

from ecolang.josh.units.algebra import PERCENT, PLAIN, product, show
from ecolang.josh.units.known import known_name, measure_different_things, true_formula
from ecolang.josh.units.table import UnitTable


@pytest.mark.parametrize(
    ("text", "unit", "scale"),
    [
        ("mm / year", (("mm", 1), ("year", -1)), 1),
        ("kg m-2 s-1", (("kg", 1), ("m", -2), ("s", -1)), 1),
        ("kg / (meters^2 * s)", (("kg", 1), ("m", -2), ("s", -1)), 1),
        ("kg/m²/s", (("kg", 1), ("m", -2), ("s", -1)), 1),
        ("m * m", (("m", 2),), 1),
        ("m^0.5", (("m", Fraction(1, 2)),), 1),
        ("% / year", (("year", -1),), 0.01),
        ("count / ha", (("ha", -1),), 1),
        ("1", PLAIN, 1),
        ("percent", PERCENT, 0.01),
        ("m2", (("m2", 1),), 1),
        ("°C", (("°C", 1),), 1),
        ("kg / (m", (("kg / (m", 1),), 1),
    ],
)
def test_written_units(text, unit, scale):
    assert UnitTable().resolve(text)[:2] == (unit, scale)


def test_a_shown_unit_reads_back_as_itself():
    unit = product([((("kg", 1),), 1), ((("m", 1),), Fraction(-1, 2)), ((("year", 1),), -2)])
    assert UnitTable().resolve(show(unit)).unit == unit


def test_aliases_join_transitively_and_keep_a_built_in_name():
    table = UnitTable()
    assert table.alias("pace", "paces")
    assert table.alias("paces", "meters")
    assert table.resolve("pace").unit == (("m", 1),)
    assert not table.alias("pace", "km")


@pytest.mark.parametrize(
    ("source", "target", "formula"),
    [
        ("cm", "m", "current / 100"),
        ("feet", "inches", "current * 12"),
        ("Celsius", "K", "current + 273.15"),
        ("C", "F", "current * 1.8 + 32"),
        ("months", "year", "current / 12"),
    ],
)
def test_real_world_formulas(source, target, formula):
    assert true_formula(known_name(source), known_name(target)) == formula


def test_only_well_known_units_are_said_to_measure_different_things():
    assert measure_different_things((("m", 1),), (("years", 1),))
    assert not measure_different_things((("m", 2),), (("ha", 1),))
    assert not measure_different_things((("m", 1),), (("furlong", 1),))
