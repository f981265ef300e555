"""Valid files: their outline, their limits, and the ways in which people save them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecolang.core import limits
from ecolang.core.memo import Memo
from ecolang.josh.syntax.tokens import tokenize
from ecolang.josh.syntax.tree import Stanza
from ecolang.josh.syntax.walk import children, walk
from tests.support.analysis import needs_shared
from tests.support.josh_syntax import (
    EVERY_FORM,
    STRAYS,
    applied,
    corpus_models,
    handlers_of,
    own_models,
    parsed,
)


def heads(text, kind="organism"):
    file = parsed(f"start {kind} T\n{text}\nend {kind}")
    assert file.diagnostics == ()
    return [".".join(word.text for word in placed.handler.head) for placed in handlers_of(file)]


def test_own_models_parse():
    assert [parsed(text).diagnostics for text in own_models()] == [()] * len(own_models())


@needs_shared
def test_the_corpus_parses():
    assert [found for text in corpus_models() for found in parsed(text).diagnostics] == []


def test_outline():
    file = parsed(EVERY_FORM)
    imported, config, year, heath, _, _, heather, birch = file.items

    def spelt(word):
        assert EVERY_FORM[word.start : word.end] == word.text
        return word.text

    assert spelt(imported.location) == "file://shared.josh"
    assert (spelt(config.location), spelt(config.name)) == ("file://site.json", "site")
    assert list(map(spelt, year.aliases)) == ["years", "yr"]
    assert list(map(spelt, heath.sections[0].phases)) == ["growth", "burning"]
    assert [(spelt(s.kind), spelt(s.name), len(s.handlers)) for s in heather.sections] == [
        ("init", "sowing", 1),
        ("state", "pioneer", 1),
    ]
    assert (birch.verb, spelt(birch.kind), spelt(birch.name)) == ("update", "organism", "Birch")
    assert EVERY_FORM[birch.start : birch.end].endswith("true\nend organism")
    assert EVERY_FORM[slice(*file.comments[-1])] == "# Crowns overlap."


def test_every_node_lies_inside_its_parent():
    for offset, text, handler in handlers_of(parsed(EVERY_FORM)):
        assert EVERY_FORM[offset : offset + handler.end] == text
        for node in walk(handler):
            edges = [edge for child in children(node) for edge in (child.start, child.end)]
            assert [node.start, *edges, node.end] == sorted([node.start, *edges, node.end])


@pytest.mark.parametrize(
    "head",
    [
        "export.count.step",
        "year.init",
        "sum.init",
        "fire.end",
        "mean.step",
        "location.x",
        "state.step",
        "start.step",
        "end",
        "alias",
        "config.init",
        "import",
        "limit.step",
        "return.step",
        "sample.step",
        "höhe.init",
        "with.end",
    ],
)
def test_keywords_can_be_in_heads(head):
    assert heads(f"a = 1\n{head} = 2 b = 3 {head} = 4") == ["a", head, "b", head]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x.init = 5  y.init = 3; z.step:if(a) = 1", ["x.init", "y.init", "z.step"]),
        ("x.step:if(a) = 1 count :elif(b) = c.d :else = 2", ["x.step"]),
        ("x.step\n:if(a) =\nprior.x\n:if(b) =\nfire.end\n:else\n= 2", ["x.step"]),
        ("x.step :else = 1 :else if (a) = 2", ["x.step"]),
        ("x = 1\nlocation\n  :if(a) = true", ["x", "location"]),
        ("x = map a from [0, 1] to [1, 2] y = create T z = create 2 T", ["x", "y", "z"]),
        ("x.step = {\n  a = 1\n  current.b.step = 2\n}\ny = 1", ["x.step", "y"]),
    ],
)
def test_a_handler_ends_where_the_next_head_begins(text, expected):
    assert heads(text) == expected


def test_units_may_be_quoted_or_percent():
    text = '% = current * 100 "m / s" = 1 ft.Conifer.cover = 2 alias % alias "per cent"'
    assert heads(text, "unit") == ["%", "m / s", "ft.Conifer.cover"]
    assert parsed("start unit % end unit").items[0].name.text == "%"


def test_agent_and_organism_close_each_other():
    assert parsed("start agent A end organism").diagnostics == ()


@pytest.mark.parametrize("gap", [" ", "\n", "\r", "\r\n\t"])
def test_line_breaks_mean_nothing(gap):
    original = parsed(EVERY_FORM)
    tokens = [token for token in tokenize(EVERY_FORM) if token.kind != "comment"]
    text = "".join(
        gap * EVERY_FORM[start - 1].isspace() + EVERY_FORM[start:end] for _, start, end in tokens
    )
    file = parsed(text)
    assert file.diagnostics == ()
    assert [p.handler for p in handlers_of(file)] == [p.handler for p in handlers_of(original)]


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("“oak”", '"oak"'),
        ('"oak”', '"oak"'),
        ("−5", "-5"),
        ("a – b", "a - b"),
        ("1e−3", "1e-3"),
        ("a ≤ b", "a <= b"),
        ("5\u00a0m", "5 m"),
        ("\u200ba", "a"),
        ("hei\u200bght", "height"),
    ],
)
def test_pasted_characters_work_with_a_warning(pasted, plain):
    template = "start patch P x = {} end patch"
    file = parsed(template.format(pasted))
    (warning,) = file.diagnostics
    assert (warning.severity, warning.code) == ("warning", "typographic-character")
    assert warning.fixes[0].safety == "safe"
    assert applied(file.source.text, warning.fixes[0]) == template.format(plain)
    assert handlers_of(file)[0].handler == handlers_of(parsed(template.format(plain)))[0].handler


def test_text_and_comments_keep_their_characters():
    assert heads('x = "a – “b”\u00a0c"  # – “') == ["x"]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("(", ")"), ("(1 + ", ")"), ("abs(", ")"), ("{ return ", "}"), ("-", ""), ("", " as m"),
        ("", "[a]"), ("sample ", ""),
    ],
)  # fmt: skip
def test_nesting_is_limited(before, after):
    def codes(depth):
        file = parsed(f"start patch P x = {before * depth}a{after * depth}\ny = 1 end patch")
        assert len(handlers_of(file)) == 2
        return [found.code for found in file.diagnostics]

    assert codes(limits.NESTING) == []
    assert codes(limits.NESTING + 1) == codes(3000) == ["too-large"]


def test_flat_chains_are_not_nesting():
    text = "x = 1" + " + 1" * 3000 + "\ny.step:if(a) = 0" + "\n:elif(a) = 1" * 3000
    assert heads(text + "\nz = " + "1 if a else " * 3000 + "0") == ["x", "y.step", "z"]


def test_an_unchanged_handler_is_not_parsed_again():
    memo = Memo()
    before = handlers_of(parsed(EVERY_FORM, memo))
    memo.sweep()
    after = handlers_of(parsed(EVERY_FORM.replace("25 m", "2500 m"), memo))
    fresh = [new.text for old, new in zip(before, after, strict=True) if old[2] is not new[2]]
    assert fresh == ["grid.size = 2500 m"]


FRAGMENTS = st.sampled_from([*STRAYS, *EVERY_FORM.split(), "\n", "\r", " ", "#", "\n  "])
EDITS = st.tuples(
    st.integers(0, len(EVERY_FORM)), st.integers(0, 30), FRAGMENTS | st.text(max_size=2)
)


@given(st.lists(EDITS, max_size=6))
@settings(max_examples=40, deadline=None, derandomize=True)
def test_parsing_after_edits_equals_parsing_afresh(edits):
    text, memo = EVERY_FORM, Memo()
    for start, length, inserted in edits:
        text = text[:start] + inserted + text[start + length :]
        assert repr(parsed(text, memo)[1:]) == repr(parsed(text)[1:])
        memo.sweep()


@given(
    st.text() | st.lists(FRAGMENTS).map(" ".join),
    st.sampled_from(["", "start unit u\n", "start patch P\nx.step = "]),
)
@settings(max_examples=400, deadline=None, derandomize=True)
def test_any_text_gives_findings_inside_it(tail, opening):
    text = opening + tail
    file = parsed(text)
    spans = [found.span for found in file.diagnostics]
    spans += [edit.span for found in file.diagnostics for fix in found.fixes for edit in fix.edits]
    assert all(0 <= span.start <= span.end <= len(text) for span in spans)
    assert all(found.message for found in file.diagnostics)
    assert all(item.end <= len(text) for item in file.items if isinstance(item, Stanza))
