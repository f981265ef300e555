"""The files that are not Python keep up with the tables of built-ins."""

import re

import pytest

from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.builtins.functions import CONSTANTS, FUNCTION_NAMES, FUNCTIONS
from tests.support.analysis import REPOSITORY

FAMILY_WORDS = {word for name in DISTRIBUTIONS for word in name.split()}


def read(path):
    return (REPOSITORY / path).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("language/tree-sitter/josh/grammar.js", FAMILY_WORDS),
        ("language/tree-sitter/josh/src/scanner.c", FAMILY_WORDS),
        ("language/tree-sitter/josh/queries/highlights.scm", {*FAMILY_WORDS, *CONSTANTS}),
        ("neovim/syntax/josh.vim", {*FAMILY_WORDS, *CONSTANTS}),
        ("neovim/syntax/jshc.vim", FAMILY_WORDS),
        ("vscode-extension/languages/jshc/grammar.json", FAMILY_WORDS),
        (
            "vscode-extension/languages/josh/grammar.json",
            {*FAMILY_WORDS, *CONSTANTS, *FUNCTION_NAMES},
        ),
    ],
)
def test_the_editors_grammars_know_every_name(path, names):
    assert names - set(re.findall(r"\w+", read(path))) == set()


@pytest.mark.parametrize(
    "entry", [*FUNCTIONS, *DISTRIBUTIONS.values()], ids=lambda entry: entry.label
)
def test_the_manual_lists_each_and_marks_those_that_are_ours(entry):
    (marks,) = re.findall(
        rf"^\| (?:[^|]* )?`{re.escape(entry.label)}`( \(E\))?", read("docs/josh.md"), re.MULTILINE
    )
    assert bool(marks) == entry.addition
