"""Choosing what to run, and what a run gives back."""

import numpy as np
import pytest

from ecorun.job import UsageError
from tests.support.running import FLAT, Listener, flat_grid, model, rows_of, run_fine, run_model

RANDOM = "export.a.step = sample uniform from 0 to 1"


def simulations(*names):
    stanzas = (f"start simulation {name}  {FLAT}  end simulation\n" for name in names)
    return "".join(stanzas) + "start patch Default  end patch"


def test_the_simulation_is_the_named_one_the_only_one_or_main(tmp_path):
    assert run_fine(tmp_path, simulations("Main", "Dry"), simulation="Dry").simulation == "Dry"
    assert run_fine(tmp_path, simulations("Dry")).simulation == "Dry"
    assert run_fine(tmp_path, simulations("Dry", "Main")).simulation == "Main"


@pytest.mark.parametrize(
    ("names", "asked", "message"),
    [
        (("Wet", "Dry"), None, "name one: `Wet`, `Dry`"),
        (("Wet", "Drought"), "Draught", "has `Wet`, `Drought`; did you mean `Drought`"),
        ((), None, "no simulation"),
    ],
)
def test_otherwise_the_call_is_wrong(tmp_path, names, asked, message):
    with pytest.raises(UsageError, match=message):
        run_model(tmp_path, simulations(*names), simulation=asked)


def test_a_drawn_seed_is_told_and_repeats_the_run(tmp_path):
    listener = Listener()
    first, second = (run_fine(tmp_path, model(RANDOM), listener, seed=None) for _ in range(2))
    assert listener.seeds == [first.seed, second.seed]
    assert first.series != second.series
    assert run_fine(tmp_path, model(RANDOM), seed=first.seed).series == first.series


def test_the_given_seed_beats_the_models(tmp_path):
    text = model(RANDOM, "randSeed = 1234")
    assert [run_fine(tmp_path, text, seed=seed).seed for seed in (None, 0)] == [1234, 0]


def test_series_and_maps_agree_with_the_rows(tmp_path):
    result = run_fine(
        tmp_path, model(RANDOM, steps=(3, 6)), replicates=5, output="out.csv", detailed=True
    )
    values = np.reshape([float(row["a"]) for row in rows_of(tmp_path / "out.csv")], (5, 4, 6))
    [series], [grid] = result.series, result.maps
    assert series.steps == grid.steps == [3, 4, 5, 6]
    assert series.mean == pytest.approx(values.mean(axis=(0, 2)))
    assert series.low == pytest.approx(values.mean(axis=2).min(axis=0))
    assert series.high == pytest.approx(values.mean(axis=2).max(axis=0))
    assert (grid.columns, grid.rows) == (3, 2)
    np.testing.assert_allclose(grid.frames, values.mean(axis=0))


def test_every_kind_of_export_has_a_series(tmp_path):
    patch = """Oaks.step = create (here.x > 10 m and meta.stepCount > 0 count) of Oak
        export.height.step = mean(Oaks.height)  export.east.step = here.x > 20 m
        export.land.step = "wood" if count(Oaks) > 0 count else "field"
    """
    oak = "start organism Oak  height.init = here.x  export.age.step = 4  end organism"
    result = run_fine(
        tmp_path, model(patch, "export.time.step = meta.stepCount", oak, steps=(0, 1))
    )
    assert {series.name: series.mean for series in result.series} == {
        "height": [None, 20],
        "east": [1 / 3, 1 / 3],
        'land == "field"': [1, 1 / 3],
        'land == "wood"': [0, 2 / 3],
        "time": [0, 1],
        "Oak.age": [None, 4],
    }
    assert [(each.name, each.steps, each.frames) for each in result.maps] == [
        ("height", [1], [[None, 15, 25] * 2]),
        ("east", [1], [[0, 0, 1] * 2]),
        ("land", [1], [[0, 1, 1] * 2]),
    ]


def test_a_label_that_a_replicate_never_gave_counts_as_none_there(tmp_path):
    simulation = "isWet.init = (sample uniform from 0 to 1) < 0.5"
    text = model('export.year.step = "wet" if meta.isWet else "dry"', simulation, steps=(0, 0))
    result = run_fine(tmp_path, text, replicates=12, output="out.csv")
    wet = np.mean([row["year"] == "wet" for row in rows_of(tmp_path / "out.csv")])
    assert [(each.mean, each.low, each.high) for each in result.series] == [
        (pytest.approx([share]), [0], [1]) for share in (1 - wet, wet)
    ]


def test_maps_are_thinned_but_end_with_the_last_step(tmp_path):
    text = model("export.a.step = meta.stepCount", grid=flat_grid(1, 300, 200), steps=(0, 499))
    [grid] = run_fine(tmp_path, text, detailed=True).maps
    assert (grid.columns, grid.rows) == (100, 67)
    assert 100 < len(grid.steps) < 250 and grid.steps[-1] == 499
    assert [frame[0] for frame in grid.frames] == grid.steps


def test_spin_up_and_spin_down_are_exported_around_the_observed_steps(tmp_path):
    spins = """start spinup  duration = 2 years  end spinup
        start spindown  duration = 1 year  end spindown"""
    run_fine(
        tmp_path, model("export.phase.step = meta.phase", spins, steps=(0, 1)), output="out.csv"
    )
    found = [(row["step"], row["phase"]) for row in rows_of(tmp_path / "out.csv")[::6]]
    assert found == [
        ("-2", "spinup"),
        ("-1", "spinup"),
        ("0", "observed"),
        ("1", "observed"),
        ("2", "spindown"),
    ]


def test_output_steps_must_name_a_step(tmp_path):
    with pytest.raises(UsageError, match="none of the steps, 0 to 2"):
        run_model(tmp_path, model(RANDOM), output_steps=frozenset({7}))
