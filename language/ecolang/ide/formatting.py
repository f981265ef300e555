"""The formatter's result as small edits, so that the cursor and marks stay where they are."""

from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Levenshtein

from ecolang.core.diagnostics import Edit
from ecolang.core.language import Token
from ecolang.core.source import Source, Span
from ecolang.ide.view import View


def format_file(view: View) -> list[Edit]:
    """Nothing if the file has syntax errors."""
    formatted = view.language.format(view.source)
    return [] if formatted is None else differences(view, formatted)


def format_lines(view: View, selected: Span) -> list[Edit]:
    """The edits that begin on the lines of a selection."""
    first = view.line_of(selected.start)
    last = view.line_of(max(selected.start, selected.end - 1))
    return [edit for edit in format_file(view) if first <= view.line_of(edit.span.start) <= last]


def differences(view: View, new: str) -> list[Edit]:
    """The edits that turn the file into `new`, touching no token that both have."""
    old = view.source.text
    edits: list[Edit] = []
    old_done = new_done = 0
    for before, after in _kept_tokens(old, view.tokens, new, view.language.tokenize(new)):
        edits += _gap(view.source, old_done, before.start, new[new_done : after.start])
        old_done, new_done = before.end, after.end
    return [*edits, *_gap(view.source, old_done, len(old), new[new_done:])]


def _kept_tokens(
    old: str, old_tokens: Sequence[Token], new: str, new_tokens: Sequence[Token]
) -> Iterator[tuple[Token, Token]]:
    numbers: dict[str, int] = {}

    def numbered(text: str, tokens: Sequence[Token]) -> list[int]:
        return [numbers.setdefault(text[each.start : each.end], len(numbers)) for each in tokens]

    steps = Levenshtein.editops(numbered(old, old_tokens), numbered(new, new_tokens), score_hint=32)
    for block in steps.as_matching_blocks():
        for index in range(block.size):
            yield old_tokens[block.a + index], new_tokens[block.b + index]


def _gap(source: Source, start: int, end: int, new: str) -> Iterator[Edit]:
    """Replaces the text between two tokens, with the next line's indent as an edit of its own."""
    old = source.text[start:end]
    if old == new:
        return
    old_cut, new_cut = (max(text.rfind("\n"), text.rfind("\r")) + 1 for text in (old, new))
    if not (old_cut and new_cut):
        yield Edit(source.span(start, end), new)
        return
    if old[:old_cut] != new[:new_cut]:
        yield Edit(source.span(start, start + old_cut), new[:new_cut])
    if old[old_cut:] != new[new_cut:]:
        yield Edit(source.span(start + old_cut, end), new[new_cut:])
