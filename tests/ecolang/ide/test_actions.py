import pytest

from ecolang.core.diagnostics import Severity
from ecolang.ide.actions import ActionKind, actions
from ecolang.ide.findings import findings
from tests.support.cursor import PATCH, SIMULATION, Project, hare, tree


def is_serious(diagnostic):
    return diagnostic.severity is not Severity.HINT


def offered(project, *kinds):
    return actions(project.view, project.selection, is_serious, kinds or tuple(ActionKind))


def codes(project):
    return [found.code for found in findings(project.path, project.view.analyses, is_serious)]


def apply(project, title):
    [action] = [action for action in offered(project) if title in action.title]
    project.write(project.after(action.edits))
    return project.view.source.text


@pytest.mark.parametrize(
    ("extension", "text", "wrong", "right"),
    [
        ("josh", tree("height.init = 1 m", "a.step = prior.hei‸hgt"), "heihgt", "height"),
        ("ecomod", hare("hare.hun‸gre = 1;"), "hungre", "hunger"),
        ("tbsl", 'Init a (("stock", 1));\nPrint(a->sto‸kc);', "stokc", "stock"),
    ],
)
def test_the_likeliest_fix_comes_first(extension, text, wrong, right):
    project = Project(extension, text)
    first = offered(project)[0]
    assert first.is_preferred
    assert project.after(first.edits) == project.view.source.text.replace(wrong, right)


@pytest.mark.parametrize(
    ("extension", "text", "added"),
    [
        ("josh", PATCH.replace("of Tree", "of Bi‸rch") + SIMULATION, "start organism Birch"),
        ("josh", tree('state.init = "young"', 'a.step = state == "anc‸ient"'), 'state "ancient"'),
        (
            "ecomod",
            hare(rules='fed: if hunger > 3 goto "hungry"; hungry: if true goto "asl‸eep";'),
            "asleep",
        ),
        ("tbsl", 'Init a (("x", 1));\nMig‸rate(a);', "Func Migrate"),
    ],
)
def test_creates_what_is_missing(extension, text, added):
    project = Project(extension, text)
    before = project.view.source.text
    [action] = [action for action in offered(project) if action.title.startswith(("Add", "Create"))]
    project.write(project.after(action.edits))
    assert project.view.source.text.count(added) == before.count(added) + 1
    assert not {"syntax", "unknown-name", "unknown-state"} & set(codes(project))


@pytest.mark.parametrize(
    ("extension", "text", "comment"),
    [
        ("josh", tree("a.init = 1 m + ‸2"), "# ecolsp: ignore[plain-number]"),
        ("ecomod", hare("return; pri‸nt(1);"), "ecolsp: ignore[unreachable-code]"),
        ("tbsl", "Print(“‸a”);", "ecolsp: ignore[typographic-character]"),
    ],
)
def test_silences_a_rule_on_one_line(extension, text, comment):
    project = Project(extension, text)
    assert codes(project)
    assert comment in apply(project, "Silence")
    assert codes(project) == []


def test_a_syntax_error_cannot_be_silenced():
    project = Project("tbsl", "«Print(1 +);»")
    assert codes(project) == ["syntax"]
    assert not any("Silence" in action.title for action in offered(project))


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("josh", "‸" + tree("a.init = “x”", "b.init = “y”")),
        ("ecomod", "‸" + hare("print(“x”);\n  print(“y”);")),
        ("tbsl", "‸Print(“x”);\r\nPrint(“y”);\r\n"),
    ],
)
def test_fixes_all_that_is_safe(extension, text):
    project = Project(extension, text)
    expected = project.view.source.text.replace("“", '"').replace("”", '"')
    assert apply(project, "every safe fix") == expected
    assert offered(project, ActionKind.FIX_ALL) == []


def test_fixing_all_makes_no_guess():
    assert offered(Project("ecomod", hare("hare.hun‸gre = 1;")), ActionKind.FIX_ALL) == []


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("josh", tree("a.init = 1 + « 2 * 3»")),
        ("josh", tree("a.init = {", "  const newValue = 1", "  return newValue + «2 * 3»", "}")),
        ("ecomod", hare("print(1 + «2 * 3»);")),
    ],
)
def test_extracts_a_constant(extension, text):
    project = Project(extension, text)
    name = "newValue2" if "newValue" in text else "newValue"
    after = apply(project, "Extract")
    assert after.count(name) == 2
    assert f"{name} = 2 * 3" in after
    assert codes(project) == []


def test_offers_nothing_on_a_sound_line():
    assert offered(Project("josh", tree("a.init = 1 + ‸2", "b.init = heihgt"))) == []
