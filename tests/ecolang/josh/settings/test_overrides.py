import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import model, only

MODEL = model(
    """
    maxHeight = 2 m
    mortality = 5%
    sprouts = true
    kind = "oak"
    height.init = maxHeight / 2
    dies.step = sample uniform from 0% to 100% < mortality
    """,
    simulation="steps.high = 3\nfire.damage = 2",
)


def given(key, value, text=MODEL, **options):
    return analyze(text, settings={key: value}, running=True, **options)


def value_of(analysis, attribute, event="setup"):
    (handler,) = analysis.program.entities["Tree"].attributes[attribute].handlers[event]
    return handler.statements[0].value


@pytest.mark.parametrize(("value", "metres"), [("3 m", 3), ("0.01 km", 10), ("7", 7)])
def test_the_value_takes_the_unit_of_the_attribute(value, metres):
    analysis = given("Tree.maxHeight", value)
    assert findings(analysis) == []
    assert value_of(analysis, "height", "init").value == metres / 2


def test_truths_distributions_and_the_simulations_own_settings():
    assert value_of(given("Tree.sprouts", "0"), "sprouts").value is False
    drawn = value_of(given("Tree.maxHeight", "uniform from 1 m to 3 m"), "maxHeight")
    assert [each.value for each in drawn.source.parameters] == [1, 3]
    assert given("Main.steps.high", "8").program.simulations["Main"].last_step == 8
    assert findings(given("Main.fire.damage", "3")) == []


@pytest.mark.parametrize(
    ("key", "value", "code", "words"),
    [
        ("Tree.maxHeight", "3 years", "unit-mismatch", "does not convert to metres"),
        ("Tree.kind", "3", "type-mismatch", "holds text"),
        ("Tree.height", "3 m", "unknown-setting", "this handler sets `height`"),
        ("Tree.maxHieght", "3 m", "unknown-setting", "did you mean `Tree.maxHeight`?"),
        ("Tree.mortality", "30", "percent-or-fraction", "3000%"),
    ],
)
def test_mistakes(key, value, code, words):
    analysis = given(key, value)
    found = only(analysis, code)
    assert words in found.message + found.help
    assert len(findings(analysis)) == 1


def test_a_setting_of_the_same_name_goes_first():
    analysis = given("Tree.size", "3 m", model("size = 2 * config Tree.size else 1 m"))
    assert value_of(analysis, "size").value == 6


def test_a_check_passes_over_keys_that_may_be_for_another_model():
    assert findings(analyze(MODEL, settings={"site.rain": "1"})) == []
    assert findings(analyze(MODEL, settings={"Tree.maxheight": "1"})) == [(1, "unknown-setting")]
