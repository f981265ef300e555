"""Arithmetic, logic, text, functions, and the faults among them."""

import math

import pytest

from ecorun.josh.engine.arrays import texts
from tests.support.engine import fault_of, organism, run, source, value_of

# `n` is 5, but the checker cannot know that, so nothing is worked out before the run.
KNOWN = "n.step = here.x / 1 m  No.init = create 0 of Oak  gap.step = mean(No.size)"
OAK = organism("Oak", "size.init = 1")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("n ^ 2 - n / 2", 22.5),
        ("2 ^ n ^ 2", 1024),
        ("round(n / 2)", 3),
        ("round(-n / 2)", -3),
        ("round(n * 0 + 0.49999999999999994)", 1),
        ("round(n * 0 + 0.4999999999)", 0),
        ("floor((n * 0 + 100) * 29%)", 29),
        ("ceil(n / 2) * 10 + floor(-n / 2)", 27),
        ("ln(n) + log10(n * 20)", math.log(5) + 2),
        ("difference(2, n)", 3),
        ("limit n to [7, 6]", 6),
        ("(n * 1 cm + 1 m) as m", 1.05),
        ("map n from [0, 4] to [10, 20]", 22.5),
        ("map n from [0, 20] to [0, 1] quadratic", 0.75),
        ("map n from [0, 20] to [0, 1] quadratic(false)", 0.25),
        ("map n from [0, 20] to [0, 1] sigmoid", 1 / (1 + math.exp(3))),
        ("map n from [0, 20] to [0, 1] sigmoid(false)", 1 / (1 + math.exp(-3))),
        ("map n * 1000 from [0, 1] to [0, 1] sigmoid(false)", 0),
        ("map n from [0, 20] to [0, 1] logarithmically", math.log10(3.25)),
        ("map n from [0, 20] to [0, 1] exponentially", (10**0.25 - 1) / 9),
        ("{ if (n > 9) { return 1 } elif (n > 4) { if (n > 6) { return 2 } } return 3 }", 3),
    ],
)
def test_numbers(expression, expected):
    assert value_of(expression, KNOWN, OAK) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("n / 50 + 0.2 == 0.3", True),
        ("n / 50 + 0.2 > 0.3", False),
        ("0.3 < n / 50 + 0.2", False),
        ("0.3 >= n / 50 + 0.2", True),
        ("n * 1e15 + 1 == 5e15", True),
        ("n + 1e-10 != 5", True),
        ("n ~= 5.05 with 0.1 tolerance", True),
        ("n > 1 xor n > 2", False),
        ("n and not_zero", True),
        ("gap == gap or gap != gap or gap < 1 or gap >= 1", False),
        ("n == 5 or 1 / (n - 5) > 0", True),
        ("n != 5 and 1 / (n - 5) > sample uniform from 0 to 1", False),
    ],
)
def test_truths(expression, expected):
    assert value_of(expression, f"{KNOWN}  not_zero.step = -n", OAK) == str(expected).lower()


@pytest.mark.parametrize(
    "expression",
    ["gap + 1", "limit gap to [0, 1]", "gap ^ 0", "1 ^ gap", "ln(gap)", "std(No.size)",
     "min(No.size)", "max(gap | 1)", "sample No.size", "sample uniform from 0 to gap",
     "sample binomial with n of gap p of 0.5"],
)  # fmt: skip
def test_missing_spreads(expression):
    assert value_of(expression, KNOWN, OAK) is None


def test_numbers_become_text():
    assert value_of('"a" | n | "/" | n / 4 | "/" | (n > 1)', KNOWN, OAK) == "a5/1.25/true"


def test_text_made_while_running_is_forgotten_but_what_is_held_is_not(monkeypatch):
    monkeypatch.setattr(texts, "_FEW", 4)
    patch = """first.init = "x" | here.x / 1 m  export.first.step = first
        export.now.step = first | "@" | meta.stepCount"""
    found = run(patch, size=(2, 1), steps=12)
    assert found.cells("first") == ["x5", "x15"]
    assert found.series("now") == [f"x5@{step}" for step in range(12)]


@pytest.mark.parametrize(
    ("expression", "complaint"),
    [
        ("3 / (n - 15)", "division by zero: 3 / 0"),
        ("(n - 15) ^ -1", "division by zero: 0 ^ -1"),
        ("(10 - n) ^ 0.5", "a negative number has no fractional power: -5 ^ 0.5"),
        ("ln(10 - n)", "cannot take the logarithm of -5, which is not above zero"),
        (
            "map 1 from [n, 15] to [0, 1]",
            "division by zero: cannot map 1 from [15, 15], whose ends are the same",
        ),
        ("normal with mean of 0 std of 10 - n", "a normal distribution cannot have a std of -5"),
    ],
)
def test_a_fault_names_the_place_the_step_the_cell_and_the_values(expression, complaint):
    patch = f"n.step = here.x / 1 m  export.it.step:if(meta.stepCount == 1) = {expression}"
    found, place = fault_of(source(patch, size=(2, 1), first=2000))
    assert (found.code, place) == ("run-fault", expression)
    assert found.message == f"{complaint}, at step 2001, in the cell at x = 15, y = 5"


def test_a_fault_in_a_cell_with_no_agents_is_no_fault_of_theirs():
    oak = organism("Oak", "share.step = 1 / count(here.Oaks)")
    patch = "Oaks.init = create (4 if here.x > 10 m else 0) of Oak  export.n.step = sum(Oaks.share)"
    assert run(patch, oak, size=(2, 1)).cells("n") == [0, 1]


def test_a_fault_of_an_agent_names_its_species():
    oak = organism("Oak", "share.step = 1 m / (here.x - 15 m)")
    found, _ = fault_of(source("Oaks.init = create Oak", oak, size=(2, 1)))
    assert found.message.endswith("at step 0, for one Oak in the cell at x = 15, y = 5")


def test_the_dead_raise_no_fault():
    oak = organism("Oak", "left.init = here.x - 5 m  share.step = 10 m / left")
    patch = """Oaks.init = create Oak  Oaks.start = prior.Oaks[prior.Oaks.left > 0 m]
        export.n.step = sum(Oaks.share)"""
    assert run(patch, oak, size=(2, 1)).cells("n") == [0, 1]


def test_a_conversion_that_fails_is_reported_where_it_is_used():
    rest = "start unit pace  speed = 60 / current  end unit"
    found, place = fault_of(source("export.v.step = (meta.stepCount * 1 pace) as speed", rest))
    assert found.message.startswith("the unit's conversion has no result for 0")
    assert "1 pace" in place
