"""Cuts text into lexemes. None spans a line break, so scanning can begin at any line."""

import re
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Safety, Severity
from ecolang.josh.syntax.problems import Mend, Problem, rewrite, shown

WORD = "word"
NUMBER = "NUMBER"
STRING = "STRING"
UNCLOSED = "unclosed"
FOREIGN = "foreign"
END = "$END"

INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_WIDE_SPACES = "\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000"
_MINUSES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_PLAIN = dict.fromkeys(_MINUSES, "-") | {"×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="}
_STRAIGHTEN = str.maketrans({**_PLAIN, **dict.fromkeys(INVISIBLE)})
_LETTERS = r"[\w\u0300-\u036f]"

LEXEME = re.compile(
    rf"""[ \t]*(?:
      (?P<word>[^\W\d]{_LETTERS}*+(?![{INVISIBLE}]+\w))
    | (?P<line>[\r\n][\r\n \t]*)
    | (?P<NUMBER>(?:[0-9]+(?:\.[0-9]+|\.(?![\w.]))?|\.[0-9]+)(?:[eE][-+{_MINUSES}]?[0-9]+)?)
    | (?P<comment>\#[^\r\n]*)
    | (?P<slashes>(?<!:)//[^\r\n]*|/\*[^\r\n]*?(?:\*/|(?=[\r\n])|\Z))
    | (?P<symbol>[=!<>~]=|[-+*/^|%<>=.,:;()\[\]{{}}])
    | (?P<STRING>"[^"\r\n]*")
    | (?P<curly>["“”„][^"“”\r\n]*["“”])
    | (?P<unclosed>["“”„][^\r\n]*)
    | (?P<split_word>[^\W\d](?:[{INVISIBLE}]*{_LETTERS})*+)
    | (?P<lookalike>[{"".join(_PLAIN)}])
    | (?P<odd_space>[{_WIDE_SPACES}{INVISIBLE}](?:[ \t]*[{_WIDE_SPACES}{INVISIBLE}])*+)
    | (?P<space>\s|\Z)
    | (?P<foreign>['‘’][^'‘’\r\n"\#]*['‘’]|&&|.)
    )""",
    re.VERBOSE,
)


class Lexeme(NamedTuple):
    kind: str
    """One of the kinds above or, for a symbol, the symbol itself."""
    text: str
    """With look-alike characters put right. A string keeps its quotes."""
    start: int
    end: int
    indent: int = -1
    """Its column if it is the first on its line, and otherwise -1."""

    @property
    def begins_line(self) -> bool:
        return self.indent >= 0


class Scan(NamedTuple):
    lexemes: list[Lexeme]
    comments: list[tuple[int, int]]
    problems: list[Problem]


def scan(text: str) -> Scan:
    found = Scan([], [], [])
    line_start = 0  # Or -1, once the line has a lexeme.
    for match in LEXEME.finditer(text):
        group = match.lastgroup or ""
        start, end = match.span(group)
        written = match[group]
        if group == "line":
            line_start = start + len(written.rstrip(" \t"))
            continue
        if group in _ORDINARY:
            kind = written if group == "symbol" else group
        else:
            kind, written = _unusual(group, written, start, line_start >= 0, found)
            if not kind:
                continue
        if group == NUMBER and not written.isascii():
            written = _straightened(written, start, found)
        indent = -1 if line_start < 0 else len(text[line_start:start].expandtabs(4))
        found.lexemes.append(Lexeme(kind, written, start, end, indent))
        line_start = -1
    return found


def ended(lexemes: list[Lexeme]) -> list[Lexeme]:
    """The lexemes and enough END marks that looking a little ahead needs no bounds check."""
    offset = lexemes[-1].end if lexemes else 0
    return lexemes + [Lexeme(END, "", offset, offset)] * 4


_ORDINARY = frozenset({WORD, NUMBER, STRING, UNCLOSED, FOREIGN, "symbol"})


def _unusual(group: str, written: str, start: int, alone: bool, found: Scan) -> tuple[str, str]:
    """Notes a comment or a pasted character, and gives the kind and text of its lexeme if any."""
    end = start + len(written)
    match group:
        case "comment":
            found.comments.append((start, end))
        case "slashes":
            found.comments.append((start, end))
            found.problems.append(_foreign_comment(written, start, alone))
        case "curly":
            straight = f'"{written[1:-1]}"'
            mends = rewrite(start, end, straight, Safety.SAFE, "Use straight quotes")
            found.problems.append(_pasted(start, end, "these quotes are curly", mends))
            return STRING, straight
        case "split_word":
            return WORD, _straightened(written, start, found)
        case "lookalike":
            # The dash of `5–10` may mark a range, which a minus sign would hide for good.
            before = found.lexemes[-1] if found.lexemes else None
            is_range = written in "–—" and before and (before.kind, before.end) == (NUMBER, start)
            plain = _straightened(written, start, found, Safety.UNSAFE if is_range else Safety.SAFE)
            return plain, plain
        case "odd_space":
            spaces = " " * len(written.translate(_STRAIGHTEN))
            what = "a non-breaking or special space" if spaces else "an invisible character"
            title = "Use an ordinary space" if spaces else "Remove it"
            mends = rewrite(start, end, spaces, Safety.SAFE, title)
            found.problems.append(_pasted(start, end, f"there is {what} here", mends))
    return "", ""


def _straightened(written: str, start: int, found: Scan, safety: Safety = Safety.SAFE) -> str:
    plain, end = written.translate(_STRAIGHTEN), start + len(written)
    if len(plain) < len(written):
        message = f"{shown(plain)} has an invisible character in it"
    else:
        message = f"{shown(written)} is a typographic form of {shown(plain)}"
    found.problems.append(_pasted(start, end, message, rewrite(start, end, plain, safety)))
    return plain


def _pasted(start: int, end: int, message: str, mends: tuple[Mend, ...]) -> Problem:
    advice = "this often comes of pasting from a document, and the Java engine does not accept it"
    return Problem(start, end, message, advice, mends, Code.TYPOGRAPHIC_CHARACTER, Severity.WARNING)


def _foreign_comment(written: str, start: int, alone: bool) -> Problem:
    message = f"a comment begins with `#` in Josh, not with `{written[:2]}`"
    if written.startswith("/*"):
        return Problem(start, start + 2, message, "it runs to the end of its line")
    # After code, `//` may have been meant as Python's whole-number division.
    advice = "" if alone else "to divide and round down, write `floor(a / b)`"
    mends = rewrite(start, start + 2, "#", Safety.SAFE if alone else Safety.UNSAFE)
    return Problem(start, start + 2, message, advice, mends)
