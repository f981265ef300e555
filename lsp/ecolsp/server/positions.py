"""Offsets to and from the protocol's positions, in whichever units the client counts."""

from lsprotocol import types as lsp

from ecolang.core.source import Source, Span

BYTE_ORDER_MARK = "\ufeff"
ENCODINGS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
"""The protocol's name of each, with Python's name and the bytes in a unit."""


class Lines:
    """One text as the client sees it. A position beyond the text is moved back into it."""

    def __init__(self, source: Source, encoding: str, *, has_mark: bool = False) -> None:
        """`has_mark`: the client's text begins with a byte-order mark, which the source lacks."""
        self.source = source
        self._codec, self._unit = ENCODINGS[encoding]
        self._is_simple = encoding == "utf-32" or source.text.isascii()
        self._mark = len(BYTE_ORDER_MARK.encode(self._codec)) // self._unit if has_mark else 0

    def width(self, start: int, end: int) -> int:
        if self._is_simple:
            return end - start
        return len(self.source.text[start:end].encode(self._codec, "surrogatepass")) // self._unit

    def place(self, offset: int) -> tuple[int, int]:
        offset = max(0, min(offset, len(self.source.text)))
        line, column = self.source.position(offset)
        return line, self.width(offset - column, offset) + (0 if line else self._mark)

    def position(self, offset: int) -> lsp.Position:
        return lsp.Position(*self.place(offset))

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self.position(span.start), self.position(span.end))

    def offset(self, position: lsp.Position) -> int:
        if position.line >= len(self.source.line_starts):
            return len(self.source.text)
        start = self.source.line_starts[position.line]
        units = max(0, position.character - (0 if position.line else self._mark))
        low, high = 0, min(units, len(self.source.line(position.line)))
        while low < high:  # The longest start of the line that fits in that many units.
            middle = (low + high + 1) // 2
            if self.width(start, start + middle) <= units:
                low = middle
            else:
                high = middle - 1
        return start + low

    def span(self, range: lsp.Range) -> Span:
        return self.source.span(*sorted((self.offset(range.start), self.offset(range.end))))
