"""Each example prints what the same model gives when worked out in Python."""

from types import SimpleNamespace

import pytest

from tests.support.analysis import analyze
from tests.support.braces import EXAMPLES, printed


def vernal_pool():
    def newt(vigour):
        return SimpleNamespace(
            months=0, grams=0.1, vigour=vigour, stage="larva", active=True, spawned=False
        )

    newts = [newt(1)]
    yield "year larvae efts adults"
    for month in range(240):
        counts = [sum(it.stage == stage for it in newts) for stage in ("larva", "eft", "adult")]
        if month % 12 == 2:
            yield " ".join(map(str, (month // 12 + 1, *counts)))
        for it in newts[::-1]:
            live(it, month % 12 < 6, counts[0])
            if it.stage == "dead":
                newts = [other for other in newts if other is not it]
            elif it.stage == "adult" and it.active and not it.spawned:
                newts += [newt(0.5 + (len(newts) + egg) % 7 * 0.25) for egg in range(2)]
                it.spawned = True


def live(newt, wet, crowd):
    newt.months += 1
    if newt.active:
        newt.grams += 0.2 * newt.vigour / (1 + crowd / 12) if newt.stage == "larva" else 0.25
    newt.stage = {
        "larva": "eft" if newt.grams >= 0.5 else "larva" if wet else "dead",
        "eft": "adult" if newt.months >= 24 else "eft",
        "adult": "dead" if newt.months >= 96 else "adult",
    }[newt.stage]
    newt.spawned = newt.spawned and (newt.active or not wet)
    newt.active = wet or (newt.active and newt.stage == "larva")


def kelp_forest():
    cover, urchins, eaten, regime = 80.0, 30, 0, "forest"
    for season in range(1, 41):
        urchins += urchins * (140 - urchins) // 400
        meal = urchins // 3 if season >= 20 else 0
        urchins, eaten = urchins - meal, eaten + meal
        cover = max(2, cover + (0.5 * cover * (1 - cover / 100) - 0.006 * urchins * cover))
        if regime == "forest" and cover < 15:
            regime = "barren"
            yield "  the reef is barren"
        elif regime == "barren" and cover > 50:
            regime = "forest"
            yield "  the forest is back"
        if season % 5 == 0:
            yield f"season {season}: {urchins} urchins, {regime}"
    yield f"the otter ate {eaten} urchins"


def lynx_and_hare():
    hares, lynx = 40, 9
    for _ in range(360):
        hares *= 1.06
        kill = 0.003 * lynx * hares
        hares, lynx = hares - kill, lynx * 0.94 + 0.5 * kill
    yield f"hares: count = {hares:.12g}"
    yield f"lynx: count = {lynx:.12g}"


def shared_pasture():
    grass, herds = 900, {"ana": [10, 1, 0], "bo": [10, 2, 0], "chen": [10, 4, 0]}

    def year(change):
        nonlocal grass
        grass *= 1 + 0.5 * (1 - grass / 1000)
        for herd in herds.values():
            meal = herd[0] * 3 * grass / 1000
            grass -= meal
            herd[0], herd[2] = change(*herd[:2]), herd[2] + meal / 10

    years = 0
    while grass > 300:
        year(lambda sheep, ambition: sheep + ambition)
        years += 1
    year(lambda sheep, _: sheep / 2)
    for _ in range(20):
        year(lambda sheep, _: sheep)
    yield from ("The grass ran low in year:", str(years))
    yield f'pasture: grass = {grass:.12g}, capacity = 1000, rule = "quota"'
    for name, (sheep, ambition, wool) in herds.items():
        yield f"{name}: sheep = {sheep:g}, ambition = {ambition}, wool = {wool:.12g}"


TWINS = {twin.__name__: twin for twin in (vernal_pool, kelp_forest, lynx_and_hare, shared_pasture)}


@pytest.mark.parametrize(
    "example", [it for it in EXAMPLES if it.stem in TWINS], ids=lambda it: it.name
)
def test_an_example_is_clean_and_right(example):
    text = example.read_text(encoding="utf-8")
    assert analyze(text, example.name).diagnostics == []
    assert printed(text, example.name).splitlines() == list(TWINS[example.stem]())
