import pytest

from ecolang.core.facts import Role
from ecolang.core.source import Span
from ecolang.ide.navigation import definitions, highlights, links, references
from tests.support.analysis import path_in_project
from tests.support.cursor import PATCH, SIMULATION, Project, hare, tree

OAK = "start organism Tree\n  {}.init = 1 m\nend organism\n"


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("josh", "start organism «Tree»\nend organism" + PATCH.replace("of Tree", "of ‸Tree")),
        ("josh", tree("«age».init = 0", "«age».step = prior.ag‸e + 1")),
        ("josh", tree('state.init = "ad‸ult"', 'start state "«adult»"', "end state")),
        ("josh", tree('state.init = ‸"adult"', 'start state "«adult»"', "end state")),
        ("josh", tree("a.init = {", "  const «gain» = 2", "  return gain‸", "}")),
        ("josh", tree("a.init = 1 f‸t") + "start unit «ft»\nend unit"),
        ("josh", tree("a.init = 1 fe‸et") + "start unit ft\n  alias «feet»\nend unit"),
        ("ecomod", hare("hare.hun‸ger = 1;").replace("int hunger", "int «hunger»")),
        ("ecomod", hare("hare.Fe‸ed(1, 2);").replace("Action Feed", "Action «Feed»")),
        ("ecomod", hare('print(hare.mood == "f‸ed");').replace('= "fed"', '= "«fed»"')),
        ("ecomod", hare("int «n» = 0; { int m = ‸n; }")),
        ("tbsl", 'Gr‸ow();\nFunc «Grow» () { Print("up"); }'),
        ("tbsl", 'Init a (("x", 1));\nFunc F («a») { Print(‸a); }\nF(a);'),
        ("tbsl", 'Init a (("«cost»", 1));\nPrint(a->co‸st);'),
    ],
)
def test_finds_the_definition(extension, text):
    project = Project(extension, text)
    assert definitions(*project.cursor) == project.marked


def test_finds_a_definition_in_an_import_and_in_settings():
    text = 'import "lib.josh"' + PATCH.replace("of Tree", "of Tr‸ee") + SIMULATION
    project = Project("josh", text, {"lib.josh": "start organism «Tree»\nend organism"})
    assert definitions(*project.cursor) == project.marked
    project = Project("josh", tree("a.init = config site.ga‸in"), {"site.jshc": "«gain» = 2 m"})
    assert definitions(*project.cursor) == project.marked


def test_an_import_leads_to_its_file():
    text = 'import "file://li‸b.josh"\nimport "absent.josh"' + PATCH + SIMULATION
    project = Project("josh", text, {"lib.josh": OAK.format("height")})
    assert definitions(*project.cursor) == [Span(path_in_project("lib.josh"), 0, 0)]
    [link] = links(project.view)
    assert link.target == path_in_project("lib.josh")
    assert "lib.josh" in project.text_of(link.span)


def test_an_unknown_name_has_no_definition():
    assert definitions(*Project("josh", tree("a.init = nowh‸ere")).cursor) == []


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        (
            "josh",
            tree("«age».init = 0", "«age».step = prior.«a‸ge» + 1", "old.step = «age» > 3 # age")
            + "update patch Default\n  age.step = mean(Trees.«age»)\nend patch",
        ),
        (
            "josh",
            tree(
                'state.init = "«young»"',
                'label.init = "young"',
                'start state "«you‸ng»"',
                '  a.step = current.state == "«young»"',
                "end state",
            ),
        ),
        (
            "ecomod",
            hare(
                'print(hare.mood == "«fed»", "fed");', "«f‸ed»: if hunger > 3 goto «fed»;"
            ).replace('= "fed"', '= "«fed»"'),
        ),
        ("tbsl", 'Init a (("«x»", 1));\nAttribute(a, ("«x»", a->«‸x» + 1));\nPrint("x");'),
    ],
)
def test_finds_and_highlights_every_use(extension, text):
    project = Project(extension, text)
    assert [found.span for found in references(*project.cursor)] == project.marked
    assert [found.span for found in highlights(*project.cursor)] == project.marked


def test_highlights_tell_writing_from_reading():
    project = Project("ecomod", hare("int ‸n = 0; n = 2; print(n);"))
    roles = [found.role for found in highlights(*project.cursor)]
    assert roles == [Role.DEFINE, Role.WRITE, Role.READ]


def test_references_reach_closed_files_through_a_shared_library():
    def model(read):
        patch = PATCH.replace("end patch", f"  tall.step = max(Trees.{read})\nend patch")
        return 'import "lib.josh"' + patch + SIMULATION

    others = {
        "lib.josh": OAK.format("«height»"),
        "sibling.josh": model("«height»"),
        "stranger.josh": tree("height.init = 2 m"),
    }
    project = Project("josh", model("«hei‸ght»"), others)
    assert [found.span for found in references(*project.cursor)] == project.marked


def test_models_that_share_only_units_keep_their_own_names():
    others = {
        "units.josh": "start unit ft\nend unit",
        "other.josh": 'import "units.josh"\n' + tree("height.init = 1 ft"),
    }
    project = Project("josh", 'import "units.josh"\n' + tree("«hei‸ght».init = 1 ft"), others)
    assert [found.span for found in references(*project.cursor)] == project.marked


def test_a_settings_key_finds_the_models_that_read_it():
    project = Project("josh", tree("a.init = config site.«gain»"), {"site.jshc": "«ga‸in» = 2 m"})
    assert [found.span for found in references(*project.cursor)] == project.marked
