"""Runs the grammar over lexemes, one clause or expression at a time."""

from typing import NamedTuple

from ecolang.core import limits
from ecolang.josh.syntax.grammar.automaton import Automaton, tables
from ecolang.josh.syntax.grammar.builders import Quoted
from ecolang.josh.syntax.grammar.lookahead import AFTER_HEAD, CLAUSE_WORDS, begins_clause
from ecolang.josh.syntax.grammar.terminals import terminal_at
from ecolang.josh.syntax.nodes import Node, Word
from ecolang.josh.syntax.scanner import END, STRING, Lexeme

# No level of nesting holds as many states as this allows for.
_DEEPEST_STACK = 40 * limits.NESTING


class Outcome(NamedTuple):
    node: Node | None
    stop: int
    """The index past the node or, if there is none, that of the lexeme that does not fit."""
    too_deep: bool = False


def begin(rule: str = "clause", *, building: bool = False) -> Automaton:
    return Automaton([tables().starts[rule]], [] if building else None)


def parse_clause(lexemes: list[Lexeme], first: int) -> Outcome:
    """The clause that begins at `first`. Its offsets count from its own start."""
    return _parse(begin(building=True), lexemes, first, lexemes[first].start)


def parse_lone_expression(lexemes: list[Lexeme]) -> Outcome:
    return _parse(begin("expression", building=True), lexemes, 0, 0)


def _parse(parse: Automaton, lexemes: list[Lexeme], index: int, base: int) -> Outcome:
    while not ends_here(parse, lexemes, index):
        kind, text, start, end, _ = lexemes[index]
        if kind == STRING:
            word: Word = Quoted(start - base, end - base, text[1:-1])
        else:
            word = Word(start - base, end - base, text)
        if not parse.feed(terminal_at(lexemes, index, parse), word):
            return Outcome(None, index)
        if len(parse.states) > _DEEPEST_STACK:
            return Outcome(None, index, too_deep=True)
        index += 1
    parse.feed(END)
    assert parse.values is not None
    return Outcome(parse.values[0], index)


def ends_here(parse: Automaton, lexemes: list[Lexeme], index: int) -> bool:
    """A clause ends where it is whole and the next one begins."""
    kind, text, _, _, _ = lexemes[index]
    if kind in (END, ";"):
        return parse.fits(END)
    return (
        (lexemes[index + 1].kind in AFTER_HEAD or text in CLAUSE_WORDS)
        and lexemes[index - 1].kind != "."
        and begins_clause(lexemes, index)
        and parse.fits(END)
    )


def advance(parse: Automaton, lexemes: list[Lexeme], index: int, limit: int) -> int:
    """Feeds lexemes up to `limit`. Gives the index of one that does not fit, or else `limit`."""
    while index < limit and not ends_here(parse, lexemes, index):
        if not parse.feed(terminal_at(lexemes, index, parse)):
            return index
        index += 1
    return limit
