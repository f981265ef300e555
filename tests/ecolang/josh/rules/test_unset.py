import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, only

YOUNG = 'state.init = "young"\nstate.end = "old"\n'


@pytest.mark.parametrize(
    ("tree", "patch", "severity"),
    [
        ("h.step = prior.h + 1 m\ngain.step = h - prior.h", "", "error"),
        ("h.step = h + 1 m", "", "error"),
        ("h.step = 1 m\nx.start = h", "", "error"),
        ("h.step = 1 m\nx.init = h", "", "error"),
        ("x.init = here.rain", "rain.step = 1 m", "error"),
        ("h.step = 1 m", "tall.start = max(Trees.h)", "error"),
        ("dead.step = false", "Trees.start = prior.Trees[prior.Trees.dead == false]", "error"),
        (YOUNG + 'start state "old" h.step = prior.h + 1 m end state', "", "error"),
        ("h.step:if(here.x > 9 m) = 1 m\nx.step = h", "", "warning"),
        ("h.step = 1 m\nx.start:if(here.x > 9 m) = h", "", "warning"),
        ("h.step:if(meta.stepCount > 1) = prior.h + 1 m", "", "warning"),
        (YOUNG + 'x.step = h\nstart state "old" h.step = 1 m end state', "", "warning"),
    ],
)
def test_a_read_before_any_value_is_mended_by_an_init(tree, patch, severity):
    text = model(tree, patch)
    assert only(analyze(text), "unset-read").severity == severity
    assert findings(analyze(fixed(text, "unset-read"))) == []


@pytest.mark.parametrize(
    ("tree", "patch"),
    [
        ("h.step = 1 m\nx.step = h\ny.end = prior.h", ""),
        ("h = 1 m\nx.init = prior.h", ""),
        ("h.step = 1 m\nh.step = h * 2", ""),
        ("h.step = 1 m\nx.step:if(meta.stepCount > 0) = prior.h", ""),
        ("h.step = 0 m if meta.stepCount == 0 else prior.h + 1 m", ""),
        ("h.step:if(here.x > 9 m) = 1 m\nh.step:if(here.x <= 9 m) = 2 m\nx.step = h", ""),
        ("h.step:if(here.x > 9 m) = 1 m\nx.step:if(here.x > 9 m) = h", ""),
        (YOUNG + 'x.step = h\nstart state "young" h.step = 1 m end state', ""),
        (YOUNG + 'h.end = 1 m\nstart state "old" x.step = prior.h end state', ""),
        ("h.step = 1 m", "near.start = sum(Trees.h within 9 m radial at prior)"),
        ("h.step = 1 m\nk.init = 0", "tall.start = max(Trees[Trees.k > 0].h)"),
        ("h.step = 1 m\nx.remove = h", "Seeds.step = prior.Seeds | create Tree"),
    ],
)
def test_no_false_alarm(tree, patch):
    expect(model(tree, patch))


def test_an_agent_born_during_a_step_sees_that_step():
    patch = "rain.step = 1 m\nTrees.end = prior.Trees | create Tree"
    expect(model("wet.init = here.rain", patch, trees="Trees.init = create 0 of Tree"))


def test_a_species_that_is_never_created_cannot_fail():
    analysis = analyze(model("h.step = prior.h + 1 m", trees=""))
    assert only(analysis, "unset-read").severity == "warning"


def test_a_location_comes_before_its_patch():
    expect(model("", "wet.init = 1\nlocation = wet > 0  # unset-read"))
