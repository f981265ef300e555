"""A number with its unit, as a settings file writes it."""

import math
import re
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Safety
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.recovery.slips import comma_in_number, unclosed_quote
from ecolang.josh.syntax.scanner import END, NUMBER, STRING, UNCLOSED, WORD, Lexeme, ended

_COMPOUND_UNIT = re.compile(r"(?:\w+|%)(?: [*/] [^\W\d]\w*| \^ (?:- )?[\d.]+)+")


class Quantity(NamedTuple):
    value: float
    unit: str
    """Empty if there is none."""


def read_quantity(lexemes: list[Lexeme], *, quoted: bool = False) -> Quantity | Problem:
    """The quantity that is all of `lexemes`, of which there is at least one.

    If they are `quoted` already, a compound unit needs no quotes of its own.
    """
    start, end = lexemes[0].start, lexemes[-1].end
    lexemes = ended(lexemes)
    index = int(lexemes[0].kind in ("-", "+"))
    if lexemes[index].kind != NUMBER:
        truths = {"true": "write 1 for true", "false": "write 0 for false"}
        advice = truths.get(lexemes[0].text.lower(), "")
        message = "a setting must be a number, such as `0.5` or `30 m`, or a distribution"
        return Problem(start, end, message, advice)
    value = float(lexemes[index].text)
    if math.isinf(value):
        return Problem(start, end, "this number is too large", code=Code.TOO_LARGE)
    if comma := comma_in_number(lexemes, index + 1):
        return comma
    rest = [lexeme for lexeme in lexemes[index + 1 :] if lexeme.kind not in (END, ";")]
    unit = _unit(rest, quoted)
    if isinstance(unit, Problem):
        return unit
    return Quantity(0.0 - value if lexemes[0].kind == "-" else value, unit)


def _unit(lexemes: list[Lexeme], quoted: bool) -> str | Problem:
    has_unit = bool(lexemes) and lexemes[0].kind in (WORD, STRING, "%")
    written = " ".join(lexeme.text for lexeme in lexemes)
    if len(lexemes) == has_unit:
        return written.strip('"')
    surplus, end = lexemes[has_unit], lexemes[-1].end
    if has_unit and _COMPOUND_UNIT.fullmatch(written):
        start = lexemes[0].start
        mends = rewrite(start, end, f'"{written}"', Safety.SAFE)
        problem = Problem(start, end, "a compound unit must be in quotes", mends=mends)
        return written if quoted else problem
    if surplus.kind == UNCLOSED:
        return unclosed_quote(surplus)
    advice = "a setting is one number and its unit; a comment begins with `#`"
    return Problem(surplus.start, end, f"{shown(surplus.text)} cannot follow the value", advice)
