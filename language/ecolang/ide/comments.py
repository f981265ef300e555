"""The comments that document a definition."""

import re

from ecolang.core.language import TokenKind
from ecolang.core.source import LINE_BREAK, Span
from ecolang.ide.view import View, definitions_of, view_of

_MARKS = re.compile(r"^\s*(?:#+|//+|/\*+|\*+(?!/))|\*+/\s*$")
_FOR_THE_CHECKER = re.compile(r"\becolsp\s*:")


def documentation(view: View, symbol: str) -> str:
    """The comments just above each definition of a symbol, as plain text."""
    extents = sorted({found.extent or found.span for found in definitions_of(view.facts, symbol)})
    comments = (_above(view_of(view.workspace, extent.path), extent) for extent in extents)
    return "\n\n".join(dict.fromkeys(filter(None, comments)))


def _above(view: View, extent: Span) -> str:
    """The comments that have the lines just above `extent` to themselves."""
    comments: list[str] = []
    line = view.line_of(extent.start)
    for index in reversed(range(view.tokens_before(extent.start))):
        token = view.tokens[index]
        if token.kind is not TokenKind.COMMENT or not view.begins_line(token.start):
            break
        if view.line_of(token.end - 1) < line - 1:
            break
        line = view.line_of(token.start)
        if not _FOR_THE_CHECKER.search(view.text_of(token)):
            comments.append(view.text_of(token))
    lines = LINE_BREAK.split("\n".join(reversed(comments)))
    return "\n".join(_MARKS.sub("", text).strip() for text in lines).strip()
