import re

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


def josh(value):
    return "josh", tree("a.init = 2", "h.init = 3 m", "Seeds.init = create 2 of Seed", value) + SEED


def ecomod(value):
    return "ecomod", hare(f"int i = 3; float f = 0.5; print({value});")


def tbsl(value):
    return "tbsl", f'Init a (("n", 3), ("name", "oak"));\nPrint({value});'


SEED = "start organism Seed  size.init = 1  size.step = prior.size + 1  end organism"
DRAW = "(sample uniform from 0 to 1)"


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        josh("b.step = «a + 1» + a"),
        josh("b.step = 1 + «a - 2» - a"),
        josh("b.step = 1 - a + «a + 2»"),
        josh("b.step = h / a * «a / 4» * 2"),
        josh("b.step = h + «1 km + 2 km»"),
        josh("b.step = «a > 1 and a < 3» and h > 1 m"),
        josh('b.step = «a | "-"» | a'),
        josh("b.step = sum(Seeds.size * «Seeds.size * 2»)"),
        josh(f"b.step = «{DRAW} * 2» - {DRAW}"),
        josh(f"b.step = {DRAW} + «a * 2» - {DRAW}"),
        ecomod("«i / 2» * f"),
        ecomod("1 + «i - 2» + i"),
        ecomod("f * «i / f» * 2"),
        tbsl('«a->name + "s"» + "!"'),
        tbsl("2 * «a->n / 4» * 3"),
        tbsl("1 + «a->n - 4»"),
    ],
)
def test_extracts_exactly_what_is_selected(extension, text):
    project = Project(extension, text)
    selected = project.text_of(project.selection)
    [action] = offered(project, ActionKind.EXTRACT)
    assert action.title == "Extract into a constant `newValue`"
    assert re.search(
        rf"(newValue =|\"value\",) {re.escape(selected)}[;)\n]", apply(project, "Extract")
    )
    assert codes(project) == []


@pytest.mark.parametrize(
    ("extension", "text", "taken"),
    [
        (*josh("b.step = 1 - «a + 2» + a"), "1 - a + 2"),
        (*josh("b.step = h / «a * 2» * 3"), "h / a * 2"),
        (*josh("b.step = 1 + a * «2 + a»"), "a * 2 + a"),
        (*josh("b.step = 1 + prior.«a»"), "prior.a"),
        (*josh("b.step = 1 + (0 if a > 1 else «1 / a»)"), "0 if a > 1 else 1 / a"),
        (*josh("b.step = count(Seeds + «Seeds - Seeds»)"), "Seeds + Seeds - Seeds"),
        (*josh('b.step = sample («"oak" | "ash"»)'), 'sample ("oak" | "ash")'),
        (*josh("b.init = «meta.stepCount» == 0"), "meta.stepCount == 0"),
        (*josh(f"b.step = 2 * ({DRAW} - «{DRAW}»)"), "(sample uniform from…uniform from 0 to 1)"),
        (
            *josh(f"b.step = {DRAW} + «sum(Seeds.size * Seeds.size)»"),
            "(sample uniform from…s.size * Seeds.size)",
        ),
        (
            *josh(f"b.step = {DRAW} * config absent.k - «{DRAW}»"),
            "(sample uniform from…uniform from 0 to 1)",
        ),
        (*ecomod("f * «i / 2»"), "f * i / 2"),
        (*ecomod("i * «i / 2» + 1"), "i * i / 2"),
        (*ecomod('"n" + «i + 2»'), '"n" + i + 2'),
        (*tbsl("a->n / «2 * 4»"), "a->n / 2 * 4"),
        (*tbsl("1 - «a->n - 4» + 2"), "1 - a->n - 4"),
    ],
)
def test_says_what_it_takes_where_the_selection_alone_would_change_a_result(extension, text, taken):
    [action] = offered(Project(extension, text), ActionKind.EXTRACT)
    assert action.title.endswith(f", taking more than is selected: `{taken}`")


def test_offers_nothing_on_a_sound_line():
    assert offered(Project("josh", tree("a.init = 1 + ‸2", "b.init = heihgt"))) == []
