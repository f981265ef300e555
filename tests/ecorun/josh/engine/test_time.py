"""Events, demand, states, phases and the clock."""

import pytest

from tests.support.engine import fault_of, organism, run, source


def test_prior_is_the_value_before_this_event():
    found = run("""
        n.init = 1  n.start = prior.n * 2  n.step = prior.n + 3  n.end = prior.n * 10
        export.during.step = prior.n  export.after.end = n""", steps=2)  # fmt: skip
    assert found.series("during") == [2, 100]
    assert found.series("after") == [50, 1030]


def test_an_attribute_keeps_its_value_where_no_handler_fires():
    patch = "n.init = 1  n.step:if(here.x > 10 m and meta.stepCount == 1) = 5  export.n.end = n"
    found = run(patch, size=(2, 1))
    assert [found.cells("n", step) for step in range(3)] == [[1, 1], [1, 5], [1, 5]]


def test_current_is_worked_out_once_however_often_it_is_read():
    patch = "export.gap.step = luck - current.luck  luck.step = sample uniform from 0 to 1"
    assert run(patch, size=(3, 1)).cells("gap") == [0, 0, 0]


def test_later_handlers_see_the_value_so_far_and_the_last_that_fires_wins():
    patch = """n.init = 0
        n.step = prior.n + 1  n.step = current.n * 10  n.step:if(current.n > 50) = -1
        export.n.step = n"""
    assert run(patch).series("n") == [10, -1, 0]


def test_demand_passes_between_patches_agents_and_the_simulation():
    found = run(
        """Oaks.init = create 2 of Oak  export.share.step = total / meta.everywhere
        total.step = sum(Oaks.height)  rain.step = here.x * meta.wet""",
        organism("Oak", "height.step = here.rain"),
        "wet.step = meta.stepCount + 1  everywhere.step = sum(all.total)",
        size=(2, 1),
    )
    assert found.cells("share") == [0.25, 0.75]


def test_attributes_without_an_event_come_before_init():
    oak = organism("Oak", "base = here.x * 2  height.init = base + 1 m")
    patch = "Oaks.init = create Oak  Oaks.end = create Oak  export.h.end = mean(Oaks.height)"
    assert run(patch, oak, size=(2, 1)).cells("h") == [11, 31]


def test_the_state_held_when_the_event_began_picks_the_handlers():
    oak = organism("Oak", """
        state.init = "a"  gain.init = 0
        start state "a"  state.step = "b"  gain.step = 1  gain.end = -1  end state
        start state "b"  gain.step = 2  gain.end = prior.gain * 10  end state""")  # fmt: skip
    found = run("Oaks.init = create Oak  export.gain.end = sum(Oaks.gain)", oak, steps=2)
    assert found.series("gain") == [10, 20]


def test_in_init_the_state_is_set_first():
    oak = organism("Oak", """
        height.init = 1 m
        start state "tall"  height.init = 30 m  end state
        state.init:if(here.x > 10 m) = "tall" """)  # fmt: skip
    found = run("Oaks.init = create Oak  export.h.step = sum(Oaks.height)", oak, size=(2, 1))
    assert found.cells("h") == [1, 30]


def test_a_patch_has_states_too():
    patch = """state.step:if(here.x > 10 m) = "burnt"  fuel.init = 9  export.state.end = state
        start state "burnt"  fuel.step = 0  end state  export.fuel.end = fuel"""
    found = run(patch, size=(2, 1))
    assert found.cells("state") == ["default", "burnt"]
    assert [found.cells("fuel", step) for step in (0, 1)] == [[9, 9], [9, 0]]


def test_attributes_may_read_each_other_in_different_states():
    oak = organism("Oak", """
        state.init = "a" if sample uniform from 0 to 1 < 0.5 else "b"  p.init = 0  q.init = 0
        start state "a"  p.step = q + 1  q.step = 10  end state
        start state "b"  q.step = p + 2  p.step = 20  end state""")  # fmt: skip
    patch = """Oaks.init = create 40 of Oak  export.a.step = count(Oaks[Oaks.state == "a"])
        export.p.step = sum(Oaks.p)  export.q.step = sum(Oaks.q)"""
    found = run(patch, oak)
    (a,) = found.cells("a")
    assert 0 < a < 40
    assert found.cells("p") == [11 * a + 20 * (40 - a)]
    assert found.cells("q") == [10 * a + 22 * (40 - a)]


def test_a_chain_of_thousands_of_attributes():
    links = "\n".join(f"a{i}.step = a{i + 1} + 1" for i in range(2000))
    oak = organism("Oak", f"{links}\na2000.step = here.x / 1 m")
    patch = "Oaks.step = create Oak  export.a.step = sum(Oaks.a0)"
    assert run(patch, oak, steps=1).series("a") == [2005]


def test_a_long_sum_and_a_long_chain_of_conditions():
    total = " + ".join(["n"] * 1500)
    chain = "".join(f":elif(n == {i}) = {-i} " for i in range(1, 1500))
    patch = f"""n.step = here.x / 1 m * 100 - 1  export.sum.step = {total}
        export.pick.step:if(n == 0) = 0 {chain}"""
    found = run(patch, size=(3, 1), steps=1)
    assert found.cells("sum") == [499 * 1500, 1499 * 1500, 2499 * 1500]
    assert found.cells("pick") == [-499, -1499, None]


def test_phases_take_the_place_of_start_step_and_end():
    found = run(
        """n.init = 1  n.grow = prior.n + 1  n.burn = prior.n * 10  export.n.burn = n
        Oaks.burn = create Oak  export.age.burn = sum(Oaks.age)""",
        organism("Oak", "age.init = 0  age.grow = prior.age + 1  age.burn = prior.age + 10"),
        "start phases  with phase grow  then phase burn  end phases",
        steps=2,
    )
    assert found.series("n") == [20, 210]
    assert found.series("age") == [11, 11]


def test_the_clock():
    found = run("export.count.step = meta.stepCount  export.year.step = meta.year", first=2030)
    assert [frame.step for frame in found.frames] == [2030, 2031, 2032]
    assert found.series("count") == [0, 1, 2]
    assert found.series("year") == [2030, 2031, 2032]


def test_spin_up_and_spin_down_are_steps_round_the_observed_ones():
    spin = """start spinup  duration = 2 years  year = 11 years  end spinup
        start spindown  duration = 1 years  end spindown"""
    patch = "export.phase.step = meta.phase  export.n.step = meta.stepCount"
    found = run(f"{patch}  export.year.step = meta.year", "", spin, first=10, steps=2)
    assert [frame.step for frame in found.frames] == [8, 9, 10, 11, 12]
    assert found.series("phase") == ["spinup", "spinup", "observed", "observed", "spindown"]
    assert found.series("n") == [0, 1, 2, 3, 4]
    assert found.series("year") == [11, 11, 10, 11, 11]


@pytest.mark.parametrize("read", ["late", "prior.late"])
def test_reading_what_has_no_value_yet_stops_the_run(read):
    text = source(f"late.step:if(here.x < 10 m) = 1  export.n.end = {read}", size=(2, 1))
    found, place = fault_of(text)
    assert (found.code, place) == ("unset-read", read)
    assert found.message == (
        "`late` of Default is read before it has a value, at step 0, in the cell at x = 15, y = 5"
    )


def test_frames_are_not_changed_by_later_steps():
    found = run("n.init = here.x  n.step = prior.n + 1 m  export.n.step = n", size=(2, 1))
    assert [found.cells("n", step) for step in range(3)] == [[6, 16], [7, 17], [8, 18]]
