"""The recipes of the manual, and the gap model, against calculations that do not use ecolsp."""

import csv
import math
import re
from pathlib import Path

import numpy as np
import pytest
from pyarrow.csv import read_csv
from scipy.signal import convolve2d

import ecolsp

ROOT = Path(__file__).parent.parent
GAP = ROOT / "examples" / "forest_gap"


@pytest.fixture
def cook(tmp_path):
    def cook(title, *, agents=False, **options):
        page = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
        text = re.search(rf"## {title}\n.*?```josh\n(.*?)```", page, re.DOTALL)[1]
        if agents:
            text = text.replace("end simulation", 'exportFiles.agent = "a.csv"\nend simulation')
        (tmp_path / "m.josh").write_text(text, encoding="utf-8")
        assert [each for each in ecolsp.check(tmp_path / "m.josh") if each.severity != "hint"] == []
        patches = ecolsp.run(tmp_path / "m.josh", seed=1, jobs=1, **options)
        return columns(read_csv(tmp_path / "a.csv") if agents else patches)

    return cook


def columns(table):
    return {name: table[name].to_numpy() for name in table.column_names}


def iterated(start, step, count):
    return [start := step(start) for _ in range(count)]


def test_logistic_and_ricker(cook):
    rows = cook("Logistic and Ricker growth")
    assert rows["logistic"] == pytest.approx(
        iterated(10, lambda n: n + 0.3 * n * (1 - n / 500), 40)
    )
    assert rows["ricker"] == pytest.approx(
        iterated(10, lambda n: n * math.exp(0.3 * (1 - n / 500)), 40)
    )


STAGES = np.array(iterated(np.array([0, 1000]), lambda n: [[0.2, 1.2], [0.3, 0.7]] @ n, 10))


def test_stage_matrix(cook):
    rows = cook("A stage matrix")
    assert np.transpose([rows["juveniles"], rows["adults"]]) == pytest.approx(STAGES)


def test_inheritance_spreads_as_mutation_and_drift_say(cook):
    rows = cook("Inheritance", replicates=30)
    variances = (rows["spread"] ** 2).reshape(30, 10).mean(axis=0)
    expected = iterated(0, lambda variance: variance * (1 - 1 / 500) + 0.1**2, 10)
    assert variances == pytest.approx(expected, rel=0.1)


def test_individuals_follow_the_matrix(cook):
    rows = cook("The same with individuals", replicates=40)
    means = [rows[name].reshape(40, 10).mean(axis=0) for name in ("juveniles", "adults")]
    assert np.transpose(means) == pytest.approx(STAGES, rel=0.025)


def test_shading(cook):
    heights = cook("Shading by taller trees", agents=True)["height"].reshape(20, 30)

    def grow(now):
        return now + [0.5 * math.exp(-0.5 * 0.02 * now[now > own].sum()) for own in now]

    assert heights[1:] == pytest.approx(np.array(iterated(heights[0], grow, 19)))


def test_dispersal(cook):
    kernel = np.zeros((5, 5))
    for row, column in np.ndindex(5, 5):
        kernel[row, column] = {0: 0.6, 1: 0.3 / 4, 2: 0.1 / 8}.get(
            abs(row - 2) + abs(column - 2), 0
        )
    start = np.zeros((15, 15))
    start[7, 7] = 1000
    expected = iterated(start, lambda seeds: convolve2d(seeds, kernel, "same"), 3)
    assert cook("A dispersal kernel")["seeds"].reshape(3, 15, 15) == pytest.approx(
        np.array(expected)
    )


def test_fire_that_always_spreads_makes_a_diamond(cook):
    burnt = cook("Fire spread", settings={"Default.spread": "100%"})["burnt"]
    assert burnt.reshape(4, -1).sum(axis=1).tolist() == [5, 13, 25, 41]


def test_fire_lights_each_neighbour_by_its_chance(cook):
    first = cook("Fire spread", replicates=200)["burnt"].reshape(200, 4, -1)[:, 0].sum(axis=1)
    assert first.mean() == pytest.approx(1 + 4 * 0.6, abs=0.25)


def test_seed_bank(cook):
    assert cook("A seed bank")["bank"] == pytest.approx(100 * (0.8 * 0.7 + 0.6) ** np.arange(1, 16))


def table(name):
    with open(GAP / name, encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


def stands_of_the_gap_model():
    """The trees of each cell whose centre lies south-west of the reserve's slanting edge."""
    degree = 6_371_000 * math.pi / 180
    stands = {}
    for species, height, longitude, latitude in table("inventory.csv"):
        row = int((47.001 - float(latitude)) * degree / 30)
        north = 47.001 - (row + 0.5) * 30 / degree
        width = 30 / (degree * math.cos(math.radians(north)))
        column = int((float(longitude) - 8) / width)
        if north < 47.0011 - (8 + (column + 0.5) * width - 8.0008) * 6 / 9:
            stands.setdefault((row, column), []).append((species, float(height), 0))
    return [stands[cell] for cell in sorted(stands)]


def test_the_gap_model():
    traits = {name: list(map(float, rest)) for name, *rest in table("species.csv")}

    def grown(stand, rain):
        for species, height, slow in stand:
            tallest, gain, needed = traits[species]
            light = math.exp(-0.5 * sum((h / 20) ** 2 for _, h, _ in stand if h > height))
            vigour = max(0, (light - needed) / (1 - needed))
            growth = gain * vigour * (1 - height / tallest) * min(1, rain / 400)
            if growth >= 0.02 or slow < 2:
                yield species, height + growth, slow + 1 if growth < 0.02 else 0

    stands, expected = stands_of_the_gap_model(), []
    for _, rain in table("weather.csv"):
        stands = [list(grown(stand, float(rain))) for stand in stands]
        expected += [(len(stand), max(h for _, h, _ in stand)) for stand in stands]
    rows = columns(ecolsp.run(GAP / "forest_gap.josh"))
    assert np.transpose([rows["trees"], rows["canopy"]]) == pytest.approx(np.array(expected))
    assert expected[-1][0] < expected[len(stands) - 1][0]
