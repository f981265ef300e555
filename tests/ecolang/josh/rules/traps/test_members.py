"""Picks that the text does not ask for, and pairs of values that do not belong together."""

import pytest

from tests.support.analysis import analyze, findings
from tests.support.engine import Run
from tests.support.josh_models import assert_fixes_are_clean, expect, fixed, model, only, stanza

TREE = """height.init = sample uniform from 1 m to 5 m  height.step = prior.height + 1 m
seeds.init = 2  kind.init = "oak" if height > 2 m else "ash"\n"""
SHRUB = stanza("organism", "Shrub", "height.init = 1 m") + stanza(
    "external", "Rain", 'source.location = "rain.csv"'
)
FILES = {"rain.csv": "x,y,rain\n5,5,1\n6,5,2\n"}
PATCH = "Shrubs.init = create 3 of Shrub  cover.init = 1  Keepers.init = create 1 of Shrub\n"


def stand(patch="", tree="", simulation=""):
    return model(TREE + tree, PATCH + patch, simulation, SHRUB)


@pytest.mark.parametrize(
    ("text", "fixes"),
    [
        (stand("export.a.step = Trees.height"), 3),
        (stand("export.a.step = 2 * Trees.height + 1 m"), 3),
        (stand("export.a.step = Trees.kind"), 2),
        (stand('export.a.step = Trees[Trees.kind == "oak"].height'), 3),
        (stand("export.a.step = cover within 15 m radial at prior"), 3),
        (stand("heights.step = Trees.height  export.a.step = heights"), 3),
        (stand("a.init = 0  a.step:if(Trees.height > 3 m) = 1"), 3),
        (stand("a.step = { if (Trees.seeds) { return 1 } return 0 }"), 3),
        (stand("More.step = create Trees.seeds of Shrub"), 3),
        (stand("More.step = create (sample poisson with mean of Trees.seeds) of Shrub"), 4),
        (stand("a.step = count(Trees within Trees.height radial at prior)"), 3),
        (stand("a.step = sum(sample Trees.seeds from Shrubs.height)"), 3),
        (stand("a.step = sum(poisson with mean of 5)"), 2),
        (stand(tree="a.step = sample normal with mean of here.Shrubs.height std of 1 m"), 3),
        (stand(simulation="export.a.step = all.cover"), 3),
    ],
)
def test_implicit_draw(text, fixes):
    assert_fixes_are_clean(text, "implicit-draw", fixes, others=FILES)


def test_the_fix_that_keeps_a_pick_keeps_its_seeded_results():
    text = model(TREE, "export.a.step = Trees.height * 2")
    assert Run(fixed(text, "implicit-draw", 2)).cells("a") == Run(text).cells("a")


@pytest.mark.parametrize(
    "patch",
    [
        "export.a.step = sample Trees.height",
        "export.a.step = here.Rain.rain",
        "wet.step = here.Rain.rain * 2  export.a.step = wet",
        "export.a.step = normal with mean of 1 std of 1",
        "export.a.step = 1 | 2 | 3",
        "export.a.step = sample 5 from uniform from 0 to 1",
        "export.a.step = (sample Trees).height",
        "export.a.step = { const it = sample 1 count from Trees  return it.height }",
        "Pick.step = sample Trees  export.a.step = Pick.height",
        "export.a.step = Keepers.height",
        "export.a.step = Trees[Trees.height >= max(Trees.height)].seeds",
        "assert.a.step = Trees.height > 0 m",
        "a.step = sum(uniform from 0 to 1) / 1000",
        "a.step = count(Trees[(uniform from 0 to here.Rain.rain) > 0.5])",
        "a.step = sum(Trees.seeds * (poisson with mean of here.Rain.rain))",
    ],
)
def test_draws_that_are_asked_for(patch):
    expect(stand(patch), others=FILES)


@pytest.mark.parametrize(
    ("patch", "fixes"),
    [
        ("a.step = sum(Trees[Trees.height > 3 m].height * Trees.seeds)", 4),
        ("a.step = sum(Trees.height - Shrubs.height)", 2),
        ("a.step = count(Trees.height > Shrubs.height)", 2),
        ("a.step = sum(max(Trees.height, Shrubs.height))", 2),
        ("a.step = sum(Trees.seeds * here.Rain.rain)", 1),
        ("a.step = sum(Trees.height - Keepers.height)", 1),
        ("Tall.step = Trees[Trees.height > 3 m]  a.step = sum(Tall.height * Trees.seeds)", 4),
        (
            "a.step = (cover within 5 m radial at prior) * (cover within 25 m radial at prior)",
            2,
        ),
        (
            "Trees.end = prior.Trees[Tree.seeds > 1]  a.end = sum(Trees.seeds - prior.Trees.seeds)",
            4,
        ),
        ("a.step = sum((sample 2 from Trees.seeds) * (sample 2 from Trees.height))", 2),
        ("a.step = count(Trees[Shrubs.height > 1 m])", 0),
    ],
)
def test_unpaired_members(patch, fixes):
    assert_fixes_are_clean(stand(patch), "unpaired-members", fixes, others=FILES)


@pytest.mark.parametrize(
    "patch",
    [
        "a.step = sum(Trees.height * Trees.seeds)",
        "a.step = sum(Trees.height - prior.Trees.height)",
        "a.step = sum(Trees.height * here.Trees.seeds)",
        "a.step = sum(Trees[Trees.height > 3 m].height * Trees[Tree.height > 3 m].seeds)",
        "a.step = sum(Trees.height[Trees.height > 3 m] * Trees[Trees.height > 3 m].seeds)",
        'a.step = sum(Trees[Tree.kind == "oak"].height - prior.Trees[Tree.kind == "oak"].height)',
        "a.step = { const two = sample 2 from Trees  return sum(two.height * two.seeds) }",
        "a.step = sum((Trees | Shrubs).height * (Trees.height | Shrubs.height))",
        "a.step = sum((sample Trees).height + (sample Trees).height)",
        "Same.step = Trees  a.step = sum(Same.height * Trees.seeds)",
        "Same.init = Trees  a.step = sum(Same.height * Trees.seeds)",
        "Big.step = Trees[Tree.seeds > 3]  a.step = Big.height * Trees[Tree.seeds > 3].seeds",
        "heights.step = Trees.height  a.step = sum(heights * Trees.seeds)",
        "b.init = 2  a.step = (cover within 5 m radial at prior) * (b within 5 m radial at prior)",
        "a.step = sum(Trees.seeds * (1 | 2 | 3))",
    ],
)
def test_members_that_are_paired(patch):
    expect(stand(patch), others=FILES)


def test_a_filter_by_the_value_of_the_agent_that_asks():
    text = model(TREE + "a.step = count(here.Trees[height > 3 m])")
    assert_fixes_are_clean(text, "unpaired-members", 2)
    assert "here.Trees[here.Trees.height > 3 m]" in fixed(text, "unpaired-members")
    expect(model(TREE + "a.step = count(here.Trees[Tree.height > height])"))


@pytest.mark.parametrize(
    ("tree", "patch", "fixes"),
    [
        ("a.step = height > mean(height)", "", 1),
        ("", "deer.init = 40  a.step = count(deer)", 1),
        ("", "deer.init = 40  a.step = std(deer)", 0),
    ],
)
def test_a_summary_of_one_value(tree, patch, fixes):
    assert_fixes_are_clean(model(TREE + tree, patch), "type-mismatch", fixes)


def test_a_number_may_stand_for_a_distribution():
    expect(model("", "rain.step = 5 m  a.step = mean(rain) + max(rain)"))


ANNUALS = "Trees.end = prior.Trees[false] | create 3 of Tree  export.size.end = mean(Trees.size)"


@pytest.mark.parametrize(
    "tree",
    [
        """Mother.init:if(meta.stepCount != 0) = sample prior.here.Trees
        size.init = 1 if meta.stepCount == 0 else mean(Mother.size) + 1""",
        """size.init:if(meta.stepCount == 0) = 1 :else = {
          const mother = sample prior.here.Trees  return mother.size + 1 }""",
    ],
)
def test_the_advice_on_inheritance_leads_to_a_model_that_inherits(tree):
    text = model(tree, ANNUALS)
    assert "sample prior.here.Trees.size" in only(analyze(text), "cycle").help
    mended = fixed(text, "cycle")
    assert findings(analyze(mended)) == []
    assert Run(mended).series("size")[:3] == [2, 3, 4]


def test_annual_plants_can_be_kept_as_they_are():
    text = model("", "Trees.step = create 2 of Tree  export.n.step = count(Trees)")
    assert_fixes_are_clean(text, "replaces-collection", 2)
    kept = fixed(text, "replaces-collection", 1)
    assert Run(kept).series("n") == Run(text).series("n") == [2] * 11
    expect(model("", "Trees.start = create 2 of Tree  Trees.end = prior.Trees[false]"))
