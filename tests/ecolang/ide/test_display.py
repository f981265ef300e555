"""Colours, folds, selections, inlay hints and lenses."""

from itertools import pairwise

import pytest

from ecolang.ide.colours import colours
from ecolang.ide.hints import entries, inlay_hints, state_diagrams
from ecolang.ide.structure import Fold, folds, selections
from tests.support.cursor import SIMULATION, Project, hare, tree


@pytest.mark.parametrize(
    ("extension", "text", "expected"),
    [
        (
            "josh",
            tree('state.init = "young"  # born', "age.step = abs(2 years)"),
            {"start": "keyword", "Tree": "entity", "young": "state", '"': "string", "2": "number"}
            | {"# born": "comment", "age": "attribute", "abs": "function", "years": "unit"},
        ),
        (
            "ecomod",
            hare("/* one\r\ntwo */"),
            {"Hare": "entity", "mood": "machine", "hungry": "state", "amount": "parameter"}
            | {"Feed": "function", "goto": "keyword", "/* one": "comment", "two */": "comment"},
        ),
        (
            "tbsl",
            'Init a (("cost", "high"));\nPrint(a->cost);',
            {"Init": "keyword", "a": "variable", "cost": "attribute", '"high"': "string"},
        ),
    ],
)
def test_colours_by_meaning(extension, text, expected):
    view = Project(extension, text).view
    found = colours(view)
    assert {
        view.text_of(each): each.kind for each in found if view.text_of(each) in expected
    } == expected
    assert all(one.start < one.end <= other.start for one, other in pairwise(found))


@pytest.mark.parametrize(
    ("extension", "text", "expected"),
    [
        (
            "josh",
            "# a\n# b\nstart organism T\n  a.init = {\n    return 1\n  }\nend organism\n",
            [Fold(0, 1, is_comment=True), Fold(2, 5), Fold(3, 4)],
        ),
        (
            "ecomod",
            "void main() {\n  if (true) {\n    print(1);\n  }\n  { }\n}\n",
            [Fold(0, 4), Fold(1, 2)],
        ),
        (
            "tbsl",
            "/* a\n b */\nFunc F () {\n  Print(1);\n}\n",
            [Fold(0, 1, is_comment=True), Fold(2, 3)],
        ),
    ],
)
def test_folds_blocks_and_comments(extension, text, expected):
    assert folds(Project(extension, text).view) == expected


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("josh", tree("b.init = 1", "«a.step = «1 + ««‸b» * 2»»»")),
        ("josh", tree('«state.init = «"«yo‸ung»"»»')),
        ("ecomod", hare("«print(«1 + ««‸2» * 3»»);»")),
        ("tbsl", "«Print(«1 + ««‸2» * 3»»);»\n"),
    ],
)
def test_a_selection_grows_by_the_syntax(extension, text):
    project = Project(extension, text)
    chain = selections(*project.cursor)
    assert set(project.marked) <= set(chain)
    assert all(outer.contains(inner) and outer != inner for inner, outer in pairwise(chain))
    assert chain[-1] == project.everything


def test_hints_give_inferred_units_and_conversions():
    project = Project("josh", tree("a.init = 2 m", "«area.init = a * a»", "«b.init = 1 km + a»"))
    area, converted = (
        [hint.text for hint in inlay_hints(project.view, each)] for each in project.marked
    )
    assert any("m²" in text or "m^2" in text for text in area)
    assert any("→" in text and "m" in text for text in converted)


def test_hints_outside_the_range_are_left_out():
    project = Project("josh", "«# nothing»\n" + tree("a.init = 2 m", "area.init = a * a"))
    assert inlay_hints(project.view, project.everything)
    assert inlay_hints(project.view, project.selection) == []


@pytest.mark.parametrize(
    ("extension", "text", "expected"),
    [
        ("josh", tree() + SIMULATION.replace("Main", "Dry"), ["Main", "Dry"]),
        ("josh", "start organism Tree\nend organism", []),
        ("ecomod", hare(), [None]),
        ("tbsl", "Print(1);", [None]),
    ],
)
def test_finds_where_a_run_can_start(extension, text, expected):
    assert [entry.simulation for entry in entries(Project(extension, text).view)] == expected


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        (
            "josh",
            tree('state.init = "a"', 'start state "a" end state').replace("m Tree", "m «Tree»"),
        ),
        ("josh", tree("age.init = 0")),
        ("ecomod", hare().replace("mood =", "«mood» =")),
    ],
)
def test_only_what_has_states_has_a_diagram(extension, text):
    project = Project(extension, text)
    assert [span for span, _ in state_diagrams(project.view)] == project.marked


def test_a_hint_does_not_repeat_what_the_attribute_says():
    project = Project(
        "josh", tree("a.init = 2 m", "a.step = prior.a * 2", "b.step = a", "b.end = a")
    )
    assert [hint.text for hint in inlay_hints(project.view, project.everything)] == ["in m"]
