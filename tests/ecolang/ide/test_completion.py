import pytest

from ecolang.core.diagnostics import Edit
from ecolang.ide.completion import completions
from tests.support.cursor import PATCH, SIMULATION, Project, hare, tree

AGED = ("age.init = 0 years", "height.init = 1 m")
STAGES = ('state.init = "young"', 'start state "young" state.step = "old" end state')
POND = 'Init pond (("fish", 3), ("depth", 2));\nList all;\n'


def names(extension, text, others=None, **options):
    return [each.name for each in completions(*Project(extension, text, others).cursor, **options)]


def in_patch(line):
    return tree(*AGED).replace("end patch", f"  canopy.init = 0%\n  {line}\nend patch")


@pytest.mark.parametrize(
    ("extension", "text", "offered", "withheld"),
    [
        ("josh", tree(*AGED, "a.step = prior.‸"), "age height", "Trees sample"),
        ("josh", tree(*AGED, "a.step = abs((prior.he‸"), "height", "sample"),
        ("josh", tree(*AGED, "a.step = prior.‸ + 1 m"), "height", "sample"),
        ("josh", tree(*AGED, "a.step = limit prior.‸"), "height", "sample"),
        ("josh", tree(*AGED, "a.step = map prior.‸  # later"), "height", "sample"),
        ("josh", tree(*AGED, "a.step:if(prior.‸"), "height", "sample"),
        ("josh", tree(*AGED, "a.step =", "  prior.‸", "b.step = 1"), "height", "step"),
        ("josh", tree(*AGED, "a.step = 1 + prior.‸", "b.step = 1"), "height", "step"),
        ("josh", tree(*AGED, "a.step = here.‸"), "Trees x y", "height"),
        ("josh", tree("a.step = meta.‸"), "year stepCount", "Trees"),
        ("josh", in_patch("a.step = mean(Trees.‸"), "age height", "canopy"),
        ("josh", in_patch("a.step = count(Trees[Trees.‸"), "age height", "canopy"),
        ("josh", in_patch("More.init = create 3 of ‸"), "Tree", "canopy Default sample"),
        ("josh", tree("a.step = external Rain at ‸"), "prior index year time", "latitude"),
        ("josh", tree("a.step = 1 + ‸"), "first last length", "index time"),
        ("josh", tree("a.step = first ‸ of external Rain"), "year time", "index"),
        ("josh", tree(*AGED, "height.‸"), "step start end", "age"),
        ("josh", tree("a.init = 5", "a.st‸", "b.init = 1"), "step start", "m"),
        ("josh", tree(*STAGES, 'a.step = current.state == "‸'), "young old", "sample"),
        ("josh", tree(*STAGES, 'state.step:if(true) = "o‸"'), "old", "sample"),
        ("josh", tree(*AGED, "a.step = ‸"), "height prior sample mean", "Trees"),
        ("josh", tree("a.step = {", "  const gain = 1", "  return g‸", "}"), "gain", "Trees"),
        ("josh", "start organism Tree\n  age.init = 0\n  a.step = prior.‸", "age", "sample"),
        ("josh", tree(*AGED) + "start ‸", "", "sample mean"),
        ("ecomod", hare("hare.‸"), "hunger mood Feed updateFSM", "while hare"),
        ("ecomod", hare("print(1, hare.hu‸"), "hunger", "while"),
        ("ecomod", hare("if (hare.‸) { print(1); }"), "hunger", "while"),
        ("ecomod", hare("while (hare.‸"), "hunger", "print"),
        ("ecomod", hare("Habitat.‸"), "next size add", "hunger"),
        ("ecomod", hare(rules="fed: if hunger > 3 goto ‸"), "fed hungry", "hunger while"),
        ("ecomod", hare(rules='fed: if hunger > 3 goto "‸'), "fed hungry", "hunger"),
        ("ecomod", hare('if (hare.mood == "‸") print(1);'), "fed hungry", "hunger"),
        ("ecomod", hare("int days = 1;\n  d‸"), "days hare print while", "amount"),
        ("tbsl", POND + "Print(pond->‸", "fish depth", "pond While"),
        ("tbsl", POND + 'Attribute(pond, ("fish", pond->d‸\nPrint(pond);', "depth", "While"),
        ("tbsl", POND + 'Attribute(pond, ("‸', "fish depth", "While"),
        ("tbsl", POND + "Attribute(‸", "pond", "fish"),
        ("josh", tree(*AGED, "a.step = (1 m if here.‸)"), "Trees x", "age"),
        ("josh", in_patch("More.step = create 12 c‸"), "count Tree", "canopy"),
        ("josh", in_patch("a.step = count(Trees within 60 m‸"), "m km", "canopy sample"),
        ("josh", in_patch("a.step = canopy ‸"), "within if and", "canopy sample mean"),
        ("josh", in_patch("a.step = canopy + ‸"), "canopy sample mean prior", "latitude within"),
        ("ecomod", hare("for (int i = Habitat.‸) { }"), "size", "hunger"),
        ("tbsl", POND + "Func Mix (a, b) { }\nMix(‸", "pond all", "fish"),
        ("tbsl", POND + "all.‸", "Append Prepend Remove", "fish"),
        ("tbsl", POND + "Func F (p) { Print(p->‸); }\nF(pond);", "fish", "While"),
        ("tbsl", POND + "Func Grow (p) { Print(p); }\nGr‸", "Grow Init", "fish"),
    ],
)
def test_offers_what_suits_the_place(extension, text, offered, withheld):
    found = set(names(extension, text))
    assert set(offered.split()) - found == set()
    assert set(withheld.split()) & found == set()
    assert not any("zqxj" in name for name in found)


def test_units_that_fit_come_first():
    found = names("josh", tree(*AGED, "age.step = prior.age + 1 ‸"))
    assert set(found[:2]) == {"year", "years"}
    assert "km" in found


def test_offers_paths_one_folder_at_a_time():
    others = {"lib/oak.josh": "", "lib/notes.txt": "", "units.josh": ""}
    assert {"lib/", "units.josh"} <= set(names("josh", 'import "‸' + SIMULATION, others))
    project = Project("josh", 'import "file://lib/o‸"' + SIMULATION, others)
    [found] = completions(*project.cursor)
    assert project.after([Edit(found.span, found.name)]).startswith(
        'import "file://lib/oak.josh"\n'
    )


def test_offers_the_keys_of_a_settings_file():
    others = {"site.jshc": "gain = 1 m\nloss = 2 m"}
    assert names("josh", tree("a.init = config site.‸"), others) == ["gain", "loss"]


def test_a_library_is_completed_through_its_importer():
    library = "start organism Tree\n  a.step = here.‸\nend organism"
    text = 'import "lib.josh"' + PATCH + SIMULATION
    assert "Trees" in names("josh", text, {"lib.josh": library})


@pytest.mark.parametrize(
    ("extension", "text", "name"),
    [
        ("josh", tree(*AGED, "a.step = prior.«he‸ihgt» + 1 m"), "height"),
        ("josh", tree(*STAGES, 'a.step = state == "«very o‸l»"'), "old"),
        ("ecomod", hare(rules='fed: if hunger > 3 goto "«hu‸»'), "hungry"),
        ("tbsl", POND + "Print(pond->«‸»);", "fish"),
    ],
)
def test_replaces_the_word_in_hand(extension, text, name):
    project = Project(extension, text)
    assert [
        each.span for each in completions(*project.cursor) if each.name == name
    ] == project.marked


@pytest.mark.parametrize(
    ("extension", "text", "offered", "withheld"),
    [
        ("josh", "‸", "start organism", "start state"),
        ("josh", tree("a.init = 1") + "sta‸", "start patch", "start state"),
        ("josh", tree("a.init = 1", "sta‸"), "start state", "start patch"),
        ("josh", "«start or‸»", "start organism", "start state"),
        ("ecomod", "‸", "System", "for"),
        ("ecomod", hare("fo‸"), "for", "System"),
        ("tbsl", POND + "‸", "Relation", "start state"),
        ("tbsl", POND + "Func F () {\n  Wh‸\n}", "While", "Relation"),
    ],
)
def test_offers_snippets_at_the_start_of_a_line(extension, text, offered, withheld):
    project = Project(extension, text)
    snippets = {each.name: each for each in completions(*project.cursor) if each.snippet}
    assert offered in snippets
    assert withheld not in snippets
    assert project.marked in ([], [snippets[offered].span])


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("josh", tree("a.init = 1 # prior.‸")),
        ("josh", tree("a.init = 12‸")),
        ("josh", tree("a.init = 0.‸")),
        ("josh", tree('a.init = "some te‸xt"')),
        ("ecomod", hare("/* hare.‸ */")),
        ("tbsl", 'Print("‸");'),
    ],
)
def test_offers_nothing_in_comments_numbers_and_plain_text(extension, text):
    assert names(extension, text) == []


def test_an_operator_does_not_open_the_list():
    assert names("tbsl", POND + "If (pond->fish >‸", asked=False) == []
    assert names("tbsl", POND + "If (pond->‸", asked=False) == ["depth", "fish"]


def test_an_open_stanza_is_offered_its_own_end_and_sections():
    found = names("josh", SIMULATION + "start patch Default\n  a.init = 1\n  ‸")
    assert {"end patch", "start state", "export"} <= set(found)
    assert not {"start spinup", "start organism", "latitude"} & set(found)
    assert len(found) == len(set(found))
