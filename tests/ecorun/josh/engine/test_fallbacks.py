"""What only a run can see: a fallback that is taken, and a line that never has an effect."""

import pytest

from ecorun.josh.engine.stacking.worlds import Frames, World, simulate_together
from ecorun.josh.ports import Replicate
from tests.support.analysis import analyze, findings
from tests.support.command import ecolsp, write_files
from tests.support.engine import Run, organism, program_of, source

OAK = organism("Oak", "size.init = 2  age.init = 0  age.step = prior.age + 1")
STAND = "Oaks.init = create 3 of Oak\n"


def said(patch, rest=OAK, **options):
    """The warnings of a run, in a model that the check has no doubts about."""
    text = source(patch, rest, **options)
    assert findings(analyze(text)) == []
    replicate = Run(text).replicate
    found = [*replicate.warnings, *replicate.idle_lines]
    return [(each.code, text[each.span.start : each.span.end], each.message) for each in found]


def test_two_sizes_are_reported_once_where_they_first_meet():
    patch = f"""{STAND}Oaks.start = prior.Oaks | create (meta.stepCount > 0) of Oak
        first.init = Oaks.size  export.it.step = sum(first * Oaks.size)"""
    assert said(patch, size=(2, 1)) == [
        (
            "unpaired-members",
            "first * Oaks.size",
            "collections of 4 and 3 members cannot be paired, so 1,000 pairs are drawn at random, "
            "at step 1, in the cell at x = 5, y = 5",
        )
    ]


def test_a_pick_is_reported_when_the_one_member_turns_out_to_be_several():
    patch = f"{STAND}export.it.step = Oaks[Oaks.size == max(Oaks.size)].age"
    ((code, _, message),) = said(patch)
    assert (code, "one of 3 is picked" in message) == ("implicit-draw", True)
    assert said(patch, OAK.replace("= 2", "= sample uniform from 1 to 2")) == []


def test_bounds_that_cross():
    ((code, _, message),) = said("export.it.step = limit 1 to [0, 1.5 - meta.stepCount]")
    assert (code, "at step 2" in message) == ("never-true", True)
    assert said("export.it.step = limit 1 to [0, 2 - meta.stepCount]") == []
    guarded = "export.it.step = (limit 1 to [0, 10 m / 1 m - here.x / 1 m]) if here.x < 9 m else 0"
    assert said(guarded, size=(3, 1)) == []


def test_a_missing_radius():
    reach = "mean(Oaks[Oaks.age > 9].size) * 1 m"
    patch = f"{STAND}export.it.step = count(Oaks within ({reach}) radial at prior)"
    assert [code for code, _, _ in said(patch)] == ["lost-value"]


ANNUALS = "Oaks.init = create 3 of Oak  Oaks.end = prior.Oaks[false] | create 3 of Oak"


@pytest.mark.parametrize(
    ("oak", "holder"),
    [
        ("Mother.init = sample prior.here.Oaks", "Mother"),
        ("Mother.init = sample prior.here.Oaks  Mother.start = prior.Mother[false]", None),
        ("Seeds.step = create 2 of Seed", None),
        ("Seeds.step = create 2 of Seed  Ripe.end = Seeds[Seeds.size > 1]", None),
        ("Others.step = here.Oaks within 10 m radial at prior", None),
        ("Peers.start = prior.here.Oaks  Peers.end = Peers[false]", None),
    ],
)
def test_kept_alive(oak, holder):
    found = said(ANNUALS, organism("Oak", oak) + organism("Seed", "size.init = 2"))
    assert [(code, line.partition(".")[0]) for code, line, _ in found] == (
        [("kept-alive", holder)] if holder else []
    )


def test_a_mother_that_lives_on_anyway_is_not_kept_alive():
    patch = "Oaks.init = create 3 of Oak  Oaks.end = prior.Oaks | create 1 of Oak"
    assert said(patch, organism("Oak", "Mother.init = sample prior.here.Oaks")) == []


def test_prey_kept_alive_by_another_species():
    patch = "Oaks.init = create 3 of Oak  Oaks.end = Oaks[Oaks.age < 2]  Jays.init = create Jay"
    ((code, _, message),) = said(patch, OAK + organism("Jay", "Perch.init = sample here.Oaks"))
    assert code == "kept-alive"
    assert message.startswith("one Oak that its patch has dropped goes on running, only because")
    assert "`Perch` of Jay refers to it, at step 1" in message


@pytest.mark.parametrize(
    ("patch", "why"),
    [
        ("assert.a.step:if(meta.stepCount == 3) = false", "its condition never held"),
        ("assert.a.step = { if (here.x > 99 m) { return false } }", "its condition never held"),
        ("assert.a.step = Oaks[Oaks.age > 9].size > 5", "there was never an agent or a value"),
        ("assert.a.step:if(meta.stepCount == 2) = true", None),
        ("assert.a.step:if(here.x > 10 m) = Oaks.size > 1", None),
        ("assert.a.init = true", None),
    ],
)
def test_assertions_that_never_ran(patch, why):
    found = said(STAND + patch, size=(2, 1))
    assert [(code, why in message) for code, _, message in found] == [("never-ran", True)] * bool(
        why
    )


def test_a_patch_type_that_lies_nowhere():
    wet = "start patch Wet  location = here.x > 20 m  end patch"
    assert [code for code, _, _ in said("", wet, size=(2, 1))] == ["never-ran"]
    assert said("", wet, size=(3, 1)) == []


@pytest.mark.parametrize(("rate", "codes"), [(0.3, ["rounded-down"]), (0.4, []), (0, [])])
def test_a_create_that_never_comes_to_one(rate, codes):
    patch = f"{STAND}Oaks.end = prior.Oaks | create ({rate} * count(prior.Oaks)) of Oak"
    assert [code for code, _, _ in said(patch)] == codes


def test_each_world_of_a_stack_gets_the_warnings_that_it_gets_alone():
    patch = """luck.init = sample uniform from -1 to 1
        export.it.step = limit 1 to [0, luck]  assert.a.step:if(luck > 0) = true"""
    program = program_of(source(patch, steps=1))
    replicates = [Replicate(1, number, None, print) for number in range(8)]
    worlds = [World(program, program.simulations["Main"], each) for each in replicates]
    (frames,) = [each for each in simulate_together(worlds) if isinstance(each, Frames)]
    assert len(frames.worlds) == 8
    alone = [Run(program, number=number).replicate for number in range(8)]
    found = [[(each.warnings, each.idle_lines) for each in one] for one in (replicates, alone)]
    assert found[0] == found[1]
    assert {(len(warnings), len(idle)) for warnings, idle in found[0]} == {(0, 0), (1, 1)}


@pytest.mark.parametrize(("chance", "count"), [(0.5, 0), (0, 1)])
@pytest.mark.parametrize("command", [["run"], ["sweep", "--vary", "Default.k=1,2"]])
def test_an_assertion_is_idle_only_if_no_replicate_ran_it(
    command, chance, count, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    patch = f"""k = 1  export.k.step = k
        assert.a.step:if((sample uniform from 0 to 1) < {chance}) = true"""
    write_files({"m.josh": source(patch, steps=1)})
    done = ecolsp(command[0], "m.josh", *command[1:], "--seed", 1, "--replicates", 12, "--jobs", 1)
    assert (done.status, done.err.count("warning[never-ran]")) == (0, count)
