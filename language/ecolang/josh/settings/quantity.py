"""A number with its unit, which is what every setting holds."""

import math
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Safety
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.scanner import END, NUMBER, STRING, UNCLOSED, WORD, Lexeme, ended
from ecolang.josh.syntax.slips import comma_in_number


class Quantity(NamedTuple):
    value: float
    unit: str


def read_quantity(lexemes: list[Lexeme]) -> Quantity | Problem:
    """The quantity that is all of `lexemes`, of which there is at least one."""
    start, end = lexemes[0].start, lexemes[-1].end
    lexemes = ended(lexemes)
    index = int(lexemes[0].kind in ("-", "+"))
    if lexemes[index].kind != NUMBER:
        truths = {"true": "write 1 for true", "false": "write 0 for false"}
        advice = truths.get(lexemes[0].text.lower(), "")
        return Problem(start, end, "a setting must be a number, such as `0.5` or `30 m`", advice)
    value = float(lexemes[index].text)
    if math.isinf(value):
        return Problem(start, end, "this number is too large", code=Code.TOO_LARGE)
    if comma := comma_in_number(lexemes, index + 1):
        return comma
    unit = lexemes[index + 1]
    has_unit = unit.kind in (WORD, STRING, "%")
    rest = [lexeme for lexeme in lexemes[index + 1 + has_unit :] if lexeme.kind not in (END, ";")]
    if rest:
        return _surplus(unit if has_unit else None, rest)
    return Quantity(0.0 - value if lexemes[0].kind == "-" else value, unit.text.strip('";'))


def _surplus(unit: Lexeme | None, rest: list[Lexeme]) -> Problem:
    first, end = rest[0], rest[-1].end
    if first.kind == UNCLOSED:
        return Problem(first.start, end, "this quote is never closed")
    if unit and unit.kind != STRING and first.kind in ("/", "*", "^") and rest[-1].kind == WORD:
        quoted = '"' + " ".join(lexeme.text for lexeme in (unit, *rest)) + '"'
        mends = rewrite(unit.start, end, quoted, Safety.UNSAFE)
        return Problem(unit.start, end, "a compound unit must be in quotes", mends=mends)
    advice = "a setting is one number and its unit; a comment begins with `#`"
    return Problem(first.start, end, f"{shown(first.text)} cannot follow the value", advice)
