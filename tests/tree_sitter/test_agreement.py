"""tree-sitter and the checker's Lark parsers see the same things in the same places."""

import re
from pathlib import Path

import pytest

from ecolang.languages import EXTENSIONS, language_named
from tests.support.analysis import REPOSITORY, SHARED
from tests.tree_sitter.grammars import NAMES, faults, parse
from tests.tree_sitter.outlines import lark_outline, tree_sitter_outline

HERE = Path(__file__).parent


def models(*folders):
    return [
        pytest.param(EXTENSIONS[path.suffix], path, id=f"{path.parent.name}/{path.name}")
        for folder in folders
        for path in sorted(folder.rglob("*"))
        if EXTENSIONS.get(path.suffix) in NAMES
    ]


OURS = models(REPOSITORY / "examples", HERE / "samples", HERE / "corners")


def assert_agreement(name, text):
    expected = lark_outline(name, text)
    assert expected is not None, "the checker finds a syntax error"
    root = parse(name, text)
    assert faults(root) == []
    assert tree_sitter_outline(name, text, root) == expected


@pytest.mark.parametrize(("name", "path"), OURS)
def test_our_models(name, path):
    assert_agreement(name, path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(("name", "path"), OURS)
def test_line_breaks_mean_nothing(name, path):
    text = path.read_text(encoding="utf-8")
    for token in reversed(language_named(name).tokenize(text)):
        if token.kind == "comment":
            text = text[: token.start] + text[token.end :]
    assert_agreement(name, re.sub(r"\s*\n\s*", " ", text))


@pytest.mark.parametrize(("name", "path"), OURS)
def test_as_saved_on_windows(name, path):
    assert_agreement(name, path.read_text(encoding="utf-8").replace("\n", "\r\n"))


@pytest.mark.parametrize(("name", "path"), models(SHARED))
def test_shared_models(name, path):
    text = path.read_text(encoding="utf-8")
    if lark_outline(name, text) is None:
        assert parse(name, text).has_error
    else:
        assert_agreement(name, text)
