import pytest

from ecolang.core import limits
from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.facts import Facts
from ecolang.core.language import Analysis, Options
from ecolang.core.memory import MemoryReader
from ecolang.core.reader import ReadError
from ecolang.core.source import Source, Span
from ecolang.ide.findings import findings
from ecolang.ide.workspace import Workspace
from ecolang.languages import language_of
from tests.support.analysis import FOLDER, path_in_project
from tests.support.cursor import PATCH, SIMULATION, Project, tree

MODEL = 'import "lib.josh"' + PATCH + SIMULATION


def library(line):
    return f"start organism Tree\n  {line}\nend organism\n"


def codes(project, name):
    path = path_in_project(name)
    found = findings(path, project.workspace.contexts(path), lambda found: True)
    return [each.code for each in found if each.severity != "hint"]


def test_an_analysis_is_kept_until_something_that_it_read_changes():
    project = Project("josh", MODEL, {"lib.josh": library("a.init = 1"), "other.tbsl": ""})
    first = project.workspace.analysis(project.path)
    project.write("Print(1);", "other.tbsl")
    assert project.workspace.analysis(project.path) is first
    project.write("", "lib.josh")
    assert codes(project, "model.josh") == ["unknown-name"]
    project.workspace.close(path_in_project("lib.josh"))
    assert codes(project, "model.josh") == []


def test_an_unsaved_new_file_mends_a_missing_import():
    project = Project("josh", MODEL)
    assert "missing-file" in codes(project, "model.josh")
    project.write(library("a.init = 1"), "lib.josh")
    assert codes(project, "model.josh") == []


def test_unsaved_settings_reach_the_model():
    text = tree("a.init = 1 m + config site.gain")
    project = Project("josh", text, {"site.jshc": "gain = 1 m"})
    assert codes(project, "model.josh") == []
    project.write("gain = 1 year", "site.jshc")
    assert codes(project, "model.josh") == ["unit-mismatch"]


def test_a_library_is_checked_through_a_closed_importer():
    text = library("a.step = here.canopy")
    assert codes(Project("josh", text), "model.josh") == []
    project = Project("josh", "", {"main.josh": MODEL, "lib.josh": "‸" + text})
    assert codes(project, "lib.josh") == ["unknown-name"]


def test_an_import_that_is_typed_counts_at_once():
    project = Project("josh", PATCH + SIMULATION, {"lib.josh": library("a.step = here.canopy")})
    assert codes(project, "lib.josh") == []
    project.write(MODEL)
    assert codes(project, "lib.josh") == ["unknown-name"]


def test_a_simulation_that_is_only_a_part_is_checked_through_its_importer():
    others = {"base.josh": PATCH + SIMULATION}
    project = Project("josh", 'import "base.josh"\n' + library("a.init = 1"), others)
    assert codes(project, "base.josh") == []


def test_a_fault_counts_in_any_program_but_unused_only_in_all():
    path = path_in_project("lib.josh")
    idle = Diagnostic(Severity.HINT, Code.UNUSED, Span(path, 0, 1), "idle")
    wrong = Diagnostic(Severity.ERROR, Code.UNKNOWN_NAME, Span(path, 1, 2), "wrong")

    def merged(*each):
        programs = [Analysis("root", {path: Source(path, "ab")}, found, Facts) for found in each]
        return findings(path, programs, lambda found: True)

    assert merged([idle], [wrong]) == [wrong]
    assert merged([idle, wrong], [idle, wrong]) == [idle, wrong]


def test_an_unsaved_text_is_held_to_the_size_limit():
    project = Project("tbsl", "")
    project.write(" " * (limits.SOURCE_BYTES + 1))
    with pytest.raises(ReadError, match="larger than the limit"):
        project.workspace.analysis(project.path)


def test_the_end_of_a_chain_of_imports_needs_only_the_top_analysed():
    others = {f"lib{n}.josh": f'import "lib{n + 1}.josh"' for n in range(30)}
    others["lib30.josh"] = 'import "model.josh"'
    others["main.josh"] = 'import "lib0.josh"' + PATCH + SIMULATION
    project, analysed = Project("josh", "start organism Tree\nend organism", others), []
    workspace = Workspace(
        MemoryReader(project.files, FOLDER),
        [FOLDER],
        lambda root: analysed.append(root) or Options(),
    )
    assert [each.root for each in workspace.contexts(project.path)] == [
        path_in_project("main.josh")
    ]
    assert analysed == list(map(path_in_project, ["model.josh", "lib30.josh", "main.josh"]))


def test_unsaved_text_reaches_an_import_in_another_letter_case():
    main, library = map(path_in_project, ["main.josh", "tree.josh"])
    files = {main: 'import "Tree.josh"' + PATCH + SIMULATION, path_in_project("Tree.josh"): ""}
    workspace = Workspace(MemoryReader(files, FOLDER), [FOLDER], identify=str.lower)
    for text, has_errors in [("start organism Tree\nend organism", False), ("", True)]:
        workspace.write(Source(library, text), language_of(library))
        assert (workspace.analysis(main).program is None) == has_errors
