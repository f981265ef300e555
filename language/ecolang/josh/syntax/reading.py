"""Reads one piece of a file into clauses, and decides where to go on after a slip."""

from typing import NamedTuple

from ecolang.josh.syntax.bounds import excess, too_deep
from ecolang.josh.syntax.clauses import KINDS
from ecolang.josh.syntax.grammar.driver import parse_clause
from ecolang.josh.syntax.grammar.lookahead import (
    CLOSERS,
    LINKING_WORDS,
    OPENERS,
    begins_clause,
    begins_event_head,
    begins_structure,
    line_start,
)
from ecolang.josh.syntax.nodes import Handler, Node
from ecolang.josh.syntax.problems import Problem
from ecolang.josh.syntax.recovery.salvage import salvage
from ecolang.josh.syntax.scanner import END, WORD, Lexeme, ended, scan

_CONTINUATIONS = LINKING_WORDS | {*"+-*/^|<>:.,{[", "<=", ">=", "==", "!=", "~="}
_SURE_KINDS = KINDS - {"external"}  # That word also begins a value.


class Clause(NamedTuple):
    start: int
    """Where it lies in its piece. The offsets of its node count from here."""
    text: str
    node: Node
    problems: tuple[Problem, ...] = ()
    doubtful: bool = False
    """A slip in it may hide the definition of a name."""


class Piece(NamedTuple):
    text: str
    indent: int
    clauses: tuple[Clause, ...]
    comments: tuple[tuple[int, int], ...]
    problems: tuple[Problem, ...]
    closes: int = 0
    """How many brackets it closes that it did not open."""
    opens: int = 0
    """How many it leaves open."""


def read_piece(text: str) -> Piece:
    found = scan(text)
    lexemes = ended(found.lexemes)
    clauses: list[Clause] = []
    index = indent = 0
    while lexemes[index].kind != END:
        if lexemes[index].begins_line:
            indent = lexemes[index].indent
        if lexemes[index].kind == ";":
            index += 1
            continue
        clause, index = _read_clause(text, lexemes, index, indent)
        clauses.append(clause)
    unpaired = _unpaired(lexemes) if any(clause.problems for clause in clauses) else (0, 0)
    comments, problems = tuple(found.comments), tuple(found.problems)
    return Piece(text, lexemes[0].indent, tuple(clauses), comments, problems, *unpaired)


def _unpaired(lexemes: list[Lexeme]) -> tuple[int, int]:
    depth = lowest = 0
    for lexeme in lexemes:
        depth += (lexeme.kind in CLOSERS) - (lexeme.kind in OPENERS)
        lowest = min(lowest, depth)
    return -lowest, depth - lowest


def _read_clause(text: str, lexemes: list[Lexeme], first: int, indent: int) -> tuple[Clause, int]:
    """The clause at `first`, whole or salvaged, and the index past it."""
    node, stop, overflowed = parse_clause(lexemes, first)
    failure, start = stop, lexemes[first].start
    if node is None and not overflowed:
        node, stop = _whole_before_slip(lexemes, first, failure, indent)
    if node is None:
        stop = _resumption(lexemes, first, failure, indent)
    own = lexemes[first:stop]
    written = text[start : own[-1].end]
    if overflowed:
        known: Problem | None = too_deep(lexemes[failure].start, lexemes[failure].end)
    else:
        known = excess(node, own, start) if isinstance(node, Handler) else None
    if node is not None and known is None:
        return Clause(start, written, node), stop
    return Clause(start, written, *salvage(text, ended(own), known)), stop


def _whole_before_slip(
    lexemes: list[Lexeme], first: int, failure: int, indent: int
) -> tuple[Node | None, int]:
    """The clause as it stood before the line of the slip, if that line is no part of it."""
    line = line_start(lexemes, failure - (lexemes[failure].kind == END), first)
    if line == first:
        return None, failure
    node, stop, _ = parse_clause(ended(lexemes[first:line]), 0)
    if isinstance(node, Handler) and not _stands_alone(lexemes, line, indent):
        return None, failure
    return node, first + stop


def _stands_alone(lexemes: list[Lexeme], line: int, indent: int) -> bool:
    if lexemes[line].text in _SURE_KINDS or begins_event_head(lexemes, line + 1):
        return True
    if lexemes[line].indent > indent:
        return False
    return lexemes[line].text not in _CONTINUATIONS or begins_clause(lexemes, line + 1)


def _resumption(lexemes: list[Lexeme], first: int, failure: int, indent: int) -> int:
    """Where the next clause most likely begins."""
    braces, index = 0, first + 1
    for index in range(first + 1, len(lexemes)):
        lexeme, previous = lexemes[index], lexemes[index - 1]
        braces += (previous.kind == "{") - (previous.kind == "}")
        if lexeme.kind == END:
            break
        if index < failure or lexeme.kind != WORD:
            continue
        if lexeme.begins_line:
            outdented = lexeme.indent <= indent and lexeme.text not in LINKING_WORDS
            if begins_structure(lexemes, index) or (outdented and braces <= 0):
                break
        elif index > first + 3 and previous.kind != "." and _begins_surely(lexemes, index, braces):
            break
    return index


def _begins_surely(lexemes: list[Lexeme], index: int, braces: int) -> bool:
    return begins_structure(lexemes, index) or (braces <= 0 and begins_event_head(lexemes, index))
