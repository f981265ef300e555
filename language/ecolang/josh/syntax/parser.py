"""Text in, tree out. Parsing never fails.

pieces      cuts the file at the lines that begin clauses, and remembers each piece
reading     scans a piece and runs the grammar over each clause in it
recovery    keeps what it can of a clause that does not parse, and names the slip
outline     nests the clauses into stanzas
"""

from typing import cast

from ecolang.core.diagnostics import Diagnostic, in_reading_order
from ecolang.core.memo import Memo
from ecolang.core.source import Source
from ecolang.josh.syntax.bounds import excess
from ecolang.josh.syntax.grammar.driver import parse_lone_expression
from ecolang.josh.syntax.nodes import Expression
from ecolang.josh.syntax.outline import Outline
from ecolang.josh.syntax.pieces import pieces_of
from ecolang.josh.syntax.reading import Clause
from ecolang.josh.syntax.scanner import ended, scan
from ecolang.josh.syntax.tree import File


def parse(source: Source, memo: Memo) -> File:
    clauses: list[tuple[int, Clause]] = []
    comments: list[tuple[int, int]] = []
    diagnostics: list[Diagnostic] = []
    for offset, piece in pieces_of(source, memo):
        for clause in piece.clauses:
            clauses.append((offset, clause))  # noqa: PERF401 - quicker for one clause
        if piece.comments:
            comments += [(offset + start, offset + end) for start, end in piece.comments]
        if piece.problems:
            diagnostics += [problem.moved(offset).placed(source) for problem in piece.problems]
    outline = Outline(source, clauses)
    found = tuple(in_reading_order(diagnostics + outline.diagnostics))
    return File(source, tuple(outline.items), tuple(comments), found, outline.damaged)


def parse_expression(text: str) -> Expression | None:
    """The one expression that is the whole of `text`, if it is one. Offsets are within `text`."""
    lexemes = scan(text).lexemes
    node, stop, _ = parse_lone_expression(ended(lexemes))
    if node is None or stop < len(lexemes) or excess(node, lexemes, 0):
        return None
    return cast("Expression", node)
