"""What can be folded, and how a selection grows."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.language import TokenKind
from ecolang.core.source import Span
from ecolang.ide.view import View, length


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool = False


def folds(view: View) -> list[Fold]:
    """At most one from each line: the longest."""
    found = sorted([*_blocks(view), *_comments(view)])
    return list(
        {fold.first_line: fold for fold in found if fold.first_line < fold.last_line}.values()
    )


def _blocks(view: View) -> Iterator[Fold]:
    indent = view.source.indent_at
    for path, start, end in view.facts.blocks:
        if path == view.path and start < end:
            # A closing line, such as `}` or `end patch`, stays in sight.
            closes = len(indent(end - 1)) <= len(indent(start))
            yield Fold(view.line_of(start), view.line_of(end - 1) - closes)


def _comments(view: View) -> list[Fold]:
    runs: list[Fold] = []
    for token in view.tokens:
        if token.kind is TokenKind.COMMENT and view.begins_line(token.start):
            first, last = view.line_of(token.start), view.line_of(token.end - 1)
            if runs and runs[-1].last_line == first - 1:
                first = runs.pop().first_line
            runs.append(Fold(first, last, is_comment=True))
    return runs


def selections(view: View, offset: int) -> list[Span]:
    """Ever larger spans round the cursor, each holding the one before, up to the whole file."""
    spans = {node for node in view.facts.nodes if node.touches(view.path, offset)}
    if reference := view.reference_at(offset):
        spans.add(reference.span)
    token = view.token_at(offset)
    first = view.source.span(token.start, token.end) if token else view.source.span(offset, offset)
    if reference and first.contains(reference.span) and reference.span.touches(view.path, offset):
        spans.add(first)
        first = reference.span
    chain = [first]
    for span in [*sorted(spans, key=length), view.source.span(0, len(view.source.text))]:
        if span != chain[-1] and span.contains(chain[-1]):
            chain.append(span)
    return chain
