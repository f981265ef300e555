"""A fix is safe only if it cannot change what was meant."""

import pytest

from ecolang.core.diagnostics import Safety
from tests.support.analysis import analyze
from tests.support.josh_models import expect, fixed, model, only

GIVEN = "a.init = true\nb.init = false\nheight.init = 2\n"


def safeties(line):
    found = [each for each in analyze(model(GIVEN + line)).diagnostics if each.severity != "hint"]
    return {fix.safety for each in found for fix in each.fixes}


@pytest.mark.parametrize(
    "line",
    [
        "x.step = sample abnormal with mean of 1 std of 2",
        "x.step = sample loguniform from 1 to 2",
        "x.step = a nor b",
        "x.step = a nand b",
        "x.step = a or b && a",
        "x.step = a or b and a",
        "x.step = !a",
        "x.step = 2 ** 3 ** 2",
        "x.step = 5–10",
        "x.step - 1",
        "x.step:if(height > 1) = 1 :if(height > 2) = 2",
        "x.step = 280 K + 2 C",
        "x.step = { const growth = 1\n groth = 2\n return growth }",
    ],
)
def test_a_fix_with_another_reading_is_not_safe(line):
    assert safeties(line) == {Safety.UNSAFE}


@pytest.mark.parametrize(
    "line",
    [
        "x.step = sample unifrom from 1 to 2",
        "x.step = sample normal with mean of 1 sd of 2",
        "x.step = a && b",
        "x.step = 2 ** 3",
        "x.step = 5 – 10",
        "x.step = { growth = 1\n return growth }",
    ],
)
def test_a_fix_with_one_reading_is_safe(line):
    assert safeties(line) == {Safety.SAFE}


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ('sample ["oak", "pine"]', 'sample ("oak" | "pine")'),
        ("mean([1 m, max(2 m, 3 m)])", "mean((1 m | max(2 m, 3 m)))"),
        ("!a", "not a"),
    ],
)
def test_a_foreign_phrase_is_put_as_josh_has_it(written, meant):
    text = model(f"{GIVEN}x.step = {written}  # syntax")
    expect(text)
    assert fixed(text, "syntax") == text.replace(written, meant)


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        ('["oak", "pine"]', 'sample ("a" | "b")'),
        ("gamma with shape of 2 scale of 3", "gamma with mean of"),
        ("poisson with lambda of 2", "poisson with mean of"),
        ("poisson with mean of 2 std of 1", "poisson with mean of"),
        ("a == not b", "brackets"),
    ],
)
def test_a_phrase_that_has_no_fix_gets_advice(value, advice):
    found = only(expect(model(f"{GIVEN}x.step = {value}  # syntax")), "syntax")
    assert advice in found.help
    assert not found.fixes


def test_a_corner_without_its_words_gets_both_orders():
    text = model(grid="grid.size = 1 m\ngrid.low = 0 m, -5 m  # syntax\n")
    expect(text)
    assert "0 m latitude, -5 m longitude" in fixed(text, "syntax")
    assert "0 m longitude, -5 m latitude" in fixed(text, "syntax", 1)
