"""Single slips in the examples do not change their results in silence. See docs/slips.md."""

from pathlib import Path

import pytest

from benchmarks.slips import Outcome, examples

EXAMPLES = examples()


def silent(trials):
    """Nothing tells a slip from what was meant if it spells another name, as `mm` does for `m`."""
    return [it.place for it in trials if it.outcome is Outcome.SILENT and not it.is_another_word]


def sample(kind, one_in):
    return [trial for example in EXAMPLES for trial in example.trials(kind, one_in=one_in)]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: Path(each.path).name)
def test_no_misspelt_word_is_silent(example):
    trials = list(example.trials("misspelt word"))
    assert len(trials) > 40
    assert silent(trials) == []


@pytest.mark.parametrize("kind", ["wrong letter case", "dropped bracket"])
def test_nor_is_a_wrong_case_or_a_dropped_bracket(kind):
    trials = sample(kind, one_in=7)
    assert len(trials) > 70
    assert silent(trials) == []


@pytest.mark.parametrize(
    ("kind", "one_in", "least"),
    [
        ("dropped unit", 7, 0.7),
        ("dropped `prior`", 4, 0.5),
        ("dropped `mean` or its kin", 1, 0.8),
        ("wrong event", 13, 0.5),
    ],
)
def test_most_of_the_slips_that_leave_a_sound_model_are_caught_too(kind, one_in, least):
    harmful = [it.outcome for it in sample(kind, one_in) if it.outcome is not Outcome.HARMLESS]
    assert harmful.count(Outcome.CAUGHT) >= least * len(harmful) > 0


def test_the_experiment_notices_a_silent_slip(tmp_path):
    (tmp_path / "a.tbsl").write_text('Init a (("n", 1)); Init A (("n", 2)); Print(a->n + A->n);')
    (example,) = examples(tmp_path)
    outcomes = [each.outcome for each in example.trials("wrong letter case")]
    assert outcomes.count(Outcome.SILENT) == 2
