"""Which names are slips for each other, and which way a fix goes, in every language."""

import pytest

from ecolang.core.suggest import is_slip
from ecolang.fixing import apply_edits
from tests.support.analysis import analyze
from tests.support.josh_models import model

SLIPS = "height:heigth height:Height seed:seeds seedBank:seedBBank isCutYear:iCsutYear NDVI:NDIV"
OTHERS = "height:weight plot1:plot2 seedsA:seedsB minRain:maxRain stageI:stageII rain:rainRate"


@pytest.mark.parametrize("pair", [*SLIPS.split(), *OTHERS.split()])
def test_a_slip_is_told_from_another_name_either_way_round(pair):
    first, second = pair.split(":")
    assert is_slip(first, second) == is_slip(second, first) == (pair in SLIPS.split())


PROGRAMS = {
    "attribute.josh": model("{0}.init = 1 m\na.step = {1}\nb.step = {2}"),
    "constant.josh": model("a.step = {{ const {0} = 1 return {1} + {2} }}"),
    "origin.josh": model(
        'start init through "{0}" a = 1 end init',
        'A.init = create Tree through "{1}"\nB.init = create Tree through "{2}"',
    ),
    "phase.josh": model(
        "a.{1} = 1\nb.{2} = 1", simulation="start phases with phase {0} end phases"
    ),
    "variable.ecomod": "System S {{ }} void main() {{ int {0} = 1; print({1}); print({2}); }}",
    "state.ecomod": "System S {{ Object A {{ States: life = egg, {0}; Transitions: life {{ "
    "egg: if true goto {1}; {2}: }} }} }} void main() {{ Habitat[0].updateFSM(); }}",
    "variable.tbsl": 'Init {0} (("n", 1)); Print({1}); Print({2});',
    "attribute.tbsl": 'Init a (("{0}", 1)); Print(a->{1}); Print(a->{2});',
    "text.tbsl": 'Init a (("s", "{0}")); Print(a->s == "{1}"); Print(a->s != "{2}");',
}


def respellings(name, text):
    """The texts that the guesses at a spelling lead to."""
    analysis = analyze(text, name)
    return {
        apply_edits(analysis.sources[analysis.root], fix.edits)
        for found in analysis.diagnostics
        for fix in found.fixes
        if fix.title.startswith("Change")
    }


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("place", range(3))
def test_one_slip_among_three_is_mended_wherever_it_is(name, place):
    words = ["growth"] * 3
    right = PROGRAMS[name].format(*words)
    words[place] = "grwoth"
    assert respellings(name, PROGRAMS[name].format(*words)) == {right}


def test_of_two_spellings_that_are_each_written_once_both_are_offered():
    text = 'Init {} (("n", 1)); Print({});'
    both = {text.format(each, each) for each in ("pond", "pnod")}
    assert respellings("a.tbsl", text.format("pnod", "pond")) == both


@pytest.mark.parametrize("words", [("pioneer", "pioner"), ("pioner", "pioneer")])
def test_and_neither_is_applied_unasked(words):
    found = analyze(
        model('state.init = "{}"\nstart state "{}" a.step = 1 end state'.format(*words))
    )
    fixes = [fix for each in found.diagnostics for fix in each.fixes if "Change" in fix.title]
    assert {fix.safety for fix in fixes} == {"manual"}


def test_a_word_of_the_language_is_never_changed():
    text = model("a.init = 1\na.step = prior.a\nb.step = piror.a + piror.a + piror.a")
    assert all(each.count("prior") == 2 for each in respellings("a.josh", text))
    assert len(respellings("a.josh", text)) == 3
