"""Distributions, sampling, and the streams that a seed fixes."""

import statistics
from collections import Counter

import pytest

from tests.support.engine import Run, fault_of, organism, run, source, value_of

FIELD = (100, 40)
OAK = organism("Oak", "height.init = sample uniform from 0 m to 1 m")


def draws(expression, patch="", rest="", simulation=""):
    return run(f"{patch}  export.it.step = {expression}", rest, simulation, FIELD, 1).cells("it")


@pytest.mark.parametrize(
    ("expression", "mean", "deviation"),
    [
        ("sample uniform from 2 to 14", 8, 12**0.5),
        ("sample normal with mean of 5 std of 2", 5, 2),
        ("sample binomial with n of 100 p of 0.2", 20, 4),
        ("sample discrete uniform from 1 to 6", 3.5, (35 / 12) ** 0.5),
        ("(normal with mean of 1 std of 3) + (normal with mean of 1 std of 4)", 2, 5),
        ("{ const d = normal with mean of 1 std of 3  return sample (d * 2 + 1) }", 3, 6),
        ("sum(sample 4 count from normal with mean of 1 std of 1)", 4, 2),
        ("sum((0 | 0 | 0 | 0) + (normal with mean of 1 std of 1))", 4, 2),
        ("mean(normal with mean of 7 std of 10)", 7, 10 / 1000**0.5),
        ("sample (1 | 3)", 2, 1),
        ("sum(sample 4 count from (1 | 3))", 8, 2),
    ],
)
def test_draws_have_the_right_mean_and_spread(expression, mean, deviation):
    found = draws(expression)
    assert statistics.fmean(found) == pytest.approx(mean, abs=0.07 * deviation)
    assert statistics.stdev(found) == pytest.approx(deviation, rel=0.06)


def test_a_discrete_uniform_includes_both_ends():
    assert set(draws("sample discrete uniform from 1 to 3")) == {1, 2, 3}


def test_sampling_general_says_how_many_draws_a_reduction_makes():
    assert value_of("count(uniform from 0 to 1)", simulation="sampling.general = 25 count") == 25


def test_a_distribution_is_drawn_once_when_stored():
    found = run("d.init = uniform from 0 to 1  export.d.step = d")
    assert len(set(found.series("d"))) == 1


def test_a_stored_distribution_that_is_sampled_stays_one():
    oak = organism("Oak", """
        d.init = (uniform from 0 m to 1 m) + here.x
        d.step:if(here.x > 10 m) = normal with mean of -50 m std of 0.01 m
        export.draw.step = sample d""")  # fmt: skip
    patch = "Oaks.step = prior.Oaks | create 2 of Oak  export.low.step = min(Oaks.d)"
    found = run(patch, oak, size=(2, 1))
    drawn = found.cells("draw", entity="Oak")
    assert len(set(drawn)) == 12
    assert drawn == pytest.approx([5.5] * 6 + [-50] * 6, abs=0.5)
    assert found.cells("low") == pytest.approx([5.5, -50], abs=0.5)


def test_each_agent_draws_for_itself_from_what_its_cell_shares():
    oak = organism("Oak", "export.pick.step = sample here.Choices")
    found = run("Choices.init = 1 | 2 | 3  Oaks.init = create 60 of Oak", oak)
    assert set(found.cells("pick", entity="Oak")) == {1, 2, 3}


def test_without_replacement_no_member_comes_twice_and_each_is_as_likely():
    counts = Counter(draws("sum(sample 2 count from (1 | 10 | 100) without replacement)"))
    assert counts == pytest.approx(dict.fromkeys((11, 101, 110), 4000 / 3), rel=0.1)


def test_agents_can_be_sampled():
    patch = """Oaks.init = create 9 of Oak  export.n.step = count(Oaks)
        Oaks.step = prior.Oaks - (sample 2 count from prior.Oaks without replacement)"""
    assert run(patch, OAK).series("n") == [7, 5, 3]


def test_a_weighted_agent_is_drawn_as_often_as_it_weighs():
    oak = organism("Oak", 'big.init = 0  start init through "big"  big = 1  end init')
    patch = 'Oaks.init = create 90 of Oak | create 10 of Oak through "big"'
    found = draws("sample Oaks.big", patch, oak, "sampling = 1 count")
    assert statistics.fmean(found) == pytest.approx(0.1, abs=0.02)


def test_more_than_there_are_cannot_be_drawn_without_replacement():
    text = source("export.n.step = sum(sample 3 count from (1 | 2) without replacement)")
    assert fault_of(text)[0].message.startswith("cannot draw 3 without replacement from only 2")


def test_a_sample_too_large_for_memory_is_refused():
    found, _ = fault_of(source("export.n.step = sum(sample 1e15 count from (1 | 2))"))
    assert found.code == "too-large"


STAND = """Oaks.init = create 3 of Oak  Oaks.end = create Oak | prior.Oaks  Late.end = create Oak
    export.height.end = sum(Oaks.height)  export.luck.step = sample uniform from 0 to 1"""


def outcome(patch=STAND, rest=OAK, **options):
    found = Run(source(patch, rest, size=(2, 2)), **options)
    return found.cells("height"), found.cells("luck")


def test_a_seed_and_a_replicate_fix_the_result():
    assert outcome(seed=5) == outcome(seed=5)
    others = [outcome(seed=5), outcome(seed=6), outcome(seed=5, number=1), outcome(seed=-5)]
    assert len({height[0] for height, _ in others}) == 4


def test_editing_one_handler_does_not_reshuffle_the_others():
    edited = f"""export.first.end = count(Late) + sample uniform from 0 to 1
        Tall.end = Oaks[Oaks.height > 0.5 m]  {STAND}"""
    oak = OAK.replace("height.init", "girth.init = sample uniform from 0 m to 1 m  height.init")
    assert outcome(edited, oak) == outcome()
