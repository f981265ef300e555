"""Joining, filtering and reducing collections."""

import statistics

import pytest

from ecorun.josh.engine.tuning import FASTEST
from tests.support.engine import Run, fault_of, organism, run, source, value_of

SPECIES = (
    organism("Oak", """height.init = 1 m  acorns.init = 0
        start init through "old"  height = 8 m  acorns = 4  end init""")
    + organism("Pine", "height.init = 300 cm")
)  # fmt: skip
STAND = """Oaks.init = create 2 of Oak | create Oak through "old"  Pines.init = create 2 of Pine
    Trees.init = Oaks | Pines"""


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("sum(Trees.height) as m", 16),
        ("std(Trees.height) as m", statistics.stdev([1, 1, 8, 3, 3])),
        ("std(Oaks[Oaks.acorns > 0].height)", 0),
        ("count(Oaks.height > 5 m)", 1),
        ("count(Trees | Oaks)", 8),
        ("count(Trees + Oaks)", 5),
        ("count(Trees - Pines)", 3),
        ("count(Pines - Trees)", 0),
        ("count(Oaks - Pines)", 3),
        ("count(Trees[Trees.height > 2 m] - Oaks)", 2),
        ("count(Oaks[Oak.height < mean(Oaks.height)])", 2),
        ("sum((Trees - Pines).acorns)", 4),
        ("sum(Oaks.height * Oaks.acorns)", 32),
        ("sum(Oaks.height | 5 m)", 15),
        ("sum(Oaks.count)", 3),
        ("sum(Oaks.height / Oaks.acorns if Oaks.acorns > 0 else 100 m)", 202),
        ("count(Oaks[Oaks.acorns > 0 and Oaks.height / Oaks.acorns > 1 m])", 1),
        ("count(Oaks[min(Oaks.acorns) == 0 or Oaks.height / min(Oaks.acorns) > 1 m])", 3),
        ("count(Oaks[Oaks.acorns > 99].height + Oaks.height)", 0),
        ("count(Oaks.height + Pines.height)", 1000),
    ],
)
def test_collections(expression, expected):
    assert value_of(expression, STAND, SPECIES) == pytest.approx(expected)


def test_an_attribute_that_a_species_lacks_is_a_fault_only_if_one_is_reached():
    found, place = fault_of(source(f"{STAND}  export.n.step = sum(Trees.acorns)", SPECIES))
    assert place == "Trees.acorns"
    assert found.message.startswith("Pine has no `acorns`")


def test_a_fault_in_one_member_gives_that_members_values():
    patch = f"{STAND}  export.n.step = sum(Oaks.height / (Oaks.acorns - 4))"
    assert fault_of(source(patch, SPECIES))[0].message.startswith("division by zero: 8 / 0")


def test_a_filter_about_another_collection_is_a_fault():
    found, _ = fault_of(
        source(f"{STAND}  export.n.step = count(Oaks[Pines.height > 0 m])", SPECIES)
    )
    assert found.message.startswith("the filter's condition gives 2 answers for 3 members")


RANKED = organism("Oak", """
    height.init = sample uniform from 0 m to 9 m
    export.height.step = height
    export.above.step = count(here.Oaks[here.Oaks.height > current.height])
    export.luck.step = sample uniform from 0 to 1 + count(here.Oaks[here.Oaks.height < height])
""")  # fmt: skip


def test_a_filter_may_depend_on_the_agent_that_asks():
    found = run("Oaks.init = create 6 of Oak", RANKED, size=(3, 1))
    heights, above = (found.cells(name, entity="Oak") for name in ("height", "above"))
    cells = [heights[start : start + 6] for start in (0, 6, 12)]
    assert above == [sum(other > own for other in cell) for cell in cells for own in cell]


def test_batches_change_no_draw():
    text = source("Oaks.init = create 6 of Oak", RANKED, size=(3, 1))
    whole, batched = Run(text), Run(text, tuning=FASTEST._replace(chunk_members=20))
    assert batched.cells("luck", entity="Oak") == whole.cells("luck", entity="Oak")


def test_a_collection_of_numbers_can_be_stored_and_grow():
    patch = """Past.init = 0 | 0  Past.step:if(here.x > 10 m) = prior.Past | meta.stepCount
        export.n.step = count(Past) * 100 + sum(Past)"""
    assert run(patch, size=(2, 1)).cells("n") == [200, 503]
