"""The built-in functions and distributions: their types, their units and their folded values."""

import math

import pytest

from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.builtins.functions import FUNCTIONS
from tests.support.engine import organism, run, value_of
from tests.support.josh_models import expect, model, only, type_of


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.label)
def test_each_function_can_be_called_as_its_signature_says(function):
    call = f"{function.name}({', '.join('1' for _ in function.parameters)})"
    expect(model(f"a.init = {call}"))


@pytest.mark.parametrize("family", DISTRIBUTIONS.values(), ids=lambda family: family.name)
def test_each_distribution_can_be_written_as_its_label_says(family):
    given = "".join(f"{parameter.placeholder}.init = 1\n" for parameter in family.parameters)
    expect(model(f"{given}a.init = sample {family.label}"))


@pytest.mark.parametrize(
    ("value", "detail"),
    [
        ("sqrt(4 m²)", "number in m"),
        ("sqrt(4 m)", "number in m^0.5"),
        ("exp(1)", "number"),
        ("cos(60 degrees)", "number"),
        ("mod(7 m, 1 km)", "number in km"),
        ("max(0, 2 m, 1 km)", "number in km"),
        ("max(here.Trees.h, 2 m)", "collection of numbers in m"),
        ("quantile(here.Trees.h, 90%)", "number in m"),
        ("mode(here.Trees.kind)", "text"),
        ("mode(here.Trees.h > 1 m)", "true or false"),
        ("not here.Trees.h > 1 m", "collection of true-or-false values"),
        ("gamma with mean of 1 km std of 10 m", "number in km"),
        ("beta with mean of 30% std of 0.1", "number in %"),
        ("exponential with mean of 3 years", "number in year"),
        ("location as km", "number in km"),
        ("1 if mod(meta.year, 4) == 1 else 0", "number"),
    ],
)
def test_types_and_units(value, detail):
    analysis = expect(model(f'h.init = 1 m\nkind.init = "oak"\na.step = {value}'))
    assert type_of(analysis, "a") == detail


@pytest.mark.parametrize(
    ("value", "code"),
    [
        ("max(1 m, 1 year)", "unit-mismatch"),
        ("mod(1)", "wrong-arguments"),
        ("quantile(1 | 2)", "wrong-arguments"),
        ("round(1.234, 2)", "wrong-arguments"),
        ('median("a")', "type-mismatch"),
        ("mode(here.Trees)", "type-mismatch"),
        ('not "a"', "type-mismatch"),
        ("sin(2 m)", "plain-number"),
        ("beta with mean of 0.3 m std of 0.1", "plain-number"),
    ],
)
def test_mistakes(value, code):
    expect(model(f"a.step = {value}  # {code}"))


@pytest.mark.parametrize(
    ("template", "number", "expected"),
    [
        ("floor(# * 29%)", 100, 29),
        ("ceil(# * 7%)", 100, 7),
        ("round(#)", 0.4999, 0),
        ("round(#)", -2.5, -3),
        ("mod(#, 12)", -1, 11),
        ("mod(#, 0.1)", 0.3, 0),
        ("sin(# * 1 degree)", 30, 0.5),
        ("sin(# * 1 rad)", 2, math.sin(2)),
        ("tan(pi / #)", 4, 1),
        ("sqrt(#) + exp(#)", 4, 2 + math.exp(4)),
        ("min(#, 3, 5)", 4, 3),
    ],
)
def test_folding_and_running_give_the_same(template, number, expected):
    folded = value_of(template.replace("#", f"({number})"))
    assert folded == pytest.approx(expected, abs=1e-12)
    assert value_of(template.replace("#", "v"), f"v.init = {number}") == pytest.approx(folded)


def test_a_models_own_names_win():
    names = "pi.init = 3  beta.init = 2  not.init = 5  exp.init = 1"
    assert value_of("pi * beta + not - exp", names) == 10


def test_an_unknown_distribution_gets_the_list_of_them():
    analysis = expect(model("a.init = sample weibull with shape of 2 scale of 3  # syntax"))
    assert all(name in only(analysis, "syntax").help for name in DISTRIBUTIONS)


def test_count_of_truths_counts_the_true_ones():
    assert value_of("count((1 | 2 | 3) > 1)") == 2
    assert value_of("count(1 > 2)") == 0


def test_joined_texts_are_choices_only_directly_under_sample():
    patch = 'export.a.step = sample ("oak" | ("pi" | "ne") | "ash")  export.b.step = "a" | "b"'
    result = run(patch, size=(8, 8), steps=1)
    assert set(result.cells("a")) == {"oak", "pine", "ash"}
    assert set(result.cells("b")) == {"ab"}


@pytest.mark.parametrize(
    "value", ['sample "oak" | "pine"', '{ const kinds = "oak" | "pine" return sample kinds }']
)
def test_sampling_one_text_gets_a_warning(value):
    expect(model(f"a.init = {value}  # type-mismatch"))


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("return std(g * 2)", 2),
        ("const h = abs(-g) const k = h * 3 return std(k)", 3),
        ("return mean(g[g > 5])", 5 + math.sqrt(2 / math.pi)),
        ("return abs(g - g)", 0),
        ("return std(normal with mean of g std of 0)", 0),
    ],
)
def test_a_distribution_in_a_constant_stays_one_if_it_reaches_a_reduction(rest, expected):
    body = f"{{ const g = normal with mean of 5 std of 1 {rest} }}"
    found = value_of(body, simulation="sampling.general = 20000")
    assert found == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("test", "held"),
    [
        ("meta.stepCount == 0 count", 1),
        ("0 == meta.stepCount", 1),
        ("meta.stepCount <= 0", 1),
        ("meta.stepCount > 0", 10),
        ("meta.stepCount != 0", 10),
        ("meta.stepCount < 1", 11),
    ],
)
def test_the_step_count_against_zero_tells_founders_from_the_first_steps_newborns(test, held):
    patch = """
        Trees.init = create 1 of Tree
        Trees.step = prior.Trees | create 10 of Tree
        export.held.step = count(Trees.holds)
    """
    assert run(patch, organism("Tree", f"holds.init = {test}"), steps=1).series("held") == [held]
