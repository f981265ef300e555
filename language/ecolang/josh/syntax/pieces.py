"""Cuts a file into pieces, most of them one clause long, that are read and remembered alone.

A piece begins at each line that plainly begins a clause. That keeps a slip from spreading, and it
leaves one piece to read again after a keystroke.
"""

import re
from collections.abc import Iterable
from itertools import pairwise

from ecolang.core.memo import Memo
from ecolang.core.source import Source
from ecolang.josh.syntax.clauses import EVENTS, KINDS, VERBS
from ecolang.josh.syntax.grammar.lookahead import LINKING_WORDS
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


def pieces_of(source: Source, memo: Memo) -> Iterable[tuple[int, Piece]]:
    """Each piece with its offset."""
    text = source.text
    cuts = [0, *map(re.Match.end, _CUT.finditer(text)), len(text)]
    # One entry for the whole file, since asking the memo for each piece would double the cost.
    known: dict[str, Piece] = memo.get((read_piece, source.path), dict)
    parts = [text[start:end] for start, end in pairwise(cuts)]
    pieces = [known.get(part) or read_piece(part) for part in parts]
    used = dict(zip(parts, pieces, strict=True))
    placed = list(zip(cuts, pieces, strict=False))
    for first, last in reversed(_joins(pieces)):
        part = text[cuts[first] : cuts[last + 1]]
        used[part] = known.get(part) or read_piece(part)
        placed[first : last + 1] = [(cuts[first], used[part])]
    known.clear()
    known.update(used)
    return placed


def _joins(pieces: list[Piece]) -> list[tuple[int, int]]:
    """The runs of pieces from one that leaves a bracket open to the one that closes it.

    Such a cut was at an assignment in a body, or at a `=` that was meant as `==`.
    """
    joins: list[tuple[int, int]] = []
    waiting: list[int] = []
    for index, piece in enumerate(pieces):
        if waiting and _stands_apart(piece, pieces[waiting[0]]):
            waiting.clear()
        if waiting and piece.closes:
            first = waiting[-piece.closes :][0]
            del waiting[-piece.closes :]
            while joins and joins[-1][1] >= first:
                first = min(first, joins.pop()[0])
            joins.append((first, index))
        if piece.opens:
            waiting += [index] * piece.opens
    return joins


def _stands_apart(piece: Piece, opener: Piece) -> bool:
    firm = _FIRM.match(piece.text)
    return firm is not None and (not firm["handler"] or piece.indent <= opener.indent)
