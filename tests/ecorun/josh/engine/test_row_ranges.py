"""Following batches through filters and joins changes neither who lives nor their order."""

import pytest

from ecorun.josh.engine.tuning import FASTEST
from tests.support.engine import organism, run

LIVING = "prior.Oaks[prior.Oaks.luck > 0.3]"
BORN = "create (floor(sample uniform from 0 to 4)) of Oak"
SPECIES = """
    luck.init = sample uniform from 0 to 1
    luck.step = sample uniform from 0 to 1
    age.init = 0
    age.step = prior.age + 1
    export.luck.end = luck
    export.age.end = age
"""
PATCHES = {
    "deaths and births in one handler": f"Oaks.end = {LIVING} | {BORN}",
    "in two events": f"Oaks.start = {LIVING}\nOaks.end = prior.Oaks | {BORN}",
    "the newborn first": f"Oaks.end = {BORN} | {LIVING}",
    "two litters": f"Oaks.end = {LIVING} | {BORN} | {BORN}",
    "two filters": f"Oaks.start = {LIVING}\nOaks.end = {LIVING} | {BORN}",
    "overlapping parts": f"Oaks.end = {LIVING} + prior.Oaks[prior.Oaks.age < 2] + {BORN}",
    "a second holder": f"Oaks.end = {LIVING} | {BORN}\nKept.end = prior.Oaks[prior.Oaks.age > 1]",
    "only in some cells": f"Oaks.end:if(here.x > 20 m) = {LIVING} | {BORN}",
    "a second species": f"Oaks.end = {LIVING} | {BORN}\nElms.init = create 5 of Elm\n"
    "Elms.end = prior.Elms[prior.Elms.luck > 0.3] | create 2 of Elm",
}


@pytest.mark.parametrize("case", PATCHES)
def test_the_same_agents_live_in_the_same_order(case):
    patch = f"Oaks.init = create 5 of Oak\n{PATCHES[case]}\nexport.n.end = count(Oaks)"
    rest = organism("Oak", SPECIES) + organism("Elm", SPECIES)

    def history(tuning):
        found = run(patch, rest, size=(4, 2), steps=6, tuning=tuning)
        exports = [("n", "Default"), ("luck", "Oak"), ("age", "Oak"), ("luck", "Elm")]
        return [[found.cells(name, step, of) for name, of in exports] for step in range(6)]

    expected = history(FASTEST._replace(row_ranges=False))
    assert len({len(luck) for _, luck, _, _ in expected}) > 1
    assert history(FASTEST) == expected
