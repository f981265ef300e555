"""What `check` and `format` owe to a repository and to the services that run them."""

import json
import os
import random
import shutil
import subprocess
from pathlib import Path

import pytest

from ecolsp.config import Config
from ecolsp.shared.walk import walk
from tests.support.command import checked, ecolsp, write_files

MISSPELT = "Print(pond);\n"
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


def git(*words):
    alone = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    alone |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    command = ["git", "-c", f"core.excludesFile={os.devnull}", *words]
    return subprocess.check_output(command, env=alone).decode()


def found_in(folder):
    paths = walk(os.path.abspath(folder), lambda _: Config(), pytest.fail)
    return sorted(Path(path).relative_to(Path.cwd()).as_posix() for path in paths)


def listed_by_git(folder):
    names = git("ls-files", "-z", "--others", "--exclude-standard", folder).split("\0")
    return sorted(name for name in names if name.endswith(".josh"))


FOLDERS = ["", "a/", "b/", "a/a/", "a/b/", "b/c d/", "a/b/a/", "x.josh.d/"]
PIECES = ["*", "*", "**", "a", "b", "c d", "*.josh", "x.josh", "?.josh", "[xy].josh", "[!x]*"]
PIECES += ["[a-c]", "[[:alpha:]]", "x*h", "*o*", "\\x.josh", "[", "[z-a]", "[]x]*", "***", "#a"]


def random_patterns(draw):
    def line():
        glob = "/".join(draw.choices(PIECES, k=draw.choice([1, 1, 1, 2, 2, 3])))
        start, end = draw.choice(["", "", "!", "!", "/", "!/"]), draw.choice(["", "", "/", " "])
        return f"{start}{glob}{end}\n"

    return "".join(line() for _ in range(draw.randrange(5)))


@pytest.fixture
def tree(in_project):
    git("init", "--quiet")
    write_files({f"{folder}{name}.josh": "" for folder in FOLDERS for name in ("x", "y", "a b")})


@needs_git
@pytest.mark.usefixtures("tree")
@pytest.mark.parametrize(
    "patterns", ["*\n!*/\n!*.josh\n", "a/**/\n", "a/*\n!a/b/\n", "a/\n!a/x.josh\n", "*.josh\n!a/\n"]
)
@pytest.mark.parametrize("file", [".gitignore", ".git/info/exclude"])
def test_the_search_agrees_with_git(patterns, file):
    write_files({file: patterns})
    assert found_in(".") == listed_by_git(".")


@needs_git
@pytest.mark.usefixtures("tree")
def test_the_search_agrees_with_git_on_generated_patterns():
    for seed in range(200):
        draw = random.Random(seed)
        places = [".gitignore", ".git/info/exclude", "a/.gitignore", "a/b/.gitignore"]
        files = {place: random_patterns(draw) for place in places}
        write_files(files)
        expected = listed_by_git(".")
        assert found_in(".") == expected, files
        if inside := [path for path in expected if path.startswith("a/b/")]:
            assert found_in("a/b") == inside, files


def test_a_worktree_shares_its_repositorys_own_ignores():
    write_files({"main/.git/info/exclude": "x.josh", "main/.git/worktrees/w/commondir": "../..\n"})
    write_files({"w/.git": "gitdir: ../main/.git/worktrees/w\n", "w/x.josh": "", "w/y.josh": ""})
    assert found_in("w") == ["w/y.josh"]


@pytest.mark.parametrize("file", ["ecolsp.toml", ".gitignore"])
def test_a_draft_that_is_left_out_puts_no_errors_on_its_library(file):
    patch = "start patch Default\n  Trees.init = create 1 of Tree\n  rain.step = 2 years\nend patch"
    write_files(
        {
            file: 'exclude = ["drafts/"]' if file == "ecolsp.toml" else "drafts/",
            "trees.josh": "start organism Tree\n  water.step = here.rain + 1 m\nend organism\n",
            "drafts/a.josh": f'import "../trees.josh"\nstart simulation M\nend simulation\n{patch}',
        }
    )
    assert checked() == checked("trees.josh") == []
    assert checked("drafts/a.josh", "trees.josh") == [("trees.josh", 2, "unit-mismatch")]


def test_force_exclude_covers_folders_and_standard_input():
    write_files({"ecolsp.toml": 'exclude = ["drafts/"]', "drafts/old/a.tbsl": MISSPELT})
    assert checked("drafts", "--force-exclude") == checked("drafts/old", "--force-exclude") == []
    piped = ("--stdin-filename", "drafts/b.tbsl", "--force-exclude")
    untidy = "Print( “pond” ) ;".encode("cp1252")
    assert checked(*piped, stdin=MISSPELT.encode()) == []
    assert ecolsp("format", *piped, stdin=untidy)[:2] == (0, untidy)
    assert ecolsp("check", "--fix", *piped, stdin=untidy)[:2] == (0, untidy)


@pytest.mark.parametrize("marker", [".git", "GITHUB_WORKSPACE", "CI_PROJECT_DIR"])
def test_services_get_paths_from_the_top_of_the_checkout(marker, monkeypatch):
    write_files({"models/wet/a.tbsl": MISSPELT, "lib/b.tbsl": MISSPELT})
    if marker == ".git":
        os.mkdir(marker)
    else:
        monkeypatch.setenv(marker, os.getcwd())
    monkeypatch.chdir("models")
    github, gitlab, sarif = (
        ecolsp("check", ".", "../lib", "--format", name).out
        for name in ("github", "gitlab", "sarif")
    )
    expected = ["lib/b.tbsl", "models/wet/a.tbsl"]
    assert [line.split("file=")[1].split(",")[0] for line in github.splitlines()] == expected
    assert [issue["location"]["path"] for issue in json.loads(gitlab)] == expected
    places = [result["locations"][0] for result in json.loads(sarif)["runs"][0]["results"]]
    assert [place["physicalLocation"]["artifactLocation"]["uri"] for place in places] == expected


def test_sarif_doubles_the_braces_of_a_message():
    write_files({"a.tbsl": "Func F (a) { Print(a);"})
    (plain, *_) = json.loads(ecolsp("check", "--format", "json").out)
    (result, *_) = json.loads(ecolsp("check", "--format", "sarif").out)["runs"][0]["results"]
    assert {"{", "}"} & set(plain["message"])
    assert result["message"]["text"].format().startswith(plain["message"])


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
@pytest.mark.parametrize("command", [["format"], ["check", "--fix"]], ids=" ".join)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_a_diff_applies_and_gives_what_the_command_would_write(command, newline, codec):
    text = "/* Étang\u00ad \x0c */\nInit  pond ((“frogs”, 4));\nPrint( pond );"
    original = text.replace("\n", newline).encode(codec)
    write_files({"mon étang.tbsl": original})
    patch = ecolsp(*command, "--diff").raw
    subprocess.run(["patch", "-p0", "--binary", "--batch", "--quiet"], input=patch, check=True)
    patched = Path("mon étang.tbsl").read_bytes()
    write_files({"mon étang.tbsl": original})
    ecolsp(*command)
    assert original != patched == Path("mon étang.tbsl").read_bytes()
