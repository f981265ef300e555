"""What could be typed at the cursor."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.facts import Choice, SymbolKind
from ecolang.core.language import TokenKind
from ecolang.core.source import Span
from ecolang.ide.probe import choice_at, string_around, word_around
from ecolang.ide.view import View

_MEMBER_MARKS = (".", "->")


class Completion(NamedTuple):
    name: str
    kind: SymbolKind
    span: Span
    """The text that it replaces."""
    detail: str = ""
    explanation: str = ""
    snippet: str | None = None
    """What to insert in place of the name, with `$1` stops."""


def completions(view: View, offset: int, *, asked: bool = True) -> list[Completion]:
    """The best first. Unless `asked`, a mark such as `>` was typed, which may be an operator."""
    word = view.source.span(*word_around(view, offset))
    is_member = view.source.text.endswith(_MEMBER_MARKS, 0, word.start)
    is_quoted = string_around(view, offset) is not None
    if _takes_no_name(view, offset) or not (asked or is_member or is_quoted):
        return []
    choice = choice_at(view, offset)
    found = list(_names(choice)) if choice else []
    if not is_member and not is_quoted:
        found += (snippets := list(_snippets(view, word)))
        is_begun = any(snippet.span != word for snippet in snippets)
        if choice.open if choice else not is_begun:
            found += _words(view, word)
    first: dict[tuple[str, str | None], Completion] = {}
    for each in found:
        first.setdefault((each.name, each.snippet), each)
    return list(first.values())


def _takes_no_name(view: View, offset: int) -> bool:
    """In a comment, or in a number that is still being typed."""
    count = view.tokens_before(offset)
    if count == 0:
        return False
    token = view.tokens[count - 1]
    text = view.text_of(token)
    if token.kind is TokenKind.COMMENT:
        is_closed = text.startswith("/*") and text.endswith("*/")
        return offset < token.end or (offset == token.end and not is_closed)
    if text == "." and count > 1 and token.end == offset:
        token, offset = view.tokens[count - 2], token.start
    return token.kind is TokenKind.NUMBER and offset <= token.end


def _names(choice: Choice) -> Iterator[Completion]:
    for each in sorted(choice.candidates(), key=lambda each: (not each.fits, each.name.lower())):
        yield Completion(each.name, each.kind, choice.span, each.detail)


def _words(view: View, word: Span) -> Iterator[Completion]:
    vocabulary = view.language.vocabulary
    for each in vocabulary.signatures:
        kind = SymbolKind.FUNCTION if each.separators is None else SymbolKind.KEYWORD
        yield Completion(each.name, kind, word, each.label, each.summary)
    for keyword, explanation in sorted(vocabulary.keywords.items()):
        yield Completion(keyword, SymbolKind.KEYWORD, word, explanation=explanation)


def _snippets(view: View, word: Span) -> Iterator[Completion]:
    """For the first word of a line, or for a line that begins their name, as `start or` does."""
    start = view.source.line_starts[view.line_of(word.start)]
    before = view.source.text[start : word.start].lstrip()
    span = word._replace(start=word.start - len(before))
    named = [each for each in view.language.vocabulary.snippets if each.name.startswith(before)]
    is_inside = bool(named) and any(
        block.path == view.path and block.start < span.start and word.end < block.end
        for block in view.facts.blocks
    )
    for snippet in named:
        if snippet.top_level != is_inside:
            yield Completion(snippet.name, SymbolKind.KEYWORD, span, snippet=snippet.body)
