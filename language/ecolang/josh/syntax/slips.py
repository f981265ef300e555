"""Slips that can be told from the lexemes alone."""

from ecolang.core.diagnostics import Safety
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.scanner import NUMBER, Lexeme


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
