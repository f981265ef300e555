"""`within`, patch types and positions."""

import math
import statistics

import pytest

from ecolang.josh.globe import haversine
from tests.support.engine import UNITS, Run, fault_of, organism, run, source
from tests.support.running import GLOBE, model

AGEING = organism("Oak", "age.init = 0  age.start = prior.age + 1")


def in_reach(cell, radius, columns, rows):
    y, x = divmod(cell, columns)
    return [
        j * columns + i
        for j in range(rows)
        for i in range(columns)
        if math.hypot(max(abs(i - x) - 0.5, 0), max(abs(j - y) - 0.5, 0)) <= radius
    ]


@pytest.mark.parametrize(
    ("metres", "cells"), [(0, 1), (4.9, 1), (5, 5), (15, 13), (25, 29), (50, 101), (1e30, 169)]
)
def test_how_many_cells_a_radius_reaches(metres, cells):
    patch = f"export.n.step = count(Default within {metres} m radial at prior)"
    assert run(patch, size=(13, 13), steps=1).cells("n")[84] == cells


@pytest.mark.parametrize("radius", ["23 m", "(here.x / 2 + 4 m)", "(wander * 1 m)"])
@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("sum", sum),
        ("mean", statistics.mean),
        ("std", statistics.stdev),
        ("min", min),
        ("max", max),
    ],
)
def test_reductions_over_neighbours(name, function, radius):
    patch = f"""v.init = 1e6 + sample uniform from -1 to 1
        wander.init = sample uniform from 5 to 200
        export.v.step = v  export.radius.step = {radius}
        export.it.step = {name}(Default.v within {radius} radial at prior)"""
    found = run(patch, size=(15, 12), steps=1)
    values = found.cells("v")
    expected = [
        function([values[other] for other in in_reach(cell, metres / 10, 15, 12)])
        for cell, metres in enumerate(found.cells("radius"))
    ]
    assert found.cells("it") == pytest.approx(expected, rel=1e-9)


def test_a_huge_or_missing_value_harms_only_the_cells_that_reach_it():
    patch = """No.init = create 0 of Oak
        v.init:if(here.x < 10 m) = 1e30 :elif(here.x > 90 m) = mean(No.age)
          :elif(here.x < 50 m) = 0.1 :else = 0
        export.it.step = sum(Default.v within 5 m radial at prior)"""
    found = run(patch, AGEING, size=(10, 1), steps=1).cells("it")
    assert found[:6] == pytest.approx([1e30, 1e30, 0.3, 0.3, 0.2, 0.1], rel=1e-12)
    assert found[6:] == [0, 0, None, None]


def test_neighbours_are_seen_as_the_step_began():
    patch = """Oaks.init = create 1 of Oak  Oaks.start:if(meta.stepCount == 1) = create 3 of Oak
        export.atFirst.init = count(Oaks within 10 m radial at prior)
        export.n.end = count(Oaks within 10 m radial at prior)
        export.age.end = sum(Oaks.age within 10 m radial at prior)"""
    found = run(patch, AGEING, size=(2, 1))
    assert found.series("atFirst") == [0, 0, 0]
    assert found.series("n") == [2, 2, 6]
    assert found.series("age") == [0, 2, 6]


def test_values_not_yet_set_are_left_out():
    patch = (
        "v.step:if(here.x > 10 m) = 4  export.n.step = count(Default.v within 99 m radial at prior)"
    )
    assert run(patch, size=(3, 1)).series("n") == [0, 2, 2]


def test_stored_neighbours_are_not_held_and_are_left_out_once_gone():
    patch = """Oaks.init = create 1 of Oak  Oaks.end:if(here.x > 10 m) = create 0 of Oak
        Seen.step:if(meta.stepCount == 0) = Oaks within 10 m radial at prior
        export.n.step = count(Seen.age)"""
    assert run(patch, AGEING, size=(2, 1)).series("n") == [2, 1, 1]


def test_neighbours_without_the_cells_own():
    patch = """Oaks.init = create (here.x / 5 m) of Oak
        export.n.step = count((Oaks within 5 m radial at prior) - Oaks)"""
    assert run(patch, AGEING, size=(3, 1)).cells("n") == [3, 6, 3]


def test_an_agent_compares_itself_with_its_neighbours():
    oak = organism("Oak", """height.init = here.x
        taller.step = { const near = Oaks within 10 m radial at prior
                        return count(near[near.height > height]) }""")  # fmt: skip
    patch = "Oaks.init = create 2 of Oak  export.n.step = sum(Oaks.taller)"
    assert run(patch, oak, size=(3, 1)).cells("n") == [4, 4, 0]


def test_a_negative_radius_is_a_fault():
    text = source("export.n.step = count(Default within (1 m - here.x) radial at prior)")
    assert fault_of(text)[0].message.startswith("the radius is -4, and cannot be negative")


def test_patch_types():
    rest = """start patch Wet  location = here.x > 10 m  rain.init = 9
        Oaks.init = create Oak  export.n.step = sum(Oaks.drink)  end patch """
    rest += organism("Oak", "drink.step = here.rain")
    patch = """rain.init = 1  Oaks.init = create Oak  export.n.step = sum(Oaks.drink)
        export.wet.step = count(Wet within 10 m radial at prior)"""
    found = run(patch, rest, size=(3, 2))
    assert {rows.entity: rows.cells.tolist() for rows in found.frames[0].rows} == {
        "Default": [0, 3],
        "Wet": [1, 2, 4, 5],
    }
    assert (found.cells("n"), found.cells("n", entity="Wet")) == ([1, 1], [9] * 4)
    assert found.cells("wet") == [2, 2]


def test_two_true_locations_stop_the_run():
    rest = """start patch Wet  location = here.x > 10 m  end patch
        start patch Cold  location = here.y > 10 m  end patch"""
    found, _ = fault_of(source("n.init = 1", rest, size=(2, 2)))
    assert found.message == (
        "the `location` of both Wet and Cold is true in the cell at x = 15, y = 15"
    )


def test_the_distance_between_locations():
    patch = """export.far.step = difference(here.location, meta.spring)
        export.next.step = max(difference(here.location, Default.location within 500 m radial at prior))"""  # noqa: E501
    spring = "spring = 41 degrees latitude, -100 degrees longitude"
    found = Run(model(patch, spring, UNITS, GLOBE))
    arc = math.degrees(500 / 6_371_000)
    centre = (40 - arc, -100 + arc / math.cos(math.radians(40 - arc)))
    assert found.cells("far")[0] == pytest.approx(haversine(centre, (41, -100)))
    assert found.cells("next") == pytest.approx([1000] * 6, rel=1e-3)
