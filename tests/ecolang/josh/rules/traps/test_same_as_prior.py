import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model

CODE = "same-as-prior"
SEEDS = "seeds.init = 1\nseeds.step = prior.seeds * 2\n"
TREE = "height.init = 1 m\nheight.step = prior.height + 1 m"


@pytest.mark.parametrize(
    "value",
    [
        "seeds / prior.seeds",
        "(current.seeds - prior.seeds) / prior.seeds",
        "100 * seeds / prior.seeds",
        "ln(seeds) - ln(prior.seeds)",
        "prior.seeds < seeds",
        "difference(seeds, prior.seeds)",
        "{ const before = prior.seeds return seeds - before }",
    ],
)
def test_both_fixes_end_the_warning(value):
    text = model(TREE, f"{SEEDS}a.end = {value}")
    moved, kept = fixed(text, CODE), fixed(text, CODE, 1)
    assert f"a.step = {value}" in moved
    assert "seedsAtStart.start = prior.seeds" in kept
    assert findings(analyze(moved)) == findings(analyze(kept)) == []


def test_through_agents():
    expect(model(TREE, f"a.end = mean(Trees.height) - mean(prior.Trees.height)  # {CODE}"))
    expect(model(TREE, f"a.step = count(Trees) - count(prior.Trees)  # {CODE}"))


@pytest.mark.parametrize(
    "line",
    [
        "a.step = seeds / prior.seeds",
        "a.end = seeds + prior.seeds",
        "a.end = seeds - prior.seeds * 0.5",
        "a.init = 0  a.end = seeds - prior.a",
        "a.init = 0  a.end = a - prior.a",
        "assert.a.end = seeds == prior.seeds",
        "a.step = mean(Trees.height) - mean(prior.Trees.height)",
        "Trees.end = prior.Trees[false]  a.end = sum(Trees.height) - sum(prior.Trees.height)",
    ],
)
def test_right_lines(line):
    expect(model(TREE, SEEDS + line))
