from ecorun.ecomod.census import MOST_POINTS
from tests.support.braces import ECOMOD, ran

POND = """System Pond {
  Object Frog {
    Qualities: int age = 0; string name = "a";
    States: stage = tadpole, grown;
    Transitions: stage { tadpole: if age >= 2 goto grown; }
  }
  Object Pool { Qualities: float depth = 0.0; }
}
void main() {
  for (int day = 1; day <= DAYS; day++) {
    Habitat[1].depth += 0.5;
    for (int i = 0; i < Habitat.size(); i++) {
      if (i != 1) { Habitat[i].age += 1; Habitat[i].updateFSM(); }
    }
    if (day == 1) { Frog young; Habitat.add(young); }
    LAST
  }
}"""


def census(days, last=""):
    text = POND.replace("DAYS", str(days)).replace("LAST", last)
    return ran(text, ECOMOD, detailed=True).result


def test_states_are_counted_and_qualities_averaged_in_each_round():
    series = census(3).series
    assert {each.name: each.mean for each in series} == {
        'Frog.stage == "tadpole"': [1, 1, 0],
        'Frog.stage == "grown"': [0, 1, 2],
        "Frog.age": [1, 1.5, 2.5],
        "Pool.depth": [0.5, 1, 1.5],
    }
    assert (series[0].steps, series[0].whole, series[0].clock) == ([1, 2, 3], "Frog.stage", "round")


def test_a_long_run_is_thinned_and_ends_with_its_last_round():
    depth = census(3000).series[-1]
    assert len(depth.steps) <= MOST_POINTS and depth.steps[-1] == 3000
    assert depth.mean == [step / 2 for step in depth.steps]


def test_rounds_before_a_fault_are_kept():
    result = census(9, "print(1 / (2 - day));")
    assert (result.ok, result.series[0].steps) == (False, [1, 2])


def test_a_program_that_updates_nothing_has_no_series():
    assert census(0).series == []
