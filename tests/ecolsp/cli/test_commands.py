"""`format`, `graph`, `new`, `explain` and `completion`."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from ecolang.core.diagnostics import Code
from ecolang.languages import EXTENSIONS
from ecolang.templates import LANGUAGES, template
from tests.support.analysis import REPOSITORY
from tests.support.command import ecolsp, write_files

UNTIDY = "/* é */\r\nList   all ;\r\n"
TIDY = "/* é */\r\nList all;\r\n"
BROKEN = "List   ;\n"


def test_format_keeps_the_encoding_and_leaves_broken_files_alone():
    write_files({"a.tbsl": UNTIDY.encode("cp1252"), "b.tbsl": BROKEN})
    outcome = ecolsp("format")
    assert outcome.status == 1
    assert "b.tbsl:1:" in outcome.err
    assert Path("a.tbsl").read_bytes() == TIDY.encode("cp1252")
    assert Path("b.tbsl").read_text() == BROKEN


@pytest.mark.parametrize(("flag", "shown"), [("--check", "a.tbsl"), ("--diff", "+List all;")])
def test_a_dry_format_tells_and_changes_nothing(flag, shown):
    write_files({"a.tbsl": UNTIDY, "b.tbsl": TIDY})
    outcome = ecolsp("format", flag)
    assert outcome.status == 1
    assert shown in outcome.out
    assert "b.tbsl" not in outcome.out
    assert Path("a.tbsl").read_bytes() == UNTIDY.encode()
    assert ecolsp("format", flag, "b.tbsl").status == 0


@pytest.mark.parametrize(("text", "status", "result"), [(UNTIDY, 0, TIDY), (BROKEN, 1, BROKEN)])
def test_format_as_a_filter_never_loses_the_text(text, status, result):
    outcome = ecolsp("format", "-", "--stdin-filename", "a.tbsl", stdin=text.encode())
    assert (outcome.status, outcome.out) == (status, result)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_starter_model_is_spotless_and_runs(language):
    name = f"models/first.{language}"
    assert ecolsp("new", name).status == 0
    assert ecolsp("check", name, "--format", "json").out == "[]\n"
    assert ecolsp("format", "--check", name).status == 0
    assert ecolsp("run", name).status == 0


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ([], "model.josh"),
        (["oak"], "oak.josh"),
        (["tbsl"], "model.tbsl"),
        (["pond.ECO"], "pond.ECO"),
        (["sub/", "--language", "ecomod"], "sub/model.ecomod"),
    ],
)
def test_new_picks_the_name_and_the_language(words, name):
    ecolsp("new", *words)
    assert Path(name).read_text() == template(EXTENSIONS[Path(name).suffix.lower()])


@pytest.mark.parametrize(
    "words", [["a.josh"], ["a.josh/b.josh"], ["b.txt"], ["b.josh", "--language", "tbsl"]]
)
def test_new_refuses_and_overwrites_nothing(words):
    write_files({"a.josh": "mine"})
    assert ecolsp("new", *words).status == 2
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a.josh": "mine"}


def test_graph_draws_states_in_both_formats():
    write_files({"a.ecomod": template("ecomod")})
    assert '(["hungry"])' in ecolsp("graph", "a.ecomod", "--entity", "Rabbit").out
    assert '[label="hunger >= 3"]' in ecolsp("graph", "a.ecomod", "--format", "dot").out


def test_graph_picks_a_kind_and_an_entity():
    write_files({"a.josh": template("josh")})
    assert '"age"' in ecolsp("graph", "a.josh", "--entity", "Tree").out
    assert '"age"' not in ecolsp("graph", "a.josh", "--kind", "states").out
    outcome = ecolsp("graph", "a.josh", "--entity", "Tre")
    assert outcome.status == 2
    assert "did you mean `Tree`?" in outcome.err


def test_explain_lists_every_code():
    assert [line.split()[0] for line in ecolsp("explain").out.splitlines()[:-2]] == list(Code)


def test_explain_takes_a_code_as_it_was_copied():
    text = ecolsp("explain", "error[unknown-name]:", "--language", "tbsl").out
    assert text.startswith("unknown-name (error or warning)")
    assert "Wrong, in TBSL" in text
    assert "Wrong, in Josh" not in text


def test_explain_offers_the_nearest_code():
    outcome = ecolsp("explain", "unit-mismach")
    assert outcome.status == 2
    assert "did you mean `unit-mismatch`?" in outcome.err


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("typed", "offered"),
    [("ch", "check"), ("check --unsa", "--unsafe-fixes"), ("explain unit-m", "unit-mismatch")],
)
def test_bash_completes(typed, offered):
    script = ecolsp("completion", "bash").out
    script += f"COMP_WORDS=(ecolsp {typed}); COMP_CWORD={len(typed.split())}\n"
    script += '_shtab_ecolsp; echo "${COMPREPLY[@]}"'
    done = subprocess.run(["bash"], input=script, capture_output=True, text=True, check=True)
    assert done.stdout.split() == [offered]


def test_the_pre_commit_hooks_take_every_extension_and_work():
    write_files({"a.tbsl": TIDY})
    for hook in yaml.safe_load((REPOSITORY / ".pre-commit-hooks.yaml").read_text()):
        assert all(re.search(hook["files"], f"a{ending.upper()}") for ending in EXTENSIONS)
        assert ecolsp(*hook["entry"].split()[1:], "a.tbsl").status == 0
