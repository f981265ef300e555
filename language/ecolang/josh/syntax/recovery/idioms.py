"""Whole phrases that come naturally, but that Josh writes in another way."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Safety
from ecolang.core.suggest import nearest
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.syntax.grammar.lookahead import past_brackets, path_end
from ecolang.josh.syntax.problems import Mend, Problem, rewrite, shown
from ecolang.josh.syntax.recovery.slips import comma_in_number, meant_keyword
from ecolang.josh.syntax.recovery.trials import Broken
from ecolang.josh.syntax.scanner import NUMBER, STRING, WORD, Lexeme

_OTHER_NAMES = {"gaussian": "normal", "bernoulli": "binomial"}
_CORNERS = ("low", "high", "start", "end", "top_left", "bottom_right")
_LONGEST_PARAMETER = 24


def idiom(broken: Broken) -> Problem | None:
    """The problem to report, if the parse stopped in one of these phrases."""
    return (
        _unknown_distribution(broken)
        or _unknown_parameter(broken)
        or _misplaced_not(broken)
        or _unlabelled_corner(broken)
        or _list(broken)
    )


def _unknown_distribution(broken: Broken) -> Problem | None:
    """`weibull with shape of 2`."""
    name, link, parameter, of = broken.lexemes[broken.failure - 1 : broken.failure + 3]
    is_phrase = (name.kind, link.text, parameter.kind, of.text) == (WORD, "with", WORD, "of")
    if not is_phrase or name.text in DISTRIBUTIONS:
        return None
    if not broken.before(broken.failure - 1).fits("uniform"):
        return None
    meant = _OTHER_NAMES.get(name.text.lower()) or nearest(name.text, DISTRIBUTIONS)
    mends = rewrite(name.start, name.end, meant, Safety.UNSAFE) if meant else ()
    message = f"there is no distribution named {shown(name.text)}"
    advice = "the distributions are " + ", ".join(f"`{each}`" for each in DISTRIBUTIONS)
    return Problem(name.start, name.end, message, advice, mends)


def _unknown_parameter(broken: Broken) -> Problem | None:
    """`gamma with shape of 2`. There is no fix, since the number must change with the word."""
    lexemes, failure = broken.lexemes, broken.failure
    index = failure - (lexemes[failure].text == "of")
    word = lexemes[index]
    if word.kind != WORD or lexemes[index + 1].text != "of":
        return None
    for first in range(index - 2, max(0, index - _LONGEST_PARAMETER), -1):
        family = DISTRIBUTIONS.get(lexemes[first].text)
        if family and lexemes[first + 1].text == "with":
            words = [parameter.word for parameter in family.parameters]
            is_slip = word.text in words or meant_keyword(word, words)
            if is_slip or lexemes[index - 1].text == "of":
                return None
            message = f"`{family.name}` has no parameter named {shown(word.text)}"
            return Problem(word.start, word.end, message, f"this form reads `{family.label}`")
    return None


def _misplaced_not(broken: Broken) -> Problem | None:
    """`a == not b`, where `not` is taken for a name."""
    word = broken.lexemes[broken.failure - 1]
    if word.text != "not" or not broken.works(broken.failure - 1, broken.failure, ""):
        return None
    advice = "put it in brackets with its condition, as in `(not alive)`"
    return Problem(word.start, word.end, "`not` cannot stand here", advice)


def _unlabelled_corner(broken: Broken) -> Problem | None:
    """`grid.low = 0 m, 0 m`."""
    lexemes, comma = broken.lexemes, broken.failure
    head = [lexeme.text for lexeme in lexemes[: path_end(lexemes, 0)]]
    if len(head) != 3 or head[0] != "grid" or head[2] not in _CORNERS:
        return None
    if lexemes[comma].kind != "," or comma_in_number(lexemes, comma):
        return None
    if any(lexeme.text in ("latitude", "longitude") for lexeme in lexemes):
        return None
    value = lexemes[len(head) + 1 : broken.count]
    start, end = value[0].start, value[-1].end
    parts = lexemes[len(head) + 1 : comma], lexemes[comma + 1 : broken.count]
    mends: tuple[Mend, ...] = ()
    advice = "write it as in `0 m latitude, 0 m longitude`"
    if all(part and all(each.kind in (NUMBER, WORD, "-") for each in part) for part in parts):
        first, second = map(_written, parts)
        advice = f"write `{first} latitude, {second} longitude`, or the other way round"
        for one, other in (("latitude", "longitude"), ("longitude", "latitude")):
            mends += rewrite(start, end, f"{first} {one}, {second} {other}", Safety.UNSAFE)
    message = "a position must say which part is north-south and which is east-west"
    return Problem(start, end, message, advice, mends)


def _list(broken: Broken) -> Problem | None:
    """`["oak", "pine"]`, where a value should begin."""
    lexemes, first = broken.lexemes, broken.failure
    if lexemes[first].kind == ",":  # In `sample [1, 2]` the bracket seems to filter `sample`.
        first = next((i for i in range(first, 0, -1) if lexemes[i].kind == "["), 0)
        if lexemes[first - 1].text != "sample":
            return None
    past = past_brackets(lexemes, first)
    if lexemes[first].kind != "[" or lexemes[past - 1].kind != "]":
        return None
    members = [_written(member) for member in _split(lexemes[first + 1 : past - 1])]
    if len(members) < 2 or not all(members) or not broken.works(first, past, "(1)"):
        return None
    start, end, joined = lexemes[first].start, lexemes[past - 1].end, f"({' | '.join(members)})"
    advice = f"join values with `|`, as in {shown(joined)}"
    mends = rewrite(start, end, joined, Safety.UNSAFE)
    if lexemes[first + 1].kind == STRING and lexemes[first - 1].text not in ("sample", "from"):
        advice = 'to pick one of several texts, write `sample ("a" | "b")`; '
        advice += 'to test for one, write `x == "a" or x == "b"`'
        mends = ()
    return Problem(start, end, "Josh has no lists in square brackets", advice, mends)


def _split(lexemes: list[Lexeme]) -> Iterator[list[Lexeme]]:
    """The runs of lexemes between the commas that are outside brackets."""
    run: list[Lexeme] = []
    depth = 0
    for lexeme in lexemes:
        depth += (lexeme.kind in ("(", "[")) - (lexeme.kind in (")", "]"))
        if lexeme.kind == "," and depth == 0:
            yield run
            run = []
        else:
            run.append(lexeme)
    yield run


def _written(lexemes: list[Lexeme]) -> str:
    """The lexemes on one line, with a space wherever the source has a gap."""
    return "".join(
        " " * (index > 0 and lexemes[index - 1].end < lexeme.start) + lexeme.text
        for index, lexeme in enumerate(lexemes)
    )
