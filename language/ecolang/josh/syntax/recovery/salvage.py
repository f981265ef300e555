"""Makes what it can of a clause with a slip in it, and says what the slip is."""

from typing import NamedTuple

from ecolang.josh.syntax.clauses import EVENTS, Junk
from ecolang.josh.syntax.grammar.lookahead import (
    HEAD_KINDS,
    begins_event_head,
    begins_head,
    path_end,
)
from ecolang.josh.syntax.nodes import Handler, Node, Word
from ecolang.josh.syntax.problems import Problem, shown
from ecolang.josh.syntax.recovery.expectations import stray
from ecolang.josh.syntax.recovery.headings import salvage_heading
from ecolang.josh.syntax.recovery.repairs import problems_of
from ecolang.josh.syntax.scanner import END, STRING, WORD, Lexeme

_STATEMENTS = ("const", "return", "if")
_MODIFIERS = ("elif", "else")


class Salvage(NamedTuple):
    node: Node
    problems: tuple[Problem, ...]
    doubtful: bool = False


def salvage(text: str, lexemes: list[Lexeme], known: Problem | None) -> Salvage:
    """`lexemes` are those of the clause alone, and `known` is its problem if that is plain."""
    if known:
        return Salvage(_bare_handler(lexemes, 0), (known,))
    if heading := salvage_heading(text, lexemes):
        node, problem, doubtful = heading
        return Salvage(node, (problem,), doubtful)
    first = lexemes[0]
    if path_end(lexemes, 0) == 1 and begins_event_head(lexemes, 1):
        return Salvage(_bare_handler(lexemes, 1), (stray(first),), first.kind == WORD)
    is_statement = first.text in _STATEMENTS + _MODIFIERS and not begins_head(lexemes, 0)
    if first.kind in HEAD_KINDS and not is_statement:
        return Salvage(_bare_handler(lexemes, 0), problems_of(lexemes), _hides_names(lexemes))
    junk = Junk(0, lexemes[-1].end - first.start)
    defines = any("=" in lexeme.text for lexeme in lexemes)
    return Salvage(junk, (_homeless(lexemes),), defines)


def _bare_handler(lexemes: list[Lexeme], first: int) -> Handler:
    base = lexemes[0].start

    def word(lexeme: Lexeme) -> Word:
        start, end, quote = lexeme.start - base, lexeme.end - base, lexeme.kind == STRING
        return Word(start + quote, end - quote, lexeme.text.strip('"'))

    head = tuple(map(word, lexemes[first : path_end(lexemes, first) : 2]))
    return Handler(0, lexemes[-1].end - base, head, ())


def _hides_names(lexemes: list[Lexeme]) -> bool:
    """Whether the head itself is garbled, or another seems to lie in the wreck."""
    past = path_end(lexemes, 0)
    is_half_typed = lexemes[past + (lexemes[past].kind == ".")].kind == END
    is_whole = lexemes[past].kind in ("=", ":") or lexemes[past - 1].text in EVENTS
    if not (is_half_typed or is_whole):
        return True
    return any(
        lexemes[index].kind == WORD
        and lexemes[index - 1].kind != "."
        and begins_event_head(lexemes, index)
        for index in range(past, len(lexemes))
    )


def _homeless(lexemes: list[Lexeme]) -> Problem:
    _, text, start, end, _ = first = lexemes[0]
    if text in _STATEMENTS:
        advice = "a body follows the `=` of a handler: `height.step = { … }`"
        return Problem(start, end, f"`{text}` can only be inside a body", advice)
    if text in ("=", ".", ":") and lexemes[1].kind != END:
        return Problem(start, end, f"the name of an attribute is missing before {shown(text)}")
    return stray(first)
