"""Steps through a file clause by clause, reusing what was read and mending what is faulty."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from ecolang.braces.clauses import Dialect, Read, Stuck
from ecolang.braces.lexer import END, STRING, Lexed, Lexeme
from ecolang.braces.nodes import (
    Block,
    Broken,
    Chain,
    Name,
    Node,
    Quoted,
    moved,
)
from ecolang.braces.repair import Repairer
from ecolang.braces.trees import children, walk
from ecolang.core import limits
from ecolang.core.diagnostics import Code, Diagnostic
from ecolang.core.memo import Memo
from ecolang.core.source import Source

MOST_ERRORS = 200
TOO_DEEP = f"this is nested more than {limits.NESTING} deep: split it into smaller steps"
_WORD = re.compile(r"\w+")
_START = attrgetter("start")


@dataclass
class Parsed:
    source: Source
    lexed: Lexed
    tree: Block
    diagnostics: list[Diagnostic] = field(default_factory=list)
    damage: list[tuple[int, int]] = field(default_factory=list)
    """The clauses whose meaning is a guess, in order."""
    doubtful: set[str] = field(default_factory=set)
    """The words that were lost from those, any of which they may have been meant to define."""
    levels: dict[int, int] = field(default_factory=dict)
    """The depth of indentation of each clause, `else` and `}`, by its offset."""
    whole: bool = True
    """Whether the file was read to its end."""

    def is_damaged(self, offset: int) -> bool:
        index = bisect_right(self.damage, offset, key=lambda extent: extent[0])
        return index > 0 and offset <= self.damage[index - 1][1]


class LimitError(Exception):
    """Reading on would take too long, or make too deep a tree."""


class Cursor:
    def __init__(
        self, source: Source, dialect: Dialect, memo: Memo, lexed: Lexed, lexemes: list[Lexeme]
    ) -> None:
        self.source = source
        self.dialect = dialect
        self.memo = memo
        self.lexemes = list(lexemes)
        self.result = Parsed(source, lexed, Block(0, len(source.text), ()))
        self.flaws = sorted(it.span.start for it in lexed.diagnostics if it.code is Code.SYNTAX)
        self.at = 0

    def _clause(self, rule: str) -> Node:
        first, end = self.at, self._window_end()
        outcome = self._read(rule, end)
        if isinstance(outcome, Read):
            self.at += outcome.length
            clause, certain = outcome.node, True
        else:
            clause, certain = self._recover(rule, end, outcome)
        if self.at - first > limits.NESTING and _depth_of(clause) > limits.NESTING:
            self.at = first
            raise LimitError(TOO_DEEP)
        if not certain or (self.flaws and self._is_flawed(clause)):
            self.result.damage.append((self.lexemes[first].start, self.lexemes[self.at - 1].end))
            words = set(_WORD.findall(self.source.text, *self.result.damage[-1]))
            if rule == "statement" and not isinstance(clause, Broken):
                words -= {it.text for it in walk(clause, Node) if type(it) is Name}
            self.result.doubtful |= words
        return clause

    def _is_flawed(self, clause: Node) -> bool:
        return bisect_left(self.flaws, clause.start) != bisect_left(self.flaws, clause.end)

    def _window_end(self) -> int:
        """The index after the last lexeme that the next clause could take."""
        lexemes, index = self.lexemes, self.at
        semicolons = 3 if lexemes[index].text.lower() == "for" else 1
        while (kind := lexemes[index].kind) != END and kind != "}":
            index += 1
            semicolons -= kind == ";"
            if not semicolons or kind == "{" or kind == ":":
                break
        return index

    def _read(self, rule: str, end: int) -> Read | Stuck:
        """Reads the next clause, unless the same text has been read before."""
        first, last = self.lexemes[self.at], self.lexemes[max(end - 1, self.at)]
        key = (rule, first.kind, last.kind, self.source.text[first.start : last.end])
        start, outcome = self.memo.get(
            key, lambda: (first.start, self.dialect.read(rule, self.lexemes[self.at : end]))
        )
        if start == first.start or isinstance(outcome, Stuck):
            return outcome
        if outcome.length > limits.NESTING and _depth_of(outcome.node) > limits.NESTING:
            raise LimitError(TOO_DEEP)
        return Read(moved(outcome.node, first.start - start), outcome.length)

    def _recover(self, rule: str, end: int, stuck: Stuck) -> tuple[Node, bool]:
        """The likeliest reading of a faulty clause, and whether it is certain."""
        if self.lexemes[end - 1].kind in (";", ":"):
            end = self._rest_of_line(end)
        window = self.lexemes[self.at : end + 1]
        repair = Repairer(self.source, self.dialect, rule).repair(
            [*window, self.lexemes[-1]], stuck
        )
        self._report(repair.diagnostic)
        first, resume = self.at, bisect_left(self.lexemes, repair.resume, self.at, key=_START)
        if repair.node:
            self.at = max(resume, first + 1)
            return repair.node, repair.certain
        self.at = self._restart(rule, resume, end)
        last = self.lexemes[self.at - 1]
        body = Block(last.start, last.end, ()) if last.kind == "{" else None
        words = _words(self.lexemes[first : self.at])
        return Broken(self.lexemes[first].start, last.end, words, body), False

    def _rest_of_line(self, end: int) -> int:
        """Widens a window past a `;` or `:` that may itself be the slip."""
        line, limit = self.lexemes[end - 1].line, end + 100
        while end < limit and self.lexemes[end].line == line and self.lexemes[end].kind != "}":
            end += 1
            if self.lexemes[end - 1].kind == "{":
                break
        return end

    def _restart(self, rule: str, fault: int, end: int) -> int:
        """The first line from the fault on that begins a sound clause, or else the window's end."""
        for index in range(max(fault, self.at + 1), min(end, fault + 500)):
            lexeme, before = self.lexemes[index], self.lexemes[index - 1]
            fresh = lexeme.line != before.line and lexeme.kind not in ("{", "(")
            if fresh and isinstance(self.dialect.read(rule, self.lexemes[index:end]), Read):
                return index
        return max(end, self.at + 1)

    def _report(self, found: Diagnostic) -> None:
        if len(self.result.diagnostics) >= MOST_ERRORS:
            raise LimitError(f"there are over {MOST_ERRORS} syntax errors, so the rest is not read")
        self.result.diagnostics.append(found)


def _words(lexemes: Sequence[Lexeme]) -> tuple[Name, ...]:
    return tuple(
        Name(start, end, text) if kind != STRING else Quoted(start, end, text[1:-1])
        for kind, text, start, end, _ in lexemes
        if kind == STRING or text[:1].isalpha()
    )


def _depth_of(clause: Node) -> int:
    """How many forms lie inside one another. The clause, its leaves and its chains add none."""
    deepest, pending = 0, [(clause, -2)]
    while pending:
        node, depth = pending.pop()
        deepest = max(deepest, depth)
        depth += not isinstance(node, Chain)
        pending.extend((child, depth) for child in children(node, Node))
    return deepest
