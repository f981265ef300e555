"""Decides which terminal of the grammar a word is.

A word is a keyword only where that keyword fits the parse so far and what follows agrees. Anywhere
else it is a name, so models are free to use `count`, `normal` or `year` as they like.
"""

from collections.abc import Callable
from itertools import pairwise

from ecolang.core.suggest import nearest
from ecolang.josh.builtins.distributions import DISTRIBUTIONS, Family
from ecolang.josh.builtins.functions import FUNCTION_NAMES
from ecolang.josh.syntax.clauses import KINDS, SECTION_KINDS, STANZA_KINDS
from ecolang.josh.syntax.grammar.automaton import Automaton
from ecolang.josh.syntax.grammar.lookahead import (
    AFTER_HEAD,
    CLAUSE_WORDS,
    HEAD_KINDS,
    LINKING_WORDS,
    NEVER_NAMES,
    begins_head,
    begins_operand,
    is_assigned,
    is_plain_word,
    past_brackets,
    path_end,
    rest_of_expression,
)
from ecolang.josh.syntax.scanner import WORD, Lexeme
from ecolang.josh.units.known import YEAR_NAMES

Guard = Callable[[list[Lexeme], int, Automaton], bool]
"""Given the index of the lexeme after the word."""


def _always(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    return True


def _before(*texts: str) -> Guard:
    return lambda lexemes, after, parse: lexemes[after].text in texts


def _before_phrase(*texts: str) -> Guard:
    return lambda lexemes, after, parse: (
        tuple(lexeme.text for lexeme in lexemes[after : after + len(texts)]) == texts
    )


def _before_operand(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    return begins_operand(lexemes, after)


def _before_signed_operand(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    return lexemes[after].kind == "-" or begins_operand(lexemes, after)


def _before_unsigned_operand(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    return lexemes[after].kind not in ("-", "+") and begins_operand(lexemes, after)


def _before_parameters(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    """In `a ~= beta with 1 tolerance` and `from gamma with replacement`, the word is a name."""
    if lexemes[after].text != "with" or lexemes[after + 1].text == "replacement":
        return False
    return lexemes[after + 2].text == "of" or not any(
        text in ("tolerance", "tollerance") for text in rest_of_expression(lexemes, after)
    )


def _before_name(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    return is_plain_word(lexemes, after) or not parse.fits("NAME")


def _before_bounds(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    return lexemes[after].text == "from" or begins_operand(lexemes, after) or not parse.fits("NAME")


def _before_branch(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    return lexemes[after].kind == "(" and lexemes[past_brackets(lexemes, after)].kind == "{"


def _not_a_scope(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    """In `external rain at prior.lag`, the word `prior` begins the step."""
    return lexemes[after].kind != "." or not parse.expects("NAME")


def _else_is_spare(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    """In `a if config site.wet else b`, the conditional needs the only `else`."""
    if not parse.fits("else"):
        return True
    later = (text for text in rest_of_expression(lexemes, after) if text in ("if", "else"))
    return next(later, "") == "else"


def _cannot_follow_a_name(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    trial = Automaton(parse.states.copy())
    return not (trial.feed("NAME") and trial.fits(terminal_at(lexemes, after, trial)))


def _before_axis(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    """In `normal with mean of first std of external spread`, the word `first` is a name."""
    is_phrase = is_plain_word(lexemes, after) and lexemes[after + 1].text == "of"
    return is_phrase and _cannot_follow_a_name(lexemes, after, parse)


def _is_alias_of_year(lexemes: list[Lexeme], after: int, parse: Automaton) -> bool:
    """A model may call years anything, so after `at` this is any word that cannot be the step."""
    word, following = lexemes[after - 1], lexemes[after]
    if word.text in LINKING_WORDS or not _before_unsigned_operand(lexemes, after, parse):
        return False
    if following.kind == "(":
        is_call = word.end == following.start or word.text in FUNCTION_NAMES
        return word.text in YEAR_NAMES or not is_call
    if begins_head(lexemes, after) and lexemes[path_end(lexemes, after) + 1].text == "if":
        return False
    return _cannot_follow_a_name(lexemes, after, parse)


def _family_terminal(family: Family) -> str:
    return "_".join(["family", *(parameter.word for parameter in family.parameters)]).upper()


_UNGUARDED = (
    *LINKING_WORDS, *CLAUSE_WORDS, *SECTION_KINDS, "false", "latitude", "longitude", "mean", "n",
    "p", "phase", "replacement", "std", "tolerance", "true",
)  # fmt: skip

READINGS: dict[str, tuple[tuple[str, Guard], ...]] = {
    **{word: ((word, _always),) for word in _UNGUARDED},
    **dict.fromkeys(STANZA_KINDS, (("STANZA_KIND", _always),)),
    **{word: ((word, _before_operand),) for word in ("create", "force", "index", "sample")},
    **{word: ((word, _before_axis),) for word in ("first", "last")},
    **{word: ((word, _before_signed_operand),) for word in ("limit", "map")},
    **{
        name: ((_family_terminal(family), _before_parameters),)
        for name, family in DISTRIBUTIONS.items()
        if not family.has_bounds
    },
    **dict.fromkeys(("as", "AS"), (("FORCE_AS", _always), ("as", _always))),
    "config": (("config", _before_name),),
    "discrete": (("discrete", _before("uniform")),),
    "else": (("DEFAULT_ELSE", _else_is_spare), ("else", _always)),
    "external": (("STANZA_KIND", _always), ("external", _before_name)),
    "from": (("MAP_FROM", _before("[")), ("from", _always), ("MAP_FROM", _always)),
    "if": (("IF_STATEMENT", _before_branch), ("if", _always), ("IF_STATEMENT", _always)),
    "length": (("length", _before_phrase("of", "external")),),
    "not": (("not", _before_unsigned_operand),),
    "prior": (("prior", _not_a_scope),),
    "time": (("AXIS_TIME", _always), ("time", _before_operand)),
    "tollerance": (("tolerance", _always),),
    "uniform": (("uniform", _before_bounds),),
    "unit": (("STANZA_KIND", _always), ("AXIS_UNIT", _before_phrase("of", "external"))),
    "year": (("AXIS_YEAR", _always), ("year", _before_operand)),
    "with": (("WITH_REPLACEMENT", _before("replacement")), ("with", _always)),
}
"""The terminals that a word may be, in the order in which they are tried."""


def terminal_at(lexemes: list[Lexeme], index: int, parse: Automaton) -> str:
    lexeme = lexemes[index]
    text = lexeme.text
    if parse.expects("HEAD") and lexeme.kind in HEAD_KINDS:
        is_keyword = text in CLAUSE_WORDS and lexemes[index + 1].kind not in AFTER_HEAD
        return text if is_keyword else "HEAD"
    if lexeme.kind != WORD:
        return lexeme.kind
    if parse.expects("WORD"):
        return "WORD" if text not in NEVER_NAMES or _is_given_as_name(lexemes, index) else text
    if (
        lexemes[index + 1].kind in (".", "=")
        and text not in NEVER_NAMES
        and is_assigned(lexemes, index)
        and parse.fits("TARGET")
    ):
        return "TARGET"
    for terminal, guard in READINGS.get(text, ()):
        if parse.fits(terminal) and guard(lexemes, index + 1, parse):
            return terminal
    if parse.expects("AXIS_YEAR"):
        return "AXIS_YEAR"
    if parse.expects("year") and _is_alias_of_year(lexemes, index + 1, parse):
        return "year"
    return text if text in NEVER_NAMES else _name_terminal(lexemes, index, parse)


def _is_given_as_name(lexemes: list[Lexeme], index: int) -> bool:
    """Whether a word such as `return` is plainly a name, for the checker to object to."""
    previous = lexemes[index - 1]
    if previous.text == "const":
        return lexemes[index + 1].kind == "="
    if previous.kind == ".":
        return previous.end == lexemes[index].start
    return previous.text in STANZA_KINDS and not lexemes[index].begins_line


def _name_terminal(lexemes: list[Lexeme], index: int, parse: Automaton) -> str:
    if lexemes[index].text in LINKING_WORDS:
        return "NAME"
    if parse.fits("SPECIES") and not _count_continues(lexemes, index + 1):
        return "SPECIES"
    trailer = "METHOD" if lexemes[index - 1].kind == "]" else "UNIT"
    return trailer if parse.fits(trailer) and _may_trail(lexemes, index) else "NAME"


def _count_continues(lexemes: list[Lexeme], after: int) -> bool:
    """Whether the word before is part of how many to create, and so not yet the species."""
    if lexemes[after].kind in (".", "(", "["):
        return True
    if is_plain_word(lexemes, after) and not lexemes[after].begins_line:
        return True
    spoken_for = 0  # Each parameter of a distribution has an `of` of its own.
    for previous, text in pairwise(["", *rest_of_expression(lexemes, after)]):
        if text == "create":
            break
        if text == "with" and previous in DISTRIBUTIONS:
            spoken_for += len(DISTRIBUTIONS[previous].parameters)
        spoken_for -= text == "of"
        if spoken_for < 0:
            return True
    return lexemes[after].begins_line and is_plain_word(lexemes, after) and _is_last(lexemes, after)


def _is_last(lexemes: list[Lexeme], index: int) -> bool:
    return lexemes[index + 1].kind not in AFTER_HEAD and lexemes[index].text[0].isupper()


def _may_trail(lexemes: list[Lexeme], index: int) -> bool:
    """Whether a word can be the unit or method of what precedes it, not a slip that follows."""
    word = lexemes[index]
    if word.text in ("start", "end") or lexemes[index + 1].kind == ".":
        return False
    if not word.begins_line:
        return True
    return word.text not in KINDS and nearest(word.text, ("const", "return")) is None
