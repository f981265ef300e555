"""Powers, angles and clocks that read otherwise than they run."""

import pytest

from tests.support.analysis import analyze, findings
from tests.support.engine import source, value_of
from tests.support.josh_models import fixed


def codes(expression, **options):
    text = source(f"export.a.step = {expression}", **options)
    return [code for _, code in findings(analyze(text))]


@pytest.mark.parametrize(
    ("written", "as_in_mathematics", "as_it_runs"),
    [("2 ^ 3 ^ 2", 512, 64), ("2 ^ 2 ^ 1 ^ 3", 4, 64), ("-3 ^ 2", -9, 9)],
)
def test_a_power_has_a_fix_for_each_reading(written, as_in_mathematics, as_it_runs):
    assert codes(written) == ["ambiguous-power"]
    for index, expected in enumerate((as_in_mathematics, as_it_runs)):
        text = fixed(source(f"export.a.step = {written}"), "ambiguous-power", index)
        expression = text.partition("export.a.step = ")[2].partition("\n")[0]
        assert (codes(expression), value_of(expression)) == ([], expected)


@pytest.mark.parametrize(
    "value", ["(2 ^ 3) ^ 2", "(-3) ^ 2", "-2 ^ 3", "5 -3 ^ 2", "sin(1.5)", "cos(4 * pi)"]
)
def test_what_has_one_reading_is_left_alone(value):
    assert codes(value) == []


def test_an_angle_that_is_surely_in_degrees():
    assert (codes("sin(90)"), codes("sin(90 degrees)")) == (["plain-number"], [])


@pytest.mark.parametrize(
    ("test", "first", "expected"),
    [
        ("meta.stepCount == 2025", 2020, ["never-true"]),
        ("meta.year >= 5 years", 2020, ["never-true"]),
        ("meta.stepCount == 50", 2020, []),
        ("meta.year == 2025 years", 2020, []),
        ("meta.year == 5 years", 0, []),
    ],
)
def test_a_year_and_a_count_of_steps_are_not_mixed_up(test, first, expected):
    assert codes(test, first=first, steps=10) == expected
