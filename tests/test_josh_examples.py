"""Each example is clean, and does what its opening comment says."""

import runpy
import shutil

import numpy as np
import pytest

import ecolsp
from ecolang.core.source import Source
from ecolang.languages import language_of
from tests.support.analysis import REPOSITORY

EXAMPLES = REPOSITORY / "examples"


def mean(table, name, step):
    return np.nanmean(table[name].to_numpy()[table["step"].to_numpy() == step].astype(float))


@pytest.mark.parametrize("path", sorted(EXAMPLES.rglob("*.j*sh*")), ids=lambda path: path.name)
def test_it_has_no_findings_and_is_formatted(path):
    assert ecolsp.check(path) == []
    text = path.read_text("utf-8")
    assert language_of(str(path)).format(Source(str(path), text)) == text


def test_oaks_spread_from_the_grove_a_little_at_a_time():
    table = ecolsp.run(EXAMPLES / "oak_woodland.josh", seed=1)
    x, step, oaks = (table[name].to_numpy() for name in ("position.x", "step", "matureOaks"))
    first, middle, last = (x[(step == at) & (oaks > 0)].max() for at in (0, 60, 120))
    assert first < 150 < middle < last < 700
    assert 15 < np.nanmax(table["tallest"].to_numpy()) <= 22


def test_birch_persists_only_where_there_are_storms():
    path = EXAMPLES / "competing_species.josh"
    stormy, calm = (ecolsp.run(path, name, seed=1, steps=[250]) for name in ("Main", "Calm"))
    assert mean(stormy, "birches", 250) > 1 and mean(stormy, "beeches", 250) > 0.5
    assert mean(calm, "birches", 250) < 0.1 and mean(calm, "beeches", 250) > 3


def test_joshua_trees_seed_and_burn():
    table = ecolsp.run(EXAMPLES / "joshua_tree.josh", seed=1)
    burnt, seeds = table["burnt"].to_numpy(), table["seedBank"].to_numpy()
    assert 0 < burnt.mean() < 0.05
    assert seeds[burnt].max() == 0 < seeds[~burnt].mean()
    assert mean(table, "juveniles", 2125) > 0
    assert 0 < mean(table, "adults", 2125) < mean(table, "adults", 2025)


def test_the_treeline_climbs_on_the_data_that_its_script_makes(tmp_path):
    committed = ecolsp.run(EXAMPLES / "treeline/treeline.josh", seed=1)
    assert mean(committed, "cover", 2100) > 1.5 * mean(committed, "cover", 2025)
    script = runpy.run_path(str(EXAMPLES / "treeline/make_data.py"))
    script["write_elevation"](tmp_path / "elevation.tif")
    script["write_summer"](tmp_path / "summer.nc")
    remade = ecolsp.run(shutil.copy(EXAMPLES / "treeline/treeline.josh", tmp_path), seed=1)
    np.testing.assert_allclose(remade["cover"], committed["cover"], atol=1e-3)


def test_frequent_cuts_keep_more_species():
    path = EXAMPLES / "grazing/grazing.josh"
    often = ecolsp.run(path, seed=1)
    never = ecolsp.run(path, seed=1, settings={"plan.cutEvery": "100 years"})
    assert mean(often, "species", 60) > 30 > 10 > mean(never, "species", 60)
    assert mean(often, "labourSoFar", 60) > mean(never, "labourSoFar", 60) == 0
