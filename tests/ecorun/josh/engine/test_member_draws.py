"""A distribution with a collection as a parameter is drawn once for each member."""

import statistics

import pytest

from ecorun.josh.engine.stacking.worlds import Frames, World, simulate_together
from ecorun.josh.ports import Replicate
from tests.support.analysis import analyze, findings
from tests.support.engine import Run, fault_of, organism, plain, program_of, run, source, value_of

OAK = organism(
    "Oak",
    """seeds.init = 1  chance.init = 0
    start init through "rich"  seeds = 40  chance = 1  end init""",
)
STAND = 'Oaks.init = create 3 of Oak | create 2 of Oak through "rich"\n'
SEEDS = 3 * 1 + 2 * 40
EXACT = "binomial with n of Oaks.seeds p of 1"


@pytest.mark.parametrize(
    ("patch", "expression", "expected"),
    [
        ("", f"sum({EXACT})", SEEDS),
        ("", f"sum(sample {EXACT})", SEEDS),
        ("", f"count(sample {EXACT})", 5),
        ("", f"sum(2 * (sample {EXACT}) + 1)", 2 * SEEDS + 5),
        ("", f"sum(Oaks.chance * (sample {EXACT}))", 80),
        ("", f"max(limit ({EXACT}) to [0, 7]) + min({EXACT})", 8),
        ("", f"count(({EXACT})[Oaks.chance == 0])", 3),
        ("", f"sum(1 if ({EXACT}) > 5 else 0)", 2),
        ("", "count(Oaks[(sample binomial with n of 1 p of Oaks.chance) == 1])", 2),
        ("", "count(Oaks[(binomial with n of 1 p of Oak.chance) == 1])", 2),
        ("", "sum(binomial with n of Oaks.seeds p of Oaks.chance)", 80),
        ("", f"sum(binomial with n of ({EXACT}) p of 1)", SEEDS),
        ("", f"{{ const a = sample {EXACT}  const b = a + 1  return sum(b) }}", SEEDS + 5),
        ("", f"{{ const a = {EXACT}  return count(Oaks[a > 5]) }}", 2),
        (f"Crop.step = sample {EXACT}", "sum(Crop)", SEEDS),
        (f"Crop.init = 0  Crop.step:if(here.x > 0 m) = {EXACT}", "sum(here.Crop)", SEEDS),
        (f"Fruit.step = Oaks.chance * (sample {EXACT})", "sum(Fruit)", 80),
        ("", "sum(binomial with n of Oaks[Oaks.seeds > 99].seeds p of 1)", 0),
    ],
)
def test_each_member_draws_with_its_own_parameter(patch, expression, expected):
    text = source(f"{STAND}{patch}\nexport.it.step = {expression}", OAK, size=(6, 2), steps=1)
    assert findings(analyze(text)) == []
    found = Run(text)
    assert (found.cells("it"), found.replicate.warnings) == ([expected] * 12, [])


def test_a_total_of_poisson_draws_is_poisson():
    line = "export.it.step = sum(sample poisson with mean of Oaks.seeds)"
    totals = run(STAND + line, OAK, size=(50, 40), steps=1).cells("it")
    assert statistics.mean(totals) == pytest.approx(SEEDS, abs=0.8)
    assert statistics.variance(totals) == pytest.approx(SEEDS, rel=0.12)


def test_agents_that_share_a_collection_draw_for_themselves():
    line = "guess.step = sum(poisson with mean of here.Oaks.seeds)  export.it.step = guess"
    oak = OAK.replace("seeds.init", f"{line}  seeds.init")
    assert len(set(run(STAND, oak, steps=1).cells("it", entity="Oak"))) > 1


def test_stored_draws_are_the_same_for_every_reader():
    patch = f"{STAND}Crop.step = normal with mean of Oaks.seeds std of 1"
    assert value_of("sum(Crop) - sum(Crop)", patch, OAK) == 0
    assert value_of("sum(Crop)", patch, OAK) != SEEDS


def test_weighted_members_weigh_their_draws():
    patch = "Oaks.init = create 1000 of Oak"
    assert value_of(f"sum({EXACT})", patch, OAK, "sampling = 1%") == pytest.approx(1000)


@pytest.mark.parametrize(
    ("unasked", "asked"),
    [
        (
            "sample poisson with mean of Oaks.seeds",
            "sample poisson with mean of (sample Oaks.seeds)",
        ),
        (
            "sum(sample 3 from poisson with mean of Oaks.seeds)",
            "sum(sample 3 from poisson with mean of (sample Oaks.seeds))",
        ),
        (
            "count(Oaks[Oaks.seeds > (uniform from 0 to Oaks[Oaks.chance > 0].seeds)])",
            "count(Oaks[Oaks.seeds > (uniform from 0 to (sample Oaks[Oaks.chance > 0].seeds))])",
        ),
    ],
)
def test_elsewhere_one_member_is_picked_with_a_warning(unasked, asked):
    texts = [
        source(f"{STAND}export.it.step = {each}", OAK, size=(9, 1)) for each in (unasked, asked)
    ]
    assert [[code for _, code in findings(analyze(each))] for each in texts] == [
        ["implicit-draw"],
        [],
    ]
    assert Run(texts[0]).cells("it") == Run(texts[1]).cells("it")


def test_sample_of_a_collection_still_picks_one():
    assert value_of(f"count(sample (Oaks.chance + ({EXACT})))", STAND, OAK) == 1


def test_a_gathered_attribute_is_one_draw_for_each_agent():
    seed = organism("Seed", "size.init = sample binomial with n of here.Oaks.seeds p of 1")
    assert value_of("count(Seeds.size)", f"{STAND}Seeds.step = create 4 of Seed", OAK + seed) == 4


def test_a_bad_parameter_of_one_member_stops_the_run():
    line = "export.it.step = sum(poisson with mean of 5 - Oaks.seeds)"
    found, text = fault_of(source(STAND + line, OAK))
    assert "is given -35" in found.message
    assert text == "poisson with mean of 5 - Oaks.seeds"


def test_a_stack_draws_what_each_world_draws_alone():
    line = "export.it.step = sum(poisson with mean of Oaks.seeds)"
    program = program_of(source(STAND + line, OAK, size=(2, 1), steps=1))
    replicates = [Replicate(1, number, None, print) for number in range(3)]
    worlds = [World(program, program.simulations["Main"], each) for each in replicates]
    (frames,) = [each for each in simulate_together(worlds) if isinstance(each, Frames)]
    assert frames.worlds == [0, 1, 2]
    together = [plain(frame.rows[0].columns["it"]) for _, frame in frames.split()]
    assert together == [Run(program, number=number).cells("it") for number in range(3)]
