import pytest

from ecolang.ide.formatting import differences, format_file, format_lines
from tests.support.cursor import Project

UNTIDY = {
    "josh": "start organism T\na.init=1\n«b.init=2 # two»\nc.init=3\nend organism",
    "ecomod": "void main(){\nprint( 1 );\n«print( 2 ); // two»\nprint( 3 );\n}",
    "tbsl": "Func F(){\nPrint( 1 );\n«Print( 2 ); /* two */»\nPrint( 3 );\n}",
}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("extension", UNTIDY)
def test_gives_the_formatters_text_by_changing_only_space(extension, newline):
    project = Project(extension, UNTIDY[extension].replace("\n", newline))
    edits = format_file(project.view)
    assert project.after(edits) == project.view.language.format(project.view.source)
    assert all(not (project.text_of(span) + text).strip() for span, text in edits)
    project.write(project.after(edits))
    assert format_file(project.view) == []


@pytest.mark.parametrize("extension", UNTIDY)
def test_a_range_changes_only_its_own_lines(extension):
    project = Project(extension, UNTIDY[extension])
    before = project.view.source.text.split("\n")
    tidy = project.view.language.format(project.view.source).split("\n")
    after = project.after(format_lines(project.view, project.selection)).split("\n")
    assert after == [*before[:2], tidy[2], *before[3:]]
    assert after != before


@pytest.mark.parametrize("extension", UNTIDY)
def test_broken_text_is_left_alone(extension):
    assert format_file(Project(extension, UNTIDY[extension] + " ((").view) == []


def test_differences_cope_with_changed_tokens():
    project = Project("tbsl", "Print(1);\nPrint(2);\nPrint(3);")
    new = "Print(10, 1);\nPrint(3);\nList a;\n"
    assert project.after(differences(project.view, new)) == new
