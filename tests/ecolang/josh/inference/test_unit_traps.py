"""Arithmetic on units that most people would read in another way."""

import pytest

from tests.support.analysis import analyze
from tests.support.engine import value_of
from tests.support.josh_models import expect, fixed, model, only, type_of


@pytest.mark.parametrize(
    ("written", "unit_only", "both"),
    [
        ("100 m^2", '100 "m^2"', "(100 m)^2"),
        ("0.1 years ^ -1", '0.1 "years^-1"', "(0.1 years) ^ -1"),
        ('3 "m / year"^2', '3 "(m / year)^2"', '(3 "m / year")^2'),
        ("force 7 as m^2", 'force 7 as "m^2"', "(force 7 as m)^2"),
    ],
)
def test_a_power_after_a_unit_has_a_fix_for_each_reading(written, unit_only, both):
    text = model(f"a.init = {written}  # ambiguous-power")
    expect(text)
    assert fixed(text, "ambiguous-power", 0) == text.replace(written, unit_only)
    assert fixed(text, "ambiguous-power", 1) == text.replace(written, both)


@pytest.mark.parametrize(
    "value", ["(10 m)^2", "1 m^2", "100 m²", "5 kg / m^2", "5 kg / m²", "50% ^ 2", "3 count ^ 2"]
)
def test_a_power_with_one_reading_is_left_alone(value):
    expect(model(f"a.init = {value}"))


@pytest.mark.parametrize(
    "value",
    [
        "25 cm / 1 m",
        "1 - 25 cm / 1 m",
        "2 ^ (0 - 25 cm / 1 m)",
        "exp(-(25 cm / 1 m) * 2)",
        '2 "mm / day" * 3 years',
        '200 "1 / ha" * 30 m * 30 m',
        "1.05 ^ 3 years",
        "exp(2 m)",
    ],
)
def test_units_that_do_not_cancel_get_one_warning(value):
    expect(model(f"a.init = {value}  # unconverted-units"))


@pytest.mark.parametrize(
    "value",
    [
        "25 cm * (1 m / 100 cm)",
        "1 m / 100 cm * 25 cm",
        "365 days / 1 year",
        '5 "g / kg" * 2',
        "30 m² / 1 ha",
        "300 m³ / 1 ha",
        "2 ^ (10 days / 5 day)",
        "25 cm * 1 m",
    ],
)
def test_units_that_nobody_expects_to_cancel_are_left_alone(value):
    expect(model(f"a.init = {value}"))


def test_the_warning_is_given_where_the_unit_arises_and_not_at_each_use():
    expect(model("a.init = 25 cm / 1 m  # unconverted-units\nb.init = a * 2"))


def test_an_error_that_comes_of_it_takes_the_place_of_the_warning():
    analysis = expect(model('a.init = 1 mm + 2 "mm / day" * 3 years  # unit-mismatch'))
    assert "start unit" in only(analysis, "unit-mismatch").help


@pytest.mark.parametrize(
    ("value", "meant"), [("25 cm / 1 m", 0.25), ('200 "1 / ha" * 30 m * 30 m', 18)]
)
def test_the_fix_declares_the_conversion(value, meant):
    text = fixed(model(f"a.init = {value}"), "unconverted-units")
    expect(text)
    declared = text[text.rindex("start unit") :]
    assert value_of(f"({value}) as count", rest=declared) == pytest.approx(meant)


def test_a_rate_added_to_an_amount_is_told_to_take_the_length_of_the_step():
    text = model("N.init = 100\nN.step = prior.N + prior.N * 5% / year  # plain-number")
    analysis = expect(text)
    assert "`* 1 year`" in only(analysis, "plain-number").help
    assert type_of(analysis, "N") == "number"
    assert "5% / year * 1 year" in fixed(text, "plain-number")
    text = model("h.init = 1 m\nh.step = prior.h + 2 m / year  # unit-mismatch")
    assert "`* 1 year`" in only(expect(text), "unit-mismatch").help


@pytest.mark.parametrize(
    ("written", "meant"), [("sin(2 pi / 4)", "sin(2 * pi / 4)"), ("1 / 2 pi", "1 / (2 * pi)")]
)
def test_pi_as_a_unit_gets_one_warning(written, meant):
    text = model(f"export.a.step = {written}  # undeclared-unit")
    expect(text)
    assert fixed(text, "undeclared-unit") == text.replace(written, meant)


def test_a_model_may_declare_a_unit_named_pi():
    analysis = analyze(model("a.init = 2 pi + pi", rest="start unit pi\nend unit"))
    assert type_of(analysis, "a") == "number in pi"
