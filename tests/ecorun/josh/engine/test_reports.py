"""Assertions, debug output, timings and ranges."""

import pytest

from tests.support.engine import fault_of, organism, program_of, run, source

OAK = organism("Oak", "height.init = here.x  height.step = prior.height + 1 m")
STAND = "Oaks.init = create 2 of Oak"


@pytest.mark.parametrize(
    ("condition", "reason"),
    [
        ("max(Oaks.height) < 17 m", ": 17 m is not less than 17 m"),
        ("Oaks.height <= 16 m", ": 17 m is not at most 16 m"),
        ("here.x > 0 m and max(Oaks.height) != 17 m", ": 17 m does not differ from 17 m"),
        ('("a" if max(Oaks.height) < 17 m else "b") == "a"', ': "b" is not equal to "a"'),
        ("{ const low = max(Oaks.height) < 17 m  return low }", ""),
    ],
)
def test_a_failed_assertion_gives_the_values_the_step_and_the_cell(condition, reason):
    found, _ = fault_of(source(f"{STAND}  assert.low.step = {condition}", OAK, size=(2, 1)))
    assert found.code == "assertion-failed"
    assert found.message == f"assert.low failed{reason}, at step 1, in the cell at x = 15, y = 5"


def test_keeping_going_reports_each_assertion_once():
    patch = "assert.a.step = meta.stepCount < 1  assert.b.step = here.x < 0 m  assert.c.step = true"
    found = run(patch, size=(2, 2), keep_going=True)
    assert [each.message.split()[0] for each in found.replicate.failed_assertions] == [
        "assert.b",
        "assert.a",
    ]
    assert len(found.frames) == 3


def test_debug_writes_a_line_for_each_asker_and_gives_its_one_argument_back():
    patch = f"""{STAND}  export.twice.step = 2 * debug(here.x)
        note.step:if(here.x > 10 m) = debug("oaks", Oaks.height, count(Oaks) > 1)"""
    found = run(patch, OAK, size=(2, 1), steps=1)
    assert found.cells("twice") == [10, 30]
    assert sorted(found.printed) == [
        ("patch", "[step 0, Default at 15, 5] 15 m"),
        ("patch", "[step 0, Default at 15, 5] oaks [16 m, 16 m] true"),
        ("patch", "[step 0, Default at 5, 5] 5 m"),
    ]


def test_durations_are_zero_unless_profiling():
    patch = f"{STAND}  export.ms.step = sum(Oaks.height.evalDuration)"
    plain, profiled = run(patch, OAK), run(patch, OAK, profile=True)
    assert (plain.series("ms"), plain.replicate.timings) == ([0, 0, 0], {})
    assert min(profiled.series("ms")) > 0
    height = program_of(source(patch, OAK)).entities["Oak"].attributes["height"]
    assert profiled.replicate.timings[height.handlers["step"][0].name] > 0


def test_ranges_span_the_run_and_only_the_cells_that_have_agents():
    patch = "Oaks.init = create (here.x > 10 m) of Oak"
    found = run(patch, OAK, size=(3, 1), track_ranges=True)
    symbol = program_of(source(patch, OAK)).entities["Oak"].attributes["height"].symbol
    assert found.replicate.ranges[symbol] == (15, 28)
