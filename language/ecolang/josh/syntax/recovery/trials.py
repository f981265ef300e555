"""Tries small repairs on a clause that does not parse, to find the one that explains it."""

from collections.abc import Iterable
from typing import NamedTuple

from ecolang.core.diagnostics import Safety
from ecolang.josh.syntax.grammar.automaton import Automaton
from ecolang.josh.syntax.grammar.driver import advance, begin
from ecolang.josh.syntax.grammar.lookahead import line_start
from ecolang.josh.syntax.problems import Problem, rewrite
from ecolang.josh.syntax.scanner import END, Lexeme, scan

# A trial covers this many lexemes on each side of the failure, which keeps long clauses linear.
_REACH = 300


class Repair(NamedTuple):
    """Puts `text` in the place of the lexemes from `first` up to `past`."""

    first: int
    past: int
    text: str
    problem: Problem
    """What was wrong, if this repair works."""


class Broken:
    """The lexemes of a clause, ending in END marks, and the first of them that does not fit."""

    def __init__(self, lexemes: list[Lexeme]) -> None:
        self.lexemes = lexemes
        self.count = next(i for i, lexeme in enumerate(lexemes) if lexeme.kind == END)
        self.failure = advance(begin(), lexemes, 0, self.count)
        self._horizon = min(self.count + 1, self.failure + _REACH)
        self._stacks: dict[int, list[int]] = {}

    def recent(self, count: int) -> range:
        """The failure and a few indexes before it, the latest first."""
        latest = min(self.failure, self.count - 1)
        return range(latest, max(0, latest - count), -1)

    def before(self, index: int) -> Automaton:
        """The parse of all that precedes a lexeme at or before the failure."""
        if index not in self._stacks:
            known = max((known for known in self._stacks if known < index), default=0)
            parse = Automaton(self._stacks[known].copy()) if known else begin()
            advance(parse, self.lexemes, known, index)
            self._stacks[index] = parse.states
        return Automaton(self._stacks[index].copy())

    def repaired(self, first: int, past: int, text: str) -> list[Lexeme]:
        old = self.lexemes[first]
        new = [
            Lexeme(lexeme.kind, lexeme.text, old.start, old.end if past > first else old.start)
            for lexeme in scan(text).lexemes
        ]
        if new and past > first:
            new[0] = new[0]._replace(indent=old.indent)
        return self.lexemes[:first] + new + self.lexemes[past:]

    def progress(self, first: int, past: int, text: str) -> int:
        """The index of the first lexeme that does not fit after a repair."""
        # What a word is can depend on what follows it, so the trial begins a line early.
        origin = min(first, self.failure)
        origin = line_start(self.lexemes, max(0, origin - 3), max(0, origin - _REACH // 4))
        lexemes = self.repaired(first, past, text)
        growth = len(lexemes) - len(self.lexemes)
        return advance(self.before(origin), lexemes, origin, self._horizon + growth) - growth

    def works(self, first: int, past: int, text: str) -> bool:
        return self.progress(first, past, text) == self._horizon

    def best(self, repairs: Iterable[Repair]) -> tuple[Repair | None, int]:
        """The first repair that works or else the one that gets furthest, and how far that is."""
        best, furthest = None, self.failure
        for repair in repairs:
            reached = self.progress(*repair[:3])
            if reached == self._horizon:
                return repair, self.count + 1
            if reached > furthest:
                best, furthest = repair, reached
        return best, furthest

    def replacing(
        self, first: int, past: int, text: str, message: str, safety: Safety, advice: str = ""
    ) -> Repair:
        start, end = self.lexemes[first].start, self.lexemes[past - 1].end
        takes_space = not text and first > 0 and not self.lexemes[first].begins_line
        mends = rewrite(self.lexemes[first - 1].end if takes_space else start, end, text, safety)
        return Repair(first, past, text, Problem(start, end, message, advice, mends))

    def adding_after(self, index: int, text: str, message: str, safety: Safety | None) -> Repair:
        _, _, start, end, _ = self.lexemes[index]
        mends = rewrite(end, end, text, safety) if safety else ()
        return Repair(index + 1, index + 1, text, Problem(start, end, message, mends=mends))

    def adding_before(self, index: int, text: str, message: str, safety: Safety | None) -> Repair:
        _, _, start, end, _ = self.lexemes[index]
        mends = rewrite(start, start, text, safety) if safety else ()
        return Repair(index, index, text, Problem(start, end, message, mends=mends))
