"""Settings, handlers and sections that the run passes over."""

import pytest

from tests.support.analysis import analyze
from tests.support.josh_models import GRID, expect, fixed, model, stanza

IGNORED = "  # ignored-setting"
CALENDAR = """
time.type = "ISO"
time.low = "2030-01-01"
time.high = "2031-01-01"
time.interval = "P1M"
"""


@pytest.mark.parametrize(
    "lines",
    [
        f"grid.wrap = true{IGNORED}",
        f"grid.sise = 1 m{IGNORED}",
        f'grid.inputCrs = "EPSG:4326"{IGNORED}',
        f"steps = 100{IGNORED}",
        f"time.unit = 1 year{IGNORED}",
        f"time.low = 2030{IGNORED}",
        f'time.high = "2030-01-01"{IGNORED}',
        f"{CALENDAR}steps.high = 5{IGNORED}",
        f'source.units = "m"{IGNORED}',
        f"sampling.Default = 5%{IGNORED}",
        f'exportFiles.trees = "trees.csv"{IGNORED}',
        f'exportFiles.patch.columns = "a"{IGNORED}',
        f'debugFiles.patch = "a.txt"\ndebugFiles.patch.columns = "a"{IGNORED}',
        f"steps.high = 5{IGNORED}\nsteps.high.init = 9",
        "grid.margin = 1 m\nexport.margin.step = grid.margin",
        "time.step = prior.time + 1\ntime.init = 0",
        'exportFiles.Tree = "trees.csv"\nsampling.Tree = 5%\nsampling.Trees = 5%',
    ],
)
def test_keys_of_a_simulation(lines):
    expect(model(simulation=lines))


@pytest.mark.parametrize(
    ("wrong", "right", "code"),
    [
        ("steps.hihg", "steps.high", "ignored-setting"),
        ("steps.end", "steps.high", "ignored-setting"),
        ("steps.High", "steps.high", "ignored-setting"),
        ("sampling.Tress", "sampling.Trees", "ignored-setting"),
        ("seed", "randSeed", "ignored-setting"),
        ("randSead", "randSeed", "misspelt-name"),
        ("step.high", "steps.high", "misspelt-name"),
    ],
)
def test_the_key_that_was_meant_is_offered(wrong, right, code):
    text = model(simulation=f"{wrong} = 5  # {code}")
    expect(text)
    assert fixed(text, code) == text.replace(f"{wrong} = 5", f"{right} = 5")


def test_a_setting_in_the_wrong_stanza():
    expect(model(patch=f'exportFiles.patch = "a.csv"{IGNORED}\ngrid.wrap = true{IGNORED}'))
    expect(model("steps.taken.init = 0\ntime.init = 0\nsource.init = 1"))
    expect(
        model(rest=stanza("external", "Rain", f'units = "mm"{IGNORED}\nsource.crs = 1{IGNORED}'))
    )


def test_of_two_names_for_one_corner_the_earlier_is_reported_unless_it_is_overridden():
    corner = "grid.start = 10 m latitude, 10 m longitude"
    expect(model(grid=f"{corner}{IGNORED}{GRID}"))
    expect(model(rest=stanza("simulation", "Main", corner)))


def test_a_patch_type_that_a_location_overrules():
    text = model(
        patch="location = all",
        simulation=f'grid.patch = "Wet"{IGNORED}',
        rest=stanza("patch", "Wet", "location = here.x > 20 m"),
    )
    expect(text)


def test_a_patch_type_of_another_simulation_is_not_idle_in_a_run():
    rest = stanza("patch", "Wet", "") + stanza("simulation", "Flood", f'{GRID}grid.patch = "Wet"')
    expect(model(rest=rest))
    expect(model(rest=rest), running=True)


def test_an_origin_that_nothing_is_created_through():
    expect(model('start init through "seed"  # unreachable-code\n  age = 0\nend init'))


STAGES = """
size.init = 1
state.init = "seed"
start state "seed"
  size.init = 2
  state.step = "adult"
end state
start state "adult"
  size.step = 3
end state
"""


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("size.step", "size.init"),
        ("size.step", "size"),
        ("state.step", "state.init"),
        ("state.init", "state.start"),
    ],
)
def test_an_event_in_which_a_state_cannot_pick_its_handler(right, wrong):
    text = model(STAGES.replace("  size.init = 2\n", "" if "start" in wrong else "size.init = 2\n"))
    expect(text)
    assert fixed(text.replace(f"{right} =", f"{wrong} ="), "unreachable-code") == text


@pytest.mark.parametrize(
    "patch",
    [
        "export.trees = count(Trees)  # unset-read",
        "export.trees.init = count(Trees)",
        "Trees = prior.Trees[prior.Trees.age < 9]  # unset-read",
        "Young.step = create 1 of Tree\nexport.young.init = count(Young)  # unset-read",
        "Young.step = create 1 of Tree\nn.init = count(Young)\nn.step = count(Young)",
        "Young.step = create 1 of Tree\nassert.none.init = count(Young) == 0",
    ],
)
def test_a_collection_that_is_read_only_before_it_is_filled(patch):
    expect(model("age = 1", patch))


def test_a_warning_takes_the_place_of_the_hint_that_nothing_reads_a_key():
    found = analyze(model(simulation="randSead = 4")).diagnostics
    assert [each.code for each in found] == ["misspelt-name"]


TWICE = "  # overlapping-handlers"
PHASES = "start phases with phase {} end phases"


@pytest.mark.parametrize(
    "parts",
    [
        {"patch": f"location = all\nlocation = here.x > 3 m{TWICE}"},
        {"simulation": f"start spinup\nduration = 2\nduration = 3{TWICE}\nend spinup"},
        {"simulation": f"{PHASES.format('a')}\n{PHASES.format('b')}{TWICE}"},
        {"rest": stanza("unit", "span", f"m = current / 5\nm = current / 4{TWICE}")},
        {"rest": stanza("unit", "span", "m = current / 5") * 2},
        {"rest": stanza("unit", "cm", "alias mm  # suspect-conversion\nalias centimetres")},
        {"rest": stanza("unit", "span", "alias hand\nhand = current * 2  # suspect-conversion")},
        {"patch": "export.last.remove = 1  # unreachable-code"},
        {"simulation": f'state = "dry"\nstart state "dry"\nsteps.high = 3{IGNORED}\nend state'},
        {
            "simulation": PHASES.format("a"),
            "patch": "export.n.a = 1  # unreachable-code",
            "rest": stanza("simulation", "Main", PHASES.format("b")),
        },
    ],
)
def test_what_loses_to_another_line(parts):
    expect(model(**parts))


@pytest.mark.parametrize(
    ("clock", "duration", "steps"),
    [
        (CALENDAR, "2 years", 24),
        (CALENDAR, "24 months", None),
        (CALENDAR, "24 count", None),
        ("steps.low = 2000\nsteps.high = 2001\n", "24 months", 2),
        ("", "24 months", None),
    ],
)
def test_a_spin_up_in_another_period_than_the_steps(clock, duration, steps):
    text = model(simulation=f"{clock}start spinup duration = {duration} end spinup")
    advice = [each.help for each in analyze(text).diagnostics if each.severity == "warning"]
    assert advice == [f"a duration counts steps, so write `{steps} count`"] * bool(steps)


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (
            "n.start = 2  # no-effect\nn.step = prior.n * 2\nexport.n.step = n",
            ("n.start", "n.init"),
        ),
        (
            "n.init = 2\nn.end = prior.n * 2\nexport.n.init = n  # no-effect",
            ("export.n.init", "export.n.end"),
        ),
    ],
)
def test_an_event_that_keeps_a_value_from_moving(wrong, right):
    text = model(patch=wrong)
    expect(text)
    assert fixed(text, "no-effect") == text.replace(*right)


@pytest.mark.parametrize(
    "lines",
    [
        "n.start = 0\nn.step:if(here.x > 5 m) = prior.n + 1\nexport.n.step = n",
        "n.start = 0\nn.step = prior.n + 1\nn.end = prior.n + 2\nexport.n.end = n",
        "n.init = 0\nn.start = 0\nn.step = prior.n + 1\nexport.n.step = n",
        "n.start = meta.stepCount\nn.step = prior.n + 1\nexport.n.step = n",
        "n.init = 2\nn.step = prior.n * 2\nexport.firstN.init = n",
        "n.init = 2\nexport.n.init = n",
    ],
)
def test_a_tally_or_a_first_value_is_left_alone(lines):
    expect(model(patch=lines))


def test_units_that_hide_the_order_of_the_bounds_of_a_draw():
    cm = stanza("unit", "cm", "m = current / 100")
    for bounds, mark in [("2 m to 5 cm", "# never-true"), ("2 cm to 5 m", ""), ("5 m to 2 cm", "")]:
        expect(model(patch=f"export.h.step = sample uniform from {bounds} {mark}", rest=cm))
