import random

import pytest

from ecolang.core.graphs import cycles
from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, only, stanza, text_at

STARTS = "a.init = 1\nb.init = 1\n"


@pytest.mark.parametrize(
    ("tree", "patch"),
    [
        ("a.step = b\nb.step = a", ""),
        ("a.step:if(b > 1) = 2\nb.step = { const c = a return c }", ""),
        ("a.step = mean(here.Trees.a)", ""),
        ("a.step = { const others = prior.here.Trees return mean(others.a) }", ""),
        ("a.step = here.shade", "shade.step = sum(Trees.a)"),
        ("a.end = count(here.Trees)", "Trees.end = Trees[Trees.a > 1]"),
        ("c.init = count(here.Trees)", "Trees.step = prior.Trees | create Tree"),
        ('state.init = "s"\na.step = b\nstart state "s" b.step = a end state', ""),
    ],
)
def test_a_cycle_is_one_error_that_prior_breaks(tree, patch):
    text = model(STARTS + tree, patch)
    assert [code for _, code in findings(analyze(text))] == ["cycle"]
    assert findings(analyze(fixed(text, "cycle"))) == []


@pytest.mark.parametrize(
    ("tree", "patch"),
    [
        ("a.step = b\nb.step = prior.a", ""),
        ("a.step = b\nb.end = a", ""),
        ("a.step = a + 1\na.step = current.a * 2", ""),
        ("a.step = mean(prior.here.Trees.a)", ""),
        ("a.step = mean(Trees.a within 9 m radial at prior)", ""),
        ("a.step = { const near = Trees within 9 m radial at prior return sum(near.a) }", ""),
        ("a.step = count(here.Trees)", "Trees.step = prior.Trees[prior.Trees.a > 1] | create Tree"),
        ("c.init = count(here.Trees)", ""),
        (
            'state.init = "s"\nstate.end = "t"\n'
            'start state "s" a.step = b end state\nstart state "t" b.step = a end state',
            "",
        ),
    ],
)
def test_what_is_not_a_cycle(tree, patch):
    expect(model(STARTS + tree, patch))


def test_the_whole_loop_is_shown_across_entities():
    oak = stanza("organism", "Oak", "h.init = 1\nh.step = here.light")
    patch = "Oaks.init = create Oak\nlight.step = sum(Trees.h)"
    analysis = analyze(model("h.init = 1\nh.step = max(here.Oaks.h)", patch, rest=oak))
    found = only(analysis, "cycle")
    places = [found.span, *(each.span for each in found.related)]
    assert [text_at(analysis, each) for each in places] == ["Trees.h", "here.Oaks.h", "here.light"]
    (diagram,) = analysis.facts.diagrams
    assert sum(edge.in_cycle for edge in diagram.edges) == 3


def test_a_cycle_in_init_offers_no_prior():
    assert only(analyze(model("a.init = b\nb.init = a")), "cycle").fixes == ()


@pytest.mark.parametrize("seed", range(30))
def test_cycles_agree_with_transitive_closure(seed):
    draw = random.Random(seed)
    edges = {node: draw.sample(range(12), draw.randrange(3)) for node in range(10)}
    reach = {node: set(targets) for node, targets in edges.items()}
    for _ in edges:
        reach = {a: seen.union(*(reach.get(b, ()) for b in seen)) for a, seen in reach.items()}
    loops = {frozenset(b for b in reach[a] if a in reach.get(b, ())) for a in edges}
    assert set(map(frozenset, cycles(edges))) == loops - {frozenset()}


def test_in_init_a_creator_waits_only_for_the_attributes_without_an_event():
    expect(model("siblings.init = count(here.Trees)"))
    analysis = analyze(model("siblings = count(here.Trees)"))
    assert [code for _, code in findings(analysis)] == ["cycle"]


def test_a_cycle_through_a_constant_says_that_it_holds_agents():
    text = model(STARTS + "a.step = { const others = prior.here.Trees return mean(others.a) }")
    (found,) = (each for each in analyze(text).diagnostics if each.code == "cycle")
    assert "`others` holds agents, whose attributes are read as they are now" in found.help


def test_a_mistake_in_a_loop_does_not_hide_it():
    analysis = analyze(model(STARTS + "a.step = b * nosuch\nb.step = a"))
    assert sorted(code for _, code in findings(analysis)) == ["cycle", "unknown-name"]


def test_a_read_that_loops_in_two_events_is_one_error():
    text = model("siblings = count(here.Trees)", "Trees.step = prior.Trees | create Tree")
    assert [code for _, code in findings(analyze(text))] == ["cycle"]
