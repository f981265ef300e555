"""Cuts a file into pieces, most of them one clause long, that are read and remembered alone.

A piece begins at each line that plainly begins a clause. That keeps a slip from spreading, and it
leaves one piece to read again after a keystroke.
"""

import re
from collections.abc import Iterator
from functools import partial

from ecolang.core.memo import Memo
from ecolang.josh.syntax.clauses import EVENTS, KINDS, VERBS
from ecolang.josh.syntax.lookahead import LINKING_WORDS
from ecolang.josh.syntax.reading import Piece, read_piece

_BLANK = r"[^\S\r\n]"
_NAME = r"[^\W\d]\w*+"
_EVENT_HEAD = rf"(?:{_NAME}\.)++(?:{'|'.join(sorted(EVENTS))})\s*+(?:=(?!=)|:\s*+if\b)"
_OTHER_HEAD = rf"(?!else\b){_NAME}(?:\.{_NAME})*+\s*+=(?![=<>])"
_STRUCTURE = (
    rf"(?:{'|'.join(VERBS)}|end){_BLANK}++(?:{'|'.join(sorted(KINDS))})\b(?!\s*+[.=:])"
    rf'|(?:import|config){_BLANK}*+"'
    rf"|alias{_BLANK}++(?!(?:{'|'.join(sorted(LINKING_WORDS))})\b){_NAME}(?!\s*+[.=:])"
)
_CUT = re.compile(rf"[\r\n](?={_BLANK}*+(?:{_OTHER_HEAD}|{_EVENT_HEAD}|{_STRUCTURE}))")
_FIRM = re.compile(rf"{_BLANK}*+(?:(?P<handler>{_EVENT_HEAD})|{_STRUCTURE})")


def pieces_of(text: str, memo: Memo) -> Iterator[tuple[int, Piece]]:
    """Each piece with its offset."""
    cuts = [0, *(match.end() for match in _CUT.finditer(text)), len(text)]

    def piece(first: int, last: int) -> Piece:
        part = text[cuts[first] : cuts[last + 1]]
        return memo.get((read_piece, part), partial(read_piece, part))

    pieces = [piece(index, index) for index in range(len(cuts) - 1)]
    joins = _joins(pieces)
    index = 0
    while index < len(pieces):
        last = joins.get(index, index)
        yield cuts[index], pieces[index] if last == index else piece(index, last)
        index = last + 1


def _joins(pieces: list[Piece]) -> dict[int, int]:
    """The last piece to join to each that leaves a bracket open, if a later one closes it.

    Such a cut was at an assignment in a body, or at a `=` that was meant as `==`.
    """
    joins: dict[int, int] = {}
    waiting: list[int] = []
    for index, piece in enumerate(pieces):
        if waiting and _stands_apart(piece, pieces[waiting[0]]):
            waiting.clear()
        for _ in range(min(piece.closes, len(waiting))):
            joins[waiting.pop()] = index
        if piece.opens:
            waiting += [index] * piece.opens
    return joins


def _stands_apart(piece: Piece, opener: Piece) -> bool:
    firm = _FIRM.match(piece.text)
    return firm is not None and (not firm["handler"] or piece.indent <= opener.indent)
