"""What could be typed at the cursor."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.facts import Choice, SymbolKind
from ecolang.core.language import Expected, TokenKind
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
    is_word = not (is_member or is_quoted)
    expected = (
        view.language.vocabulary.expected(view.source.text[: word.start]) if is_word else None
    )
    choice = choice_at(view, offset) if expected is None or expected.takes_name else None
    found = list(_names(choice)) if choice else []
    if is_word:
        found += (snippets := list(_snippets(view, word, expected)))
        is_begun = any(snippet.span != word for snippet in snippets)
        if expected:
            found += _units(view, word, expected)
            found += [Completion(expected.closing, SymbolKind.KEYWORD, word)] * bool(
                expected.closing
            )
            found += (
                each for each in _words(view, word) if each.name in expected.words and not is_begun
            )
        elif choice.open if choice else not is_begun:
            found += _words(view, word)
    # A snippet takes the place of the keyword of its name.
    first: dict[str, Completion] = {}
    for each in found:
        first.setdefault(each.name, each)
    return list(first.values())


def _units(view: View, word: Span, expected: Expected) -> Iterator[Completion]:
    """For the places where the half-typed word was taken for something else."""
    if not expected.units:
        return
    own = (each.name for each in view.facts.symbols.values() if each.kind is SymbolKind.UNIT)
    typed = view.text_of(word)
    for name in (*expected.units, *(each for each in own if each != typed)):
        if name.isidentifier():
            yield Completion(name, SymbolKind.UNIT, word)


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


def _snippets(view: View, word: Span, expected: Expected | None) -> Iterator[Completion]:
    """For the first word of a line, or for a line that begins their name, as `start or` does."""
    start = view.source.line_starts[view.line_of(word.start)]
    before = view.source.text[start : word.start].lstrip()
    span = word._replace(start=word.start - len(before))
    named = [each for each in view.language.vocabulary.snippets if each.name.startswith(before)]
    is_inside = bool(named) and any(
        block.path == view.path and block.start < span.start and word.end < block.end
        for block in view.facts.blocks
    )
    block = expected.block if expected else ""
    if expected:
        is_inside = bool(block)
    for snippet in named if before or expected is None or expected.closing or not block else ():
        is_at_home = not (block and snippet.within) or block in snippet.within
        if snippet.top_level != is_inside and is_at_home:
            yield Completion(snippet.name, SymbolKind.KEYWORD, span, snippet=snippet.body)
