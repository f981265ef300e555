"""Makes what it can of a clause with a slip in it, and says what the slip is."""

from typing import NamedTuple

from ecolang.josh.syntax.lookahead import path_end
from ecolang.josh.syntax.nodes import Handler, Node, Word
from ecolang.josh.syntax.problems import Problem, shown
from ecolang.josh.syntax.scanner import Lexeme
from ecolang.josh.syntax.driver import parse_clause


class Salvage(NamedTuple):
    node: Node
    problems: tuple[Problem, ...]
    doubtful: bool = False


def salvage(text: str, lexemes: list[Lexeme], known: Problem | None) -> Salvage:
    base = lexemes[0].start
    head = tuple(
        Word(x.start - base, x.end - base, x.text) for x in lexemes[: path_end(lexemes, 0) : 2]
    )
    at = lexemes[min(parse_clause(lexemes, 0).stop, len(lexemes) - 5)]
    problem = known or Problem(at.start, at.end, f"{shown(at.text)} does not belong here")
    return Salvage(Handler(0, lexemes[-1].end - base, head, ()), (problem,))
