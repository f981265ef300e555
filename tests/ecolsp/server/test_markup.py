from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from ecolsp.server.markup import content

PIECES = [*"`*_[]()<>!#\\&|~-+=:.\n 1a", "```", "    ", "http://x.y", "<b>", "&lt;", "1. ", "---"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
HARMLESS = {"paragraph_open", "paragraph_close", "inline", "text", "code_inline", "hardbreak"}


def rendered(heading, paragraph):
    markdown = content(heading, [paragraph], "josh", markdown=True).value
    blocks = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(markdown)
    return [token for block in blocks for token in (block, *(block.children or ()))]


@settings(derandomize=True, deadline=None, max_examples=500)
@given(TEXTS, TEXTS)
@example("```\n![x](y)", "![x](file:///a) [run](command:x) <img src=x>")
@example("", "``<b>` \\`<b>`")
def test_a_models_text_makes_no_markup(heading, paragraph):
    kinds = [token.type for token in rendered(heading, paragraph)]
    assert [kind for kind in kinds if kind not in HARMLESS] == ["fence"] * bool(heading)


def test_the_words_come_through_unchanged():
    text = "grid.top_left is 2 * 3 m (see [notes] at http://x.y), _roughly_."
    assert "".join(each.content for each in rendered("", text) if each.type == "text") == text


def test_code_stays_code():
    assert content("", ["Set by `a.step`"], "josh", markdown=True).value == "Set by `a.step`"


def test_plain_text_has_no_escapes_and_no_control_characters():
    assert (
        content("a: m", ["2 * 3\x1b[0m"], "josh", markdown=False).value == "a: m\n\n2 * 3\\x1b[0m"
    )
