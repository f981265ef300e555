"""Slips that can be told from the lexemes alone."""

import re
from collections import Counter
from collections.abc import Iterable

from ecolang.core.diagnostics import Safety
from ecolang.core.suggest import nearest
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.scanner import FOREIGN, NUMBER, WORD, Lexeme

_BORROWED = {
    **dict.fromkeys(("begin", "class", "def", "define"), "start"),
    **dict.fromkeys(("finish", "stop"), "end"),
    **dict.fromkeys(("let", "val", "var"), "const"),
    **dict.fromkeys(("elseif", "elsif"), "elif"),
    "cell": "patch",
    "include": "import",
    "sd": "std",
    "species": "organism",
    "when": "if",
}
"""Words from other languages, with the keyword that does their job."""

_HABITS = {
    "!": ("Josh writes `not` for `!`", "as in `not alive`, or `a != b`"),
    "?": ("Josh has no `? :`", "write `a if condition else b`"),
    "$": ("`$` has no meaning in Josh", "a `.` reads an attribute: `prior.height`"),
    "°": ("`°` has no meaning in Josh", "write the unit as a word, such as `degrees` or `C`"),
    "\\": ("`\\` has no meaning in Josh", "a handler can go on over lines with no mark"),
    **dict.fromkeys(
        ("for", "while"),
        ("Josh has no loops", "every handler already runs for each agent at each step"),
    ),
}


def meant_keyword(lexeme: Lexeme, keywords: Iterable[str]) -> str | None:
    """The keyword that a word is probably a slip for."""
    keywords = list(keywords)
    if lexeme.kind != WORD or lexeme.text in keywords:
        return None
    if _BORROWED.get(lexeme.text) in keywords:
        return _BORROWED[lexeme.text]
    mirrored = lexeme.text[::-1]  # Two letters are too few for `nearest` to judge.
    return (
        mirrored
        if mirrored in keywords and mirrored != lexeme.text
        else (nearest(lexeme.text, keywords))
    )


def wrong_keyword(lexeme: Lexeme, keyword: str) -> Problem:
    safety = Safety.SAFE if _is_surely(lexeme.text, keyword) else Safety.UNSAFE
    mends = rewrite(lexeme.start, lexeme.end, keyword, safety)
    return Problem(
        lexeme.start, lexeme.end, f"{shown(lexeme.text)} should be `{keyword}`", "", mends
    )


def _is_surely(word: str, keyword: str) -> bool:
    """Whether the word can only be a slip. `nor` and `loguniform` mean something of their own."""
    if _BORROWED.get(word) == keyword or sorted(word.lower()) == sorted(keyword):
        return True
    strangers = (Counter(word) - Counter(keyword)), (Counter(keyword) - Counter(word))
    return len(keyword) > 3 and all(letters.total() <= 1 for letters in strangers)


def unfinished_head(start: int, end: int, head: str) -> Problem:
    advice = "a handler reads like `height.step = prior.height + 1 m`"
    return Problem(start, end, f"{shown(head)} needs `=` and a value", advice)


def foreign(lexeme: Lexeme) -> Problem | None:
    """A character that Josh lacks, or a habit from another language."""
    kind, text, start, end, _ = lexeme
    if text in _HABITS:
        return Problem(start, end, *_HABITS[text])
    if kind != FOREIGN:
        return None
    if len(text) > 1 and text != "&&":
        mends = rewrite(start, end, f'"{text[1:-1]}"', Safety.SAFE, "Use double quotes")
        return Problem(start, end, "text goes in double quotes, not single ones", mends=mends)
    mends = rewrite(start, end, "", Safety.UNSAFE)
    return Problem(start, end, f"{shown(text)} has no meaning in Josh", mends=mends)


def unclosed_quote(lexeme: Lexeme) -> Problem:
    """The mend closes it before any comment, or after one word if code follows that."""
    inside = re.match(r".(?:\w+(?= *[)\]]| (?:if|else|and|or|as) )|[^#]*[^#\s])", lexeme.text)
    end = lexeme.start + (inside.end() if inside else 1)
    mends = rewrite(end, end, '"', Safety.UNSAFE) if inside else ()
    advice = 'text begins and ends with `"`, on one line'
    return Problem(lexeme.start, end, "a quote mark is missing on this line", advice, mends)


def comma_in_number(lexemes: list[Lexeme], comma: int) -> Problem | None:
    """`0,5` or `10,000`, if the lexeme at `comma` is in the middle of one."""
    last = comma - 1
    while (
        lexemes[last].kind == NUMBER == lexemes[last + 2].kind
        and lexemes[last + 1].kind == ","
        and lexemes[last + 2].start == lexemes[last].end + 1
    ):
        last += 2
    if last < comma:
        return None
    groups = [lexeme.text for lexeme in lexemes[comma - 1 : last + 1 : 2]]
    readings = []
    if groups[0][0] != "0" and all(len(group.split(".")[0]) == 3 for group in groups[1:]):
        readings.append("".join(groups))
    if len(groups) == 2 and "." not in "".join(groups):
        readings.append(".".join(groups))
    start, end = lexemes[comma - 1].start, lexemes[last].end
    message = f"{shown(','.join(groups))} has a comma in it, but a number can have only a point"
    advice = f"write {' or '.join(map(shown, readings))}" if readings else ""
    mends = tuple(rewrite(start, end, reading, Safety.UNSAFE)[0] for reading in readings)
    return Problem(start, end, message, advice, mends)
