"""Reductions over the members that are greater or less than each agent's own value."""

import operator

import pytest

from tests.support.engine import organism, run

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@pytest.mark.parametrize("sign", SIGNS)
@pytest.mark.parametrize("shift", [0, 2])
@pytest.mark.parametrize("trees", ["20", "here.x / 1 m"])
def test_each_agent_sums_those_that_pass_even_with_ties(sign, shift, trees):
    body = f"""
        size.init = round(sample uniform from 0 to 12)
        leaf.init = sample uniform from 0 to 1
        export.size.step = size
        export.leaf.step = leaf
        export.cell.step = here.x
        export.seen.step = sum(prior.here.Oaks[prior.here.Oaks.size {sign} size + {shift}].leaf)
    """
    found = run(f"Oaks.init = create ({trees}) of Oak", organism("Oak", body), size=(3, 1))
    columns = (found.cells(name, entity="Oak") for name in ("cell", "size", "leaf"))
    oaks = list(zip(*columns, strict=True))
    expected = [
        sum(leaf for at, size, leaf in oaks if at == cell and SIGNS[sign](size, own + shift))
        for cell, own, _ in oaks
    ]
    assert found.cells("seen", entity="Oak") == pytest.approx(expected)


def test_an_infinite_size_is_no_greater_than_itself():
    body = """
        size.init = 10 ^ (400 if sample uniform from 0 to 1 < 0.5 else 1)
        export.size.step = size
        export.seen.step = count(prior.here.Oaks[prior.here.Oaks.size <= size])
        export.leaves.step = sum(prior.here.Oaks[prior.here.Oaks.size <= size].leaf)
        leaf.init = 2
    """
    found = run("Oaks.init = create 40 of Oak", organism("Oak", body))
    sizes = found.cells("size", entity="Oak")
    expected = [sum(size <= own for size in sizes) for own in sizes]
    assert len(set(sizes)) == 2
    assert found.cells("seen", entity="Oak") == expected
    assert found.cells("leaves", entity="Oak") == [2 * count for count in expected]
