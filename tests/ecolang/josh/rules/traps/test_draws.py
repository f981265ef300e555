import pytest

from tests.support.analysis import analyze
from tests.support.josh_models import assert_fixes_are_clean, expect, fixed, model, only

TREE = "height.init = sample uniform from 1 m to 5 m"
RAIN = "rain.step = normal with mean of 5 m std of 1 m\n"


@pytest.mark.parametrize(
    "line",
    [
        "Trees.step = prior.Trees[sample uniform from 0 to 1 < 0.5]",
        "Trees.step = prior.Trees[(sample uniform from 0% to 100%) < 5%]",
        "a.step = count(Trees[Tree.height > 1 m and Tree.height > sample uniform from 0 m to 3 m])",
        "a.step = { const kept = Trees[sample uniform from 0 to 1 < 0.5] return count(kept) }",
        "a.step = { const u = uniform from 0 to 1 return count(Trees[sample u < 0.5]) }",
    ],
)
def test_shared_draw(line):
    assert_fixes_are_clean(model(TREE, line), "shared-draw", 2)


def test_drawing_for_each_member_keeps_the_comparison_outside():
    text = model(TREE, "Trees.step = prior.Trees[sample uniform from 0 to 1 < 0.5]")
    assert "prior.Trees[(uniform from 0 to 1) < 0.5]" in fixed(text, "shared-draw")
    assert "return prior.Trees[draw < 0.5]" in fixed(text, "shared-draw", 1)


@pytest.mark.parametrize(
    "line",
    [
        "a.step = count(Trees[(uniform from 0 to 1) < 0.5])",
        "a.step = count(Trees[Trees.height == sample Trees.height])",
        "a.step = count((sample 2 count from Trees)[Tree.height > 2 m])",
        "a.step = { const h = sample uniform from 0 to 9 return count(Trees[Tree.count < h]) }",
    ],
)
def test_draws_that_are_right(line):
    expect(model(TREE, line))


@pytest.mark.parametrize(
    ("tree", "patch"),
    [
        ("dry.step = here.rain < 5 m", "a.step = mean(rain)"),
        ("", "a.step = mean(rain)  export.rain.step = rain"),
        ("", "a.step = sample rain  b.step = rain * 2  c.step:if(rain > 1 m) = 1"),
        (TREE, "a.step = max(rain)  b.step = count(Trees[Trees.height < rain])"),
        ("", "a.step = max(rain)  b.step = { const r = rain return r + 1 m }"),
    ],
)
def test_redrawn(tree, patch):
    text = model(tree, RAIN + patch)
    assert_fixes_are_clean(text, "redrawn", 1 if "[" in patch else 2)
    assert "rain.step = sample normal" in fixed(text, "redrawn")


@pytest.mark.parametrize(
    "patch",
    [
        "a.step = rain  b.step = rain * 2",
        "a.step = mean(rain)  b.step = std(rain * 2)  c.step = sample rain",
        "a.step = mean(rain)  b.step = { const r = rain return mean(r) }",
        "a.step = mean(rain)  b.step = mean(rain[rain > 5 m])",
        "a.step = mean(rain)  more.step = rain + 1 m  b.step = mean(more)",
    ],
)
def test_distributions_that_are_read_in_one_way(patch):
    expect(model("", RAIN + patch))


@pytest.mark.parametrize(
    "count", ["0.8", "2.5 count", "meta.recruits", "(10 * 25%)", "(0.5 if here.x > 9 m else 0)"]
)
def test_rounded_down(count):
    line = f"Trees.step = prior.Trees | create {count} of Tree"
    assert_fixes_are_clean(model("", line, "recruits.init = 0.3"), "rounded-down", 3)


def test_a_percentage_given_to_sample():
    analysis = analyze(model("", "Cut.step = sample 10% from Trees"))
    assert only(analysis, "rounded-down").message.endswith("takes none")


@pytest.mark.parametrize(
    "count", ["3", "(100 * 29%)", "(count(prior.Trees) * 0.5)", "true", "floor(2.5)"]
)
def test_counts_that_are_right(count):
    expect(
        model(
            "",
            f"Trees.end = prior.Trees | create {count} of Tree",
        )
    )
