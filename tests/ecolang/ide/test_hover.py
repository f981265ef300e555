import struct

import pytest

from ecolang.ide.hover import hover
from tests.support.cursor import PATCH, SIMULATION, Project, hare, tree


def said(project, ranges=None):
    found = hover(*project.cursor, ranges)
    return "\n".join([found.heading, *found.paragraphs, *(text for text, _ in found.places)])


@pytest.mark.parametrize(
    ("extension", "text", "expected"),
    [
        (
            "josh",
            tree(
                "# From the ground to the top bud.",
                "height.init = 0 km",
                'state.init = "young"',
                'start state "young"',
                "  height.step = prior.«hei‸ght» + 1 km",
                "end state",
            ),
            ["Tree.height", "km", "init", "step", "young", "From the ground to the top bud."],
        ),
        ("josh", tree("age.init = 1 «ye‸ar»"), ["unit", "years"]),
        (
            "josh",
            tree("height.init = 1 «fo‸ot»") + "start unit foot\n  m = current * 0.3048\nend unit",
            ["foot", "0.3048"],
        ),
        ("josh", tree("a.init = 0", "a.step = «pri‸or».a"), ["before this event"]),
        ("josh", tree("a.init = «li‸mit» 5 to [0, 1]"), ["limit value to [low, high]"]),
        (
            "ecomod",
            hare("hare.«hun‸ger» = 1;").replace("int hunger", "// Days unfed.\n      int hunger"),
            ["Hare.hunger", "int", "Days unfed."],
        ),
        (
            "ecomod",
            hare("print(hare.«hun‸ger»);", "hungry: onEntry { hunger++; }"),
            ["Changed in `onEntry` of hungry, `Feed`"],
        ),
        ("ecomod", hare(rules="fed: «onEx‸it» { }"), ["onExit of fed", "leaves this state"]),
        ("tbsl", 'Init p (("«‸n»", 3));\nFunc Up () { Attribute(p, ("n", 4)); }', ["in `Up`"]),
        ("ecomod", hare("hare.«Fe‸ed»(1, 2);"), ["Feed(int amount, float quality)"]),
        ("ecomod", hare(rules='fed: if hunger > 3 goto "«hun‸gry»";'), ["state hungry"]),
        ("ecomod", hare("«wh‸ile» (hare.hunger > 0) hare.Feed(1, 1);"), ["Repeats"]),
        (
            "tbsl",
            '/* The big\n * pond. */\nInit p (("fish", 3));\nPrint(«‸p»);',
            ["The big\npond."],
        ),
        ("tbsl", 'Init p (("fish", 3));\nPrint(p->«fish‸»);', ["fish", "number"]),
        ("tbsl", 'Init p (("fish", 3));\n«Pri‸nt»(p);', ["Print(thing)"]),
    ],
)
def test_says_what_a_word_is(extension, text, expected):
    project = Project(extension, text)
    assert [hover(*project.cursor).span] == project.marked
    assert [part for part in expected if part not in said(project)] == []


def test_a_setting_has_its_value_and_its_comment():
    others = {"site.jshc": "# Measured in 2020.\ngain = 0.25 m\n"}
    text = said(Project("josh", tree("a.init = config site.ga‸in"), others))
    assert "0.25 m" in text
    assert "Measured in 2020." in text


def test_a_layer_has_its_unit_and_extent():
    header = struct.pack(">i6qi", 1, 0, 2, 0, 1, 0, 3, 2) + b"mm"
    others = {"rain.jshd": header + bytes(8 * 3 * 2 * 4)}
    text = said(Project("josh", tree("a.step = external ra‸in"), others))
    assert "mm" in text
    assert "3 by 2" in text.replace("×", "by")


def test_the_grid_has_its_size_in_cells():
    text = SIMULATION.replace("grid.size", "grid.si‸ze") + "start patch Default\nend patch"
    assert "3 by 2" in said(Project("josh", text)).replace("×", "by")


def test_a_comment_comes_from_the_file_that_defines_the_name():
    library = "# A pedunculate oak.\nstart organism Tree\n  a.init = 1\nend organism"
    text = 'import "lib.josh"' + PATCH.replace("of Tree", "of Tr‸ee") + SIMULATION
    assert "A pedunculate oak." in said(Project("josh", text, {"lib.josh": library}))


@pytest.mark.parametrize(
    "above",
    [
        ["# Far away.", ""],
        ["other.init = 1  # Far away."],
        ["# ecolsp: ignore[unused] Far away."],
    ],
)
def test_other_comments_are_not_documentation(above):
    assert "Far away" not in said(Project("josh", tree(*above, "hei‸ght.init = 1 m")))


@pytest.mark.parametrize(
    ("value", "bounds", "expected"),
    [
        ("1 m", (0.5, 12.25), "In the last run: 0.5 to 12.25"),
        ("1 m", (2.0, 2.0), "In the last run: always 2"),
        ("10%", (0.1, 0.75), "In the last run: 10% to 75%"),
    ],
)
def test_an_attribute_has_its_range_in_the_last_run(value, bounds, expected):
    project = Project("josh", tree(f"‸a.init = {value}"))
    symbol = project.view.reference_at(project.offset).symbol
    assert expected in said(project, {symbol: bounds})


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("josh", tree("a.init = 1 # the pri‸or")),
        ("josh", "‸"),
        ("ecomod", hare(" ‸ ")),
        ("tbsl", "/* Pri‸nt */"),
    ],
)
def test_says_nothing_in_a_comment_or_a_gap(extension, text):
    assert hover(*Project(extension, text).cursor) is None


@pytest.mark.parametrize(
    ("line", "heading"),
    [
        ("b.step = limit prior.‸a", "attribute Tree.a: number in km"),
        ("b.step = 2 * (‸a +", "attribute Tree.a: number in km"),
        ("b.step = mean(here.Trees.‸a", "attribute Tree.a: number in km"),
        ("b.step = { const a = 1 return (‸a + }", "constant a"),
        ("b.step = (1 ye‸ars +", "unit years"),
        ("b.step = (create 2 of Tr‸ee", "organism Tree"),
    ],
)
def test_works_in_a_broken_line(line, heading):
    assert hover(*Project("josh", tree("a.init = 3 km", line)).cursor).heading == heading


def test_works_beside_a_broken_line():
    project = Project("josh", tree("a.init = 3 km", "b.init = (1 +", "c.init = ‸a"))
    assert "km" in said(project)


def test_a_state_says_how_it_is_entered_and_left():
    stages = ('state.init = "a"', 'start state "a" state.step = "b" end state')
    project = Project("josh", tree(*stages, 'start state "‸b" state.step = "c" end state'))
    places = hover(*project.cursor).places
    assert [(text, project.view.text_of(span)) for text, span in places] == [
        ('Entered from "a"', "b"),
        ('Left for "c"', "c"),
    ]
