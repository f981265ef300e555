"""Births, deaths, holding, origins and weights."""

import pytest

from ecolang.core import limits
from ecorun.josh.engine.arrays import memory
from tests.support.engine import fault_of, organism, run, source

DIARY = """log.init = "i"  log.start = prior.log | "a"  log.step = prior.log | "b"
    log.end = prior.log | "c"  export.log.end = log"""


@pytest.mark.parametrize("event", ["init", "start", "step", "end"])
def test_a_newborn_runs_every_event_of_its_step_once(event):
    patch = f"Oaks.{event}:if(meta.stepCount == 0) = create Oak"
    assert run(patch, organism("Oak", DIARY), steps=2).series("log", "Oak") == ["iabc", "iabcabc"]


def test_a_newborn_sees_current_values_in_init_and_earlier_ones_while_catching_up():
    oak = organism("Oak", """
        export.born.init = here.n  export.start.start = here.n  export.step.step = here.n
        export.end.end = here.n""")  # fmt: skip
    patch = "n.start = 1  n.step = 2  n.end = 3  Oaks.end = create Oak"
    found = run(patch, oak, steps=1)
    assert [found.cells(name, 0, "Oak") for name in ("born", "start", "step", "end")] == [
        [3], [2], [2], [3],
    ]  # fmt: skip


def test_the_maker_does_not_wait_for_the_newborn_to_run_the_present_event():
    oak = organism("Oak", "company.step = count(here.Oaks)")
    patch = "Oaks.step = prior.Oaks | create 2 of Oak  export.n.step = min(Oaks.company)"
    assert run(patch, oak).series("n") == [2, 4, 6]


def test_the_maker_may_look_at_what_it_has_made():
    oak = organism("Oak", "size.init = here.x  size.step = prior.size * 2")
    patch = """Oaks.step = { const new = create 3 of Oak  return new[new.size > 20 m] }
        export.n.step = count(Oaks)"""
    assert run(patch, oak, size=(2, 1)).cells("n") == [0, 3]


def test_a_branch_not_taken_creates_nothing():
    patch = "Oaks.init = (create 2 of Oak) if here.x > 10 m else (create 1 of Oak)"
    found = run(patch, organism("Oak", 'n.init = debug("born")'), size=(2, 1))
    assert len(found.printed) == 3


@pytest.mark.parametrize(
    ("count", "made"),
    [("true", 1), ("false", 0), ("2.7", 2), ("(-3)", 0), ("(0.29 * 100)", 29), ("mean(No.a)", 0)],
)
def test_how_many_are_created(count, made):
    patch = f"No.init = create 0 of Oak  Oaks.init = create {count} of Oak"
    found = run(f"{patch}  export.n.step = count(Oaks)", organism("Oak", "a.init = 1"))
    assert found.cells("n") == [made]


def test_an_agent_that_no_one_holds_runs_remove_once_and_is_gone():
    oak = organism("Oak", """
        age.init = 0  age.step = prior.age + 1  export.age.step = age
        last.remove = debug("fell at", age, "leaving", count(here.Oaks))""")  # fmt: skip
    found = run("Oaks.init = create Oak  Oaks.start = prior.Oaks[prior.Oaks.age < 2]", oak, steps=4)
    assert found.printed == [("organism", "[step 2, Oak at 5, 5] fell at 2 leaving 0")]
    assert [found.cells("age", step, "Oak") for step in range(4)] == [[1], [2], [], []]


def test_remove_changes_nothing_in_those_that_stay():
    oak = organism("Oak", "size.init = here.x  size.remove = 0 m  export.size.end = prior.size")
    patch = "Oaks.init = create 2 of Oak  Oaks.step = prior.Oaks[here.x > 10 m]"
    assert run(patch, oak, size=(2, 1)).cells("size", 0, "Oak") == [15, 15]


def test_an_agent_held_twice_runs_once_and_lives_while_either_holds_it():
    oak = organism("Oak", "age.init = 0  age.step = prior.age + 1")
    patch = """Oaks.init = create Oak  Also.init = Oaks | Oaks
        Oaks.end = prior.Oaks - prior.Oaks  export.age.step = sum(Also.age)"""
    assert run(patch, oak).series("age") == [2, 4, 6]


def test_agents_hold_agents_which_go_with_them():
    rest = organism("Oak", "Galls.step = prior.Galls | create Gall  load.step = sum(Galls.age)")
    rest += organism("Gall", "age.init = 0  age.step = prior.age + 1  export.age.step = age")
    patch = """Oaks.init = create 2 of Oak  Oaks.start:if(meta.stepCount == 2) = create 0 of Oak
        export.galls.step = count(Oaks.Galls)  export.load.step = sum(Oaks.load)"""
    found = run(patch, rest)
    assert found.series("galls") == [2, 4, 0]
    assert found.series("load") == [2, 6, 0]
    assert found.cells("age", 2, "Gall") == []


def test_agents_that_only_hold_each_other_are_gone():
    oak = organism("Oak", "Kin.start = prior.here.Oaks  export.n.start = count(Kin)")
    found = run(
        "Oaks.init = create 3 of Oak  Oaks.end:if(meta.stepCount == 1) = create 0 of Oak", oak
    )
    assert [found.cells("n", step, "Oak") for step in range(2)] == [[3, 3, 3], []]


def test_a_family_born_together_catches_up_together():
    rest = organism("Oak", "Galls.init = create Gall  export.seen.start = sum(Galls.age)")
    rest += organism("Gall", "age.init = 0  age.start = prior.age + 1  age.end = prior.age + 10")
    found = run("Oaks.end = create Oak  export.age.end = sum(Oaks.Galls.age)", rest, steps=1)
    assert (found.cells("seen", 0, "Oak"), found.cells("age")) == ([1], [11])


def test_an_agent_held_from_another_cell_keeps_its_own():
    patch = """Oaks.init = create (here.x < 10 m) of Oak  Oaks.end = create 0 of Oak
        Kept.step:if(here.x > 10 m and meta.stepCount == 0) =
          Oaks | (Oaks within 10 m radial at prior)
        export.where.step = sum(Kept.home)"""
    found = run(patch, organism("Oak", "home.step = here.x"), size=(2, 1))
    assert found.cells("where") == [0, 5]


def test_an_origin_takes_the_place_of_only_the_handlers_that_it_names():
    oak = organism("Oak", """
        age.init = 0  height.init = age + 1
        start init through "nursery"  age = 4  end init""")  # fmt: skip
    patch = """Oaks.init = create Oak | create 2 of Oak through "nursery"
        export.height.step = sum(Oaks.height)"""
    assert run(patch, oak).cells("height") == [11]


def test_disturbances_and_management_are_agents():
    rest = """start disturbance Fire  heat.init = 1  heat.step = prior.heat * 2  end disturbance
        start management Break  width.step = sum(here.Fires.heat)  end management"""
    patch = (
        "Fires.init = create Fire  Breaks.init = create Break  export.w.step = sum(Breaks.width)"
    )
    assert run(patch, rest).series("w") == [2, 4, 8]


def test_sampled_agents_are_weighed():
    oak = organism(
        "Oak", 'h.init = 1  start init through "big"  h = 4  end init  export.n.end = count'
    )
    patch = """Oaks.init = create 900 of Oak | create 100 of Oak through "big"
        export.count.step = count(Oaks)  export.mean.step = mean(Oaks.h)
        export.std.step = std(Oaks.h)  export.big.step = count(Oaks[Oaks.h > 2])
        export.stood.step = sum(Oaks.count)  export.once.step = sum(Oaks.h * Oaks.count)
        export.near.step = sum(Oaks.h within 1 m radial at prior)"""
    found = run(patch, oak.replace("= count", "= current.count"), "sampling.Oaks = 3 count")
    assert found.cells("n", entity="Oak") == pytest.approx([300] * 3 + [100 / 3] * 3)
    assert (found.cells("count"), found.cells("big")) == ([1000], [100])
    expected = {"mean": 1.3, "stood": 1000, "once": 1300, "near": 1300, "std": (810 / 999) ** 0.5}
    assert {name: found.cells(name)[0] for name in expected} == pytest.approx(expected)


def test_a_share_builds_at_least_one():
    patch = "Oaks.init = create (500 if here.x > 10 m else 20) of Oak"
    found = run(patch, organism("Oak", "export.n.step = current.count"), "sampling = 1%", (2, 1))
    assert found.cells("n", entity="Oak") == [20, 100, 100, 100, 100, 100]


def test_what_a_weighted_agent_holds_is_weighed_too():
    rest = organism("Oak", "Galls.init = create 3 of Gall") + organism("Gall", "n.init = 2")
    patch = """Oaks.init = create 100 of Oak  export.n.step = sum(Oaks.Galls.n)
        export.stood.step = sum(Oaks.Galls.count)"""
    found = run(patch, rest, "sampling.Oaks = 2 count")
    assert (found.cells("n"), found.cells("stood")) == ([600], [300])


@pytest.mark.parametrize("count", [limits.AGENTS, "1e300", "(1e300 * 1e300)"])
def test_too_many_agents_are_refused_before_any_is_made(count):
    text = source(f"Oaks.init = create {count} of Oak", organism("Oak", "a.init = 1"), size=(2, 1))
    found, place = fault_of(text)
    assert (found.code, place) == ("too-large", f"create {count} of Oak")
    assert "the limit is 200,000,000" in found.message
    assert len(found.message) < 200
    assert "sampling" in found.help


def test_agents_that_would_not_fit_in_memory_are_refused(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 5e8)
    found, _ = fault_of(source("Oaks.init = create 1e8 of Oak", organism("Oak", "a.init = 1")))
    assert found.code == "too-large"
    assert found.message.startswith("100,000,000 of Oak would need about 8.0 GB of memory, and 0.5")


def test_births_that_never_end_are_stopped():
    oak = organism("Oak", "Shoots.step:if(here.x > 0 m) = create Oak")
    found, place = fault_of(source("Oaks.init = create Oak", oak))
    assert place == "create Oak"
    assert found.message.startswith("the births of Oak never end")


@pytest.mark.parametrize(("kept", "faults"), [("!=", False), (">=", True)])
def test_only_the_living_can_cause_a_fault(kept, faults):
    oak = organism("Oak", "n.init = here.x / 10 m - 0.5  share.step = 1 / prior.n")
    patch = f"""Oaks.init = create 3 of Oak  export.share.end = sum(Oaks.share)
        Oaks.start = prior.Oaks[prior.Oaks.n {kept} 0 and prior.Oaks.n != 4]"""
    if faults:
        found, _ = fault_of(source(patch, oak, size=(5, 1)))
        assert "division by zero" in found.message
    else:
        assert run(patch, oak, size=(5, 1), steps=1).cells("share") == [0, 3, 1.5, 1, 0]
