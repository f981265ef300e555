import os

from ecolang.core.memory import MemoryReader
from ecolang.project import Search, importers
from tests.support.analysis import FOLDER, path_in_project


def reader_of(files):
    return MemoryReader({path_in_project(name): text for name, text in files.items()}, FOLDER)


def names(paths):
    return [os.path.relpath(path, FOLDER).replace(os.sep, "/") for path in paths]


def importers_of(name, files):
    return names(importers(path_in_project(name), reader_of({name: "", **files}), [FOLDER]))


def test_only_the_top_most_importers_count():
    files = {
        "lib/forest.josh": 'import "trees.josh"',
        "dry.josh": 'import "file://lib/forest.josh"',
        "wet.josh": 'import "lib/trees.josh"\nimport "lib/forest.josh"',
        "notes.josh": "# See trees.josh.",
        "other/trees.josh": "",
        "other/main.josh": 'import "trees.josh"',
    }
    assert importers_of("lib/trees.josh", files) == ["dry.josh", "wet.josh"]


def test_names_with_spaces_and_accents_are_found_however_they_are_written():
    files = {
        "a.josh": 'import "chênes (été).josh"',
        "b.josh": 'import "file://ch%C3%AAnes%20(%C3%A9t%C3%A9).josh"',
    }
    assert importers_of("chênes (été).josh", files) == ["a.josh", "b.josh"]


def test_a_settings_file_is_imported_by_the_models_that_read_it():
    model = "start patch Default\n  rate.step = config site.rate\nend patch\n"
    assert importers_of("site.jshc", {"site.jshc": "rate = 1", "a.josh": model}) == ["a.josh"]


def test_a_loop_of_imports_gives_one_of_its_files():
    files = {"a.josh": 'import "b.josh"\nimport "c.josh"', "b.josh": 'import "a.josh"'}
    assert importers_of("c.josh", files) == ["a.josh"]


def test_installed_software_and_hidden_files_are_no_part_of_a_project():
    skipped = [".git/a.josh", ".#a.josh", "node_modules/a.josh", "env/pyvenv.cfg", "env/a.josh"]
    reader = reader_of(dict.fromkeys(["sub/b.TBSL", "z.josh", "notes.txt", *skipped], ""))
    assert names(Search(FOLDER, reader).paths) == ["z.josh", "sub/b.TBSL"]
