"""Neighbours seen too early, terms that bind the other way, and clocks during spin-up."""

import pytest

from tests.support.analysis import analyze, findings
from tests.support.engine import Run
from tests.support.josh_models import assert_fixes_are_clean, expect, fixed, model, stanza

NEAR = "within 5 m radial at prior"
HERD = "n.init = 100  out.init = 0\n"
TREE = "height.init = 1 m  height.start = prior.height + 1 m\n"


@pytest.mark.parametrize(
    ("patch", "fixes"),
    [
        (f"out.start = prior.n / 2  n.step = prior.n - out + mean(out {NEAR})", 2),
        (f"out.start = prior.n / 2  n.step = prior.n - prior.out + mean(out {NEAR})", 2),
        (f"out.step = prior.n / 2  n.end = prior.n - out + mean(out {NEAR})", 1),
        (f"n.start = prior.n * 2  n.step = mean(n {NEAR})", 1),
        (f"out.start = prior.n / 2  in.step = mean(out {NEAR})  n.step = prior.n - out + in", 2),
        (f"out.step = prior.n / 2  others.step = sum(out {NEAR}) - out", 2),
        (f"hot.init = false  hot.start = n > 5  a.step = hot or count(hot {NEAR}) > 0", 2),
        (f"a.step = mean(Trees.height) - mean(Trees.height {NEAR})", 1),
        (f"a.init = count(Trees {NEAR})", 0),
    ],
)
def test_stale_neighbours(patch, fixes):
    assert_fixes_are_clean(model(TREE, HERD + patch), "stale-neighbours", fixes)


@pytest.mark.parametrize(
    "patch",
    [
        f"n.step = mean(n {NEAR})",
        f"out.end = prior.n / 2  n.step = prior.n - out + mean(out {NEAR})",
        f"out.start = prior.n / 2  a.step = sum(out {NEAR})  export.a.step = a + out",
        f"out.step = prior.n / 2  a.step = sum(out {NEAR}) - prior.out",
        f"out.step = prior.n / 2  a.step = out + mean(out {NEAR})",
        f"Trees.start = prior.Trees[Tree.count < 9]  a.step = count(Trees {NEAR}) - count(Trees)",
    ],
)
def test_neighbours_that_are_up_to_date(patch):
    expect(model(TREE, HERD + patch))


def test_only_founders_have_no_neighbours_in_init():
    tree = f"crowd.init = count(Trees {NEAR})"
    assert [code for _, code in findings(analyze(model(tree)))] == ["stale-neighbours"]
    expect(model(tree, "Trees.end = prior.Trees | create Tree"))


@pytest.mark.parametrize("index", [0, 1])
def test_each_fix_conserves_the_herd(index):
    # Each of the six cells reaches them all, so that nothing is lost at an edge.
    patch = """n.init = here.x / 1 m  out.init = 0  out.start = prior.n / 2
        n.step = prior.n - out + mean(out within 50 m radial at prior)  export.n.step = n"""
    text = model("", patch)
    assert sum(Run(text).cells("n")) != pytest.approx(90)
    assert sum(Run(fixed(text, "stale-neighbours", index)).cells("n")) == pytest.approx(90)


RAIN = stanza("external", "W", 'source.location = "w.csv"')
FILES = {"w.csv": "year,rain (mm)\n" + "".join(f"{year},1\n" for year in range(1990, 2030))}
DATED = "steps.low = 2003 count  steps.high = 2004 count"


def dated(value, unit=""):
    patch = f"n.init = 9 {unit}  base = 2  lag = 2 years  n.step = {value}"
    return model("", patch, DATED, RAIN + "start unit mm end unit")


@pytest.mark.parametrize(
    "value",
    [
        "sample uniform from 0 to 1 + prior.n",
        "sample uniform from 0 to base + prior.n",
        "sample uniform from 0 to 1 + base",
        "sample uniform from -1 to 1 + 2 * base",
        "sample discrete uniform from 1 to 6 - base",
        "sample uniform from 0.9 to 1.1 * prior.n",
        "uniform from 0.5 to 1.5 * base",
        "sample normal with mean of 0 std of 0.1 + prior.n",
        "sample normal with mean of 5 std of 1 + base",
        "sample normal with mean of 1.02 std of 0.1 * prior.n",
        "sample poisson with mean of 2 + prior.n",
        "sample poisson with mean of 2 + sample poisson with mean of 3",
        "sample binomial with n of prior.n p of 0.8 + count(Trees)",
    ],
)
def test_a_draw_takes_in_a_term(value):
    assert_fixes_are_clean(dated(value), "greedy-operand", 2, others=FILES)


@pytest.mark.parametrize(
    "value",
    [
        "prior.n + sample uniform from 0 to 1",
        "(sample uniform from 0 to 1) + prior.n",
        "sample uniform from 0 to (1 + prior.n)",
        "sample uniform from prior.n - 1 to 1 + prior.n",
        "sample uniform from 0 to base - prior.n",
        "sample uniform from 5 to 5 + base",
        "sample uniform from 0 to 1 - 1 / base",
        "sample uniform from 0 to 0.1 * prior.n",
        "sample uniform from 0 to 2 * pi",
        "sample discrete uniform from 1 to 2 * base",
        "sample normal with mean of 0 std of 0.1 * prior.n",
        "sample normal with mean of prior.n std of 0.1 * prior.n",
        "sample normal with mean of 3 std of 0.1 + 0.05 * base",
        "sample poisson with mean of 2 + 0.9 * prior.n",
        "sample binomial with n of 9 p of 0.2 + 0.1 * base",
    ],
)
def test_draws_whose_last_operand_is_meant(value):
    expect(dated(value), others=FILES)


def test_the_fixes_give_each_reading():
    text = dated("sample uniform from 0 to 1 + prior.n")
    assert "(sample uniform from 0 to 1) + prior.n" in fixed(text, "greedy-operand", others=FILES)
    assert "to (1 + prior.n)" in fixed(text, "greedy-operand", 1, others=FILES)


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        ("external W.rain at year meta.year - 2", "at year (meta.year - 2)"),
        ("2 * external W.rain at meta.year - base", "at (meta.year - base)"),
        ("external W.rain at year meta.year - lag", "at year (meta.year - lag)"),
        ("external W.rain at year 1995 + meta.stepCount", "at year (1995 + meta.stepCount)"),
        ("external W.rain at index meta.stepCount + 1", "at index (meta.stepCount + 1)"),
        ("external W.rain at index meta.stepCount * 12", "at index (meta.stepCount * 12)"),
    ],
)
def test_a_time_leaves_out_a_term(value, meant):
    mended = fixed(dated(value, "mm"), "greedy-operand", others=FILES)
    assert meant in mended
    assert findings(analyze(mended, others=FILES)) == []


@pytest.mark.parametrize(
    "value",
    [
        "external W.rain at year meta.year - 2 mm",
        "external W.rain at year meta.year - external W.rain at year 2000",
        "external W.rain at year meta.year * 2",
        "external W.rain at year 2000 + 0.5 mm * meta.stepCount",
        "external W.rain at year meta.year - prior.n",
    ],
)
def test_terms_that_are_meant_for_the_value(value):
    expect(dated(value, "mm"), others=FILES)


DRAWN = "year = sample discrete uniform from 2001 years to 2004 years"


def spun(patch, spin=f"start spinup  duration = 6 years  {DRAWN}  end spinup", tree=""):
    simulation = f"steps.low = 2001 count  steps.high = 2010 count  {spin}"
    return model(tree, f"n.init = 0  export.n.end = n\n{patch}", simulation)


@pytest.mark.parametrize(
    ("text", "fixes"),
    [
        (spun("n.step:if(meta.year == 2002 years) = 1"), 1),
        (spun("n.step = 1 if 2003 <= meta.year else 0"), 1),
        (spun("n.step:if(meta.year < 2003) = 1"), 1),
        (spun("when.init = 2002 years  now.step = meta.year  n.step:if(now == when) = 1"), 1),
        (spun("n.step:if(meta.stepCount == 3) = 1"), 2),
        (spun("n.step:if(meta.stepCount > 8) = 1"), 1),
        (spun("n.step:if(meta.year == 2001) = 1", "start spinup duration = 6 years end spinup"), 1),
        (
            spun(
                "n.step:if(meta.year == 2002) = 1",
                f"start spindown  duration = 6 years  {DRAWN}  end spindown",
            ),
            1,
        ),
    ],
)
def test_spinup_clock(text, fixes):
    assert_fixes_are_clean(text, "spinup-clock", fixes)


@pytest.mark.parametrize("test", ["meta.year == 2002 years", "meta.stepCount == 1"])
def test_after_the_fix_it_happens_once_and_in_the_second_observed_step(test):
    text = fixed(spun(f"n.step:if({test}) = prior.n + 1"), "spinup-clock")
    assert Run(text).series("n") == [0] * 7 + [1] * 9


@pytest.mark.parametrize(
    "text",
    [
        spun("n.step:if(meta.year == 2002) = 1", ""),
        spun('n.step:if(meta.phase == "observed" and meta.year == 2002) = 1'),
        spun('real.step = meta.phase == "observed"  n.step:if(real and meta.year == 2002) = 1'),
        spun('due.step = meta.year == 2002  n.step:if(due and meta.phase == "observed") = 1'),
        spun("n.step:if(meta.year == 2008) = 1"),
        spun("n.step:if(meta.stepCount >= 6) = 1"),
        spun("", tree="age.init = 9 if meta.stepCount == 0 else 0"),
    ],
)
def test_clocks_that_spin_up_cannot_mislead(text):
    expect(text)
