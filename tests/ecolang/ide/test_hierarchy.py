import pytest

from ecolang.ide.hierarchy import incoming, node_at, outgoing, top_level_calls
from tests.support.cursor import PATCH, SIMULATION, Project, hare, tree

CALLS = """
Func Leaf (x) { Print(x); }
Func Mid‸dle (x) { Leaf(x); Leaf(x); }
Func Top (x) { Middle(x); }
Init a (("n", 1));
Top(a);
Middle(a);
"""


def summary(calls):
    return {call.node.symbol.name: len(call.places) for call in calls}


@pytest.mark.parametrize(
    ("extension", "text", "readers", "read"),
    [
        (
            "josh",
            tree(
                "light.init = 1",
                "water.init = 1",
                "gro‸wth.step = { const both = light * water return both * light }",
                "height.step = growth * 1 m",
            ),
            {"height": 1},
            {"light": 2, "water": 1},
        ),
        (
            "ecomod",
            hare(
                "hare.Rest(); hare.Rest();",
                members="int half() { return hunger / 2; } Action Re‸st() { hunger = half(); }",
            ),
            {"main": 2},
            {"half": 1},
        ),
        ("tbsl", CALLS, {"Top": 1, "model.tbsl": 1}, {"Leaf": 2}),
    ],
)
def test_goes_both_ways(extension, text, readers, read):
    project = Project(extension, text)
    node = node_at(*project.cursor)
    assert node.extent.contains(node.span)
    assert summary(incoming(project.view, node.span.start)) == readers
    assert summary(outgoing(project.view, node.span.start)) == read


def test_a_file_calls_what_its_own_code_calls():
    assert summary(top_level_calls(Project("tbsl", CALLS).view)) == {"Top": 1, "Middle": 1}


def test_finds_readers_in_closed_importers():
    patch = PATCH.replace("end patch", "  tallest.step = max(Trees.height)\nend patch")
    others = {"lib.josh": "start organism Tree\n  hei‸ght.init = 1 m\nend organism"}
    project = Project("josh", 'import "lib.josh"' + patch + SIMULATION, others)
    [call] = incoming(*project.cursor)
    assert (call.node.owner, call.node.symbol.name) == ("Default", "tallest")


def test_a_unit_has_no_hierarchy():
    assert node_at(*Project("josh", tree("a.init = 1 ye‸ar")).cursor) is None
