"""Pasted characters, line ends, limits, reuse, and text that is no program at all."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecolang.braces.clauses import Dialect
from ecolang.core.memo import Memo
from ecolang.core.source import Source
from ecolang.languages import language_of
from tests.support.analysis import analyze, findings
from tests.support.braces import ECOMOD, EXAMPLES, TBSL, ecomod, fixed, printed, problems, tbsl


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("Print(“hi”);", 'Print("hi");'),
        ("Print(”hi”);", 'Print("hi");'),
        ('Print("hi”);', 'Print("hi");'),
        ("Print(3 – 1);", "Print(3 - 1);"),
        ("Print(−1);", "Print(-1);"),
        ("Print(a–>n);", "Print(a->n);"),
        ("Print(1 ≤ 2);", "Print(1 <= 2);"),
        ("Print(\xa01);", "Print( 1);"),
        ("Print(\u200b1);", "Print( 1);"),
    ],
)
def test_a_pasted_character_works_and_has_a_fix(pasted, plain):
    assert findings(analyze(tbsl(pasted), TBSL)) == [(3, "typographic-character")]
    assert fixed(tbsl(pasted), TBSL) == tbsl(plain)
    assert printed(tbsl(pasted), TBSL) == printed(tbsl(plain), TBSL)


def test_text_and_comments_may_hold_anything():
    text = 'Print("the “big”, old –\xa0one 5” tall"); /* “a” – b */'
    assert not problems(text, TBSL)
    assert printed(text, TBSL) == "the “big”, old –\xa0one 5” tall\n"


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_line_ends_change_nothing(newline):
    text = ecomod("vole.age = 1 // note\n  print(nobody);")
    expected = [(16, "syntax"), (17, "unknown-name")]
    assert findings(analyze(text.replace("\n", newline), ECOMOD)) == expected


def test_a_fix_keeps_the_line_ends():
    mended = fixed("Grow();\r\n", TBSL)
    assert mended == "Grow();\r\n\r\nFunc Grow () {\r\n}\r\n"


@pytest.mark.parametrize(
    "deep",
    [
        lambda n: f"Print({'(' * n}1{')' * n});",
        lambda n: f"Print({'- ' * n}1);",
        lambda n: f"{'{' * n}Print(1);{'}' * n}",
        lambda n: f"{'If (1) ' * n}Print(1);",
    ],
)
def test_nesting_has_a_limit(deep):
    assert printed(deep(62), TBSL) == "1\n"
    assert findings(analyze(deep(3000), TBSL)) == [(1, "too-large")]


def test_loops_have_their_own_limit():
    def loops(count):
        heads = "".join(f"for (int i{n} = 0; i{n} < 1; i{n}++) " for n in range(count))
        return ecomod(heads + "print(1);")

    assert printed(loops(20), ECOMOD) == "1"
    assert findings(analyze(loops(21), ECOMOD)) == [(16, "too-large")]


def test_a_file_of_nothing_but_slips_is_given_up():
    codes = [code for _, code in findings(analyze("Print(1)\n" * 300, TBSL))]
    assert codes == ["syntax"] * 200 + ["too-large"]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_unchanged_clauses_are_not_read_again(example, monkeypatch):
    text, memo, read = example.read_text(encoding="utf-8"), Memo(), []
    analyze(text, example.name, memo=memo)
    memo.sweep()
    original = Dialect.read
    monkeypatch.setattr(Dialect, "read", lambda *given: read.append(given) or original(*given))
    analyze("\n" + text.replace(";", " ;", 1), example.name, memo=memo)
    assert len(read) == 1


def assert_sound(text, name, memo=None):
    analysis = analyze(text, name, memo=memo)
    facts = analysis.facts
    fixes = [fix for found in analysis.diagnostics for fix in found.fixes]
    placed = [*analysis.diagnostics, *facts.references, *facts.notes, *facts.choices]
    for span in [it.span for it in placed] + [edit.span for fix in fixes for edit in fix.edits]:
        assert 0 <= span.start <= span.end <= len(text)
    assert all(reference.symbol in facts.symbols for reference in facts.references)
    assert all(each.name is not None for choice in facts.choices for each in choice.candidates())
    language_of(name).format(Source(name, text))
    return analysis


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_random_edits_give_what_a_fresh_analysis_gives(example):
    chance, memo = random.Random(5), Memo()
    for _ in range(20):
        text = example.read_text(encoding="utf-8")
        for _ in range(chance.randint(1, 3)):
            at, other = chance.randrange(len(text)), chance.randrange(len(text))
            text = text[:at] + text[other : other + chance.randrange(9)] + text[at + 2 :]
        reused, fresh = assert_sound(text, example.name, memo), analyze(text, example.name)
        memo.sweep()
        assert reused.diagnostics == fresh.diagnostics
        assert reused.facts.references == fresh.facts.references


WORDS = [*'{}();:,."“\n\r=+-😀\0²', "->", "/*", "//", "a", "1", " "]
WORDS += [f"{word} " for name in (ECOMOD, TBSL) for word in language_of(name).vocabulary.keywords]


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.text() | st.lists(st.sampled_from(WORDS), max_size=40).map("".join))
def test_any_text_gives_places_inside_it(text):
    assert_sound(text, ECOMOD)
    assert_sound(text, TBSL)
