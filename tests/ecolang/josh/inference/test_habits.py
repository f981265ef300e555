"""What people bring from R, Python and the Java engine."""

import pytest

from tests.support.engine import Run, source
from tests.support.josh_models import expect, fixed, model, only


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("here.prior.rain", "prior.here.rain"),
        ("meta.prior.stepCount", "prior.meta.stepCount"),
        ("current.prior.age", "prior.age"),
    ],
)
def test_prior_in_the_middle_of_a_name_is_moved_to_its_start(written, meant):
    text = model(f"age.init = 1\nseen.step = {written}  # unknown-name", "rain.init = 1")
    expect(text)
    assert fixed(text, "unknown-name") == text.replace(written, meant)


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        ("prior.prior.age", "copy it into an attribute"),
        ("self.age", "`current`"),
        ("parent.age", "`here`"),
        ("poisson(3)", "sample poisson with mean of"),
        ("count(neighbors)", "within"),
        ("neighbours(age)", "within"),
        ("rnorm(1)", "sample normal"),
    ],
)
def test_a_foreign_word_gets_the_way_that_josh_says_it(value, advice):
    analysis = expect(model(f"age.init = 1\nseen.step = {value}  # unknown-name"))
    assert advice in only(analysis, "unknown-name").help


@pytest.mark.parametrize("value", ["age m", "(age + 1) years", "create current.n count of Tree"])
def test_a_unit_after_a_name_is_explained(value):
    analysis = expect(model(f"age.init = 1\nn.init = 0\nseen.step = {value}  # syntax"))
    assert "can follow only a number" in only(analysis, "syntax").message


def test_a_truth_may_be_compared_with_one_or_zero_and_with_no_other_number():
    text = model("alive.init = true\nyes.step = alive == 1  # plain-number")
    expect(text)
    assert "alive == true" in fixed(text, "plain-number")
    expect(model("alive.init = true\nyes.step = alive == 2  # type-mismatch"))
    run = Run(source("wet.init = true  export.a.step = 1 if wet == 1 and wet != 0 else 0"))
    assert run.series("a") == [1, 1, 1]


def test_the_direction_of_a_curve_may_change_during_the_run():
    curve = "map 1 from [0, 4] to [0, 1] quadratic(meta.stepCount == 1)"
    assert Run(source(f"export.a.step = {curve}")).series("a") == [0.25, 0.75, 0.25]


@pytest.mark.parametrize("value", ["Trees", "location", "Trees.location"])
def test_agents_and_locations_cannot_be_exported(value):
    expect(model(patch=f"export.a.step = {value}  # type-mismatch"))


def test_a_bare_state_in_a_filter_is_the_patchs_own():
    patch = 'export.a.step = count(Trees[state == "dead"])  # unknown-state'
    analysis = expect(model('state.init = "dead"', patch))
    assert "a state of Tree" in only(analysis, "unknown-state").help


@pytest.mark.parametrize("word", ["initial", "initialise", "initialize"])
def test_other_words_for_init(word):
    text = model(f"age.{word} = 0\nage.step = prior.age + 1")
    assert fixed(text, "unknown-event") == text.replace(word, "init")
