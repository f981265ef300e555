"""Reads one clause with Lark: a simple statement, or the head of a compound one.

Clauses are the unit of recovery and of reuse. None is the beginning of another, so reading stops
as soon as one is whole.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedToken, v_args

from ecolang.braces import nodes
from ecolang.braces.lexer import MISSING, NAME, NUMBER, STRING, Lexeme, Lexicon
from ecolang.braces.nodes import Name, Node
from ecolang.core.grammar import load_grammar

_DECLARED = (NAME, NUMBER, STRING, MISSING)


class Read(NamedTuple):
    node: Node
    length: int
    """How many lexemes it took."""


class Stuck(NamedTuple):
    at: int
    expected: frozenset[str]


def start_of(part: Token | Node) -> int:
    return part.start if isinstance(part, Node) else part.start_pos or 0


def end_of(part: Token | Node) -> int:
    return part.end if isinstance(part, Node) else part.end_pos or 0


def name_of(token: Token) -> Name:
    return Name(start_of(token), end_of(token), token.value)


def extent(parts: Sequence[Token | Node]) -> tuple[int, int]:
    return start_of(parts[0]), end_of(parts[-1])


def nodes_in(parts: Sequence[Any]) -> tuple[Any, ...]:
    """The parts of a rule without its punctuation."""
    return tuple([part for part in parts if isinstance(part, Node)])


def opened_by(brace: Token) -> nodes.Block:
    return nodes.Block(start_of(brace), end_of(brace), ())


@v_args(inline=True)
class Builder(Transformer[Token, Node]):
    """Makes the nodes of the rules that every grammar has."""

    def name(self, token: Token) -> Node:
        return name_of(token)

    def number(self, token: Token) -> Node:
        return nodes.Number(start_of(token), end_of(token), token.value)

    def quoted(self, token: Token) -> Node:
        return nodes.Quoted(start_of(token), end_of(token), self._unescaped(token.value[1:-1]))

    def missing(self, token: Token) -> Node:
        return nodes.Missing(start_of(token), end_of(token))

    def group(self, *parts: Any) -> Node:
        return nodes.Group(*extent(parts), parts[1])

    def unary(self, operator: Token, operand: Node) -> Node:
        return nodes.Unary(start_of(operator), operand.end, operator.value, operand)

    def chain(self, *parts: Any) -> Node:
        return nodes.Chain(*extent(parts), parts[::2], tuple(map(name_of, parts[1::2])))

    def member(self, owner: Node, _: Token, name: Name) -> Node:
        return nodes.Member(owner.start, name.end, owner, name)

    def call(self, *parts: Any) -> Node:
        return nodes.Call(*extent(parts), parts[0], nodes_in(parts[1:]))

    def evaluate(self, expression: Node, semicolon: Token) -> Node:
        return nodes.Evaluate(expression.start, end_of(semicolon), expression)

    def empty(self, semicolon: Token) -> Node:
        return nodes.Empty(start_of(semicolon), end_of(semicolon))

    def block(self, brace: Token) -> Node:
        return opened_by(brace)

    def branch(self, *parts: Any) -> Node:
        return nodes.Branch(*extent(parts), parts[2], self.empty(parts[-1]))

    def while_loop(self, *parts: Any) -> Node:
        return nodes.While(*extent(parts), parts[2], self.empty(parts[-1]))

    def _unescaped(self, text: str) -> str:
        return text


@dataclass(frozen=True)
class Dialect:
    """All that the parser needs to know of a language."""

    lexicon: Lexicon
    grammar: tuple[str, str]
    """A module's file, and the name of the grammar that lies beside it."""
    builder: Builder
    rules: Mapping[str, str]
    """The grammar's start rules, that of a file first, each with what it reads in plain words."""
    else_word: str
    then_word: str | None
    rank: Callable[[Node], int | None]
    """How deep a definition belongs, from 0. One that is too shallow shows a missing `}`."""
    value_words: tuple[str, ...]
    """Keywords that are values, so that a minus after one subtracts."""
    declaring_words: tuple[str, ...]
    """Keywords after which a name is set apart from its `(`."""
    openers: Mapping[str, str]
    """The lexemes that people leave off the start of a clause, each in plain words."""
    mistaken: Mapping[str, str]
    """Words and signs that do not fit, with what may have been meant."""
    advice: Mapping[str, str]
    """Help for a faulty clause, by its rule, by the lexeme at fault, or else by its first."""
    lacking: Mapping[str, tuple[str, str]]
    """What people bring from other languages, each with a message and the way out."""

    @cached_property
    def _lark(self) -> Lark:
        return load_grammar(
            *self.grammar,
            start=list(self.rules),
            lexer="basic",
            keep_all_tokens=True,
            maybe_placeholders=False,
            transformer=self.builder,
        )

    @cached_property
    def _terminals(self) -> dict[str, str]:
        written = {terminal.pattern.value: terminal.name for terminal in self._lark.terminals}
        return written | {kind: kind for kind in _DECLARED}

    def read(self, rule: str, lexemes: Sequence[Lexeme]) -> Read | Stuck:
        """The clause with which `lexemes` begin."""
        parser: Any = self._lark.parse_interactive("", start=rule)
        terminals = self._terminals
        count = 0
        for kind, text, start, end, _ in lexemes:
            value = text if kind in _DECLARED else kind
            try:
                parser.feed_token(Token(terminals.get(kind, "STRAY"), value, start, end_pos=end))
            except UnexpectedToken:
                break
            count += 1
            if "$END" in parser.choices():
                return Read(parser.feed_token(Token("$END", "")), count)
        choices = parser.choices()
        return Stuck(count, frozenset(kind for kind, name in terminals.items() if name in choices))
