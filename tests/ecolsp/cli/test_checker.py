"""Models of several files."""

from pathlib import Path

import pytest

from ecolsp.shared import checker
from tests.support.command import checked, ecolsp, write_files

SIMULATION = "start simulation Main\nend simulation\n"
TREES = "start organism Tree\n  water.step = here.rain + 1 m\nend organism\n"


def model(rain, imported="lib/trees.josh"):
    patch = f"start patch Default\n  Trees.init = create 1 of Tree\n  {rain}\nend patch\n"
    return f'import "{imported}"\n{SIMULATION}{patch}'


@pytest.mark.parametrize("named", [".", "lib", "lib/trees.josh", "dry.josh"])
def test_a_library_is_checked_through_its_importers_and_reported_once(named):
    wrong = model("rain.step = 2 years")
    write_files({"lib/trees.josh": TREES, "dry.josh": wrong, "wet.josh": wrong})
    assert checked(named) == [("lib/trees.josh", 2, "unit-mismatch")]


def test_an_importer_is_found_from_inside_the_library_folder(monkeypatch):
    write_files({"lib/trees.josh": TREES, "dry.josh": model("rain.step = 2 years")})
    monkeypatch.chdir("lib")
    assert checked("trees.josh") == [("trees.josh", 2, "unit-mismatch")]


def test_the_faults_of_an_importer_that_was_not_named_are_left_out():
    write_files({"lib/trees.josh": TREES, "dry.josh": model("rain.step = 2 m  x.step = nothing")})
    assert checked("lib/trees.josh") == []
    assert checked() == [("dry.josh", 6, "unknown-name")]


def test_a_simulation_that_needs_its_importer_raises_no_alarm():
    part = model("rain.step = 2 m").partition("\n")[2]
    write_files({"part.josh": part, "whole.josh": f'import "part.josh"\n{TREES}'})
    assert checked() == checked("part.josh") == []


def test_an_imported_model_that_can_run_alone_is_also_checked_alone():
    variant = 'import "base.josh"\nupdate patch Default\n  rain.step = 2 m\nend patch\n'
    base = model("rain.step = 2 years")
    write_files({"lib/trees.josh": TREES, "base.josh": base, "variant.josh": variant})
    assert checked("variant.josh") == []
    assert checked() == [("lib/trees.josh", 2, "unit-mismatch")]


def test_a_broken_settings_file_is_reported_once():
    write_files({"lib/trees.josh": TREES, "a.josh": model("rain.step = config site.rain")})
    write_files({"site.jshc": "rain = 2 m\nsun = \n"})
    assert checked() == checked("site.jshc") == checked("a.josh") == [("site.jshc", 2, "syntax")]


def test_data_and_set_reach_the_model():
    write_files({"lib/trees.josh": TREES, "a.josh": model("rain.step = config site.rain")})
    write_files({"../away/site.jshc": "rain = 2 m", "../away/dry.jshc": "rain = 2 years"})
    mismatch = [("lib/trees.josh", 2, "unit-mismatch")]
    assert checked() == [("a.josh", 6, "missing-file")]
    assert checked("--data", "../away") == []
    assert checked("--data", "x=a.josh;site.jshc=../away/dry.jshc") == mismatch
    assert checked("--data", "../away", "--set", "site.rain=2 years") == mismatch


def test_fix_changes_only_the_files_that_were_named():
    pasted = "start organism Tree\n  name.init = “oak”\nend organism\n"
    write_files({"lib/trees.josh": pasted, "a.josh": model("")})
    assert "typographic-character" in ecolsp("check", "--fix", "a.josh").out
    assert Path("lib/trees.josh").read_bytes() == pasted.encode()


def test_a_chain_of_imports_is_analysed_once(monkeypatch):
    write_files({f"lib{n}.josh": f'import "lib{n + 1}.josh"' for n in range(30)})
    write_files({"lib30.josh": TREES, "main.josh": model("rain.step = 2 m", "lib0.josh")})
    analysed = []
    language_of = checker.require_language
    monkeypatch.setattr(
        checker, "require_language", lambda path: analysed.append(path) or language_of(path)
    )
    assert checked() == []
    assert [Path(path).name for path in analysed] == ["main.josh"]
