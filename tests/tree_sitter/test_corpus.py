"""Runs each grammar's test/corpus as `tree-sitter test` does."""

import hashlib
import re

import pytest

from tests.tree_sitter.grammars import GRAMMARS, NAMES, language, parse

CASE = re.compile(
    r"^=+\n(?P<title>.+?)\n(?P<error>:error\n)?=+\n(?P<text>.*?)\n-{3,}\n(?P<tree>.*?)(?=^=|\Z)",
    re.MULTILINE | re.DOTALL,
)
FIELD = re.compile(r"\w+: ")


def cases():
    for name in NAMES:
        for path in sorted((GRAMMARS / name / "test" / "corpus").glob("*.txt")):
            for case in CASE.finditer(path.read_text(encoding="utf-8")):
                yield pytest.param(name, case, id=f"{name}: {case['title']}")


@pytest.mark.parametrize(("name", "case"), list(cases()))
def test_corpus(name, case):
    root = parse(name, case["text"])
    if case["error"]:
        assert root.has_error
        return
    expected = " ".join(case["tree"].split())
    assert (str(root) if FIELD.search(expected) else FIELD.sub("", str(root))) == expected


@pytest.mark.parametrize("name", NAMES)
def test_the_c_was_generated_from_this_grammar(name):
    grammar = (GRAMMARS / "common.js").read_bytes() + (GRAMMARS / name / "grammar.js").read_bytes()
    recorded = (GRAMMARS / name / "src" / "grammar.sha256").read_text().strip()
    assert hashlib.sha256(grammar).hexdigest() == recorded, "run language/tree-sitter/generate"


@pytest.mark.parametrize("name", NAMES)
def test_older_editors_can_load_it(name):
    assert language(name).abi_version == 14
