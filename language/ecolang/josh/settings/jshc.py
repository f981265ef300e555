"""`.jshc` files: one `key = value` to a line."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Safety
from ecolang.core.source import Source
from ecolang.josh.settings.record import Setting, SettingsFile, gathered
from ecolang.josh.settings.values import Content, read_content
from ecolang.josh.syntax.grammar.lookahead import line_end, path_end
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.scanner import END, NUMBER, WORD, Lexeme, ended, scan

_EXAMPLE = "each line is a setting such as `maxGrowth = 0.5 m`, or a comment after `#`"


def parse_jshc(source: Source) -> SettingsFile:
    lexemes, _, problems = scan(source.text)
    settings, broken = [], []
    for line in lines_of(lexemes):
        equals = path_end(ended(line), 0)
        key = "".join(lexeme.text for lexeme in line[:equals])
        value = _value(line, equals, key)
        if isinstance(value, Problem):
            problems.append(value)
            broken.append(key)
            continue
        start, end = line[0].start, line[-1].end
        spans = (start, line[equals - 1].end), (line[equals + 1].start, end), (start, end)
        settings.append(Setting(key, value, *(source.span(*span) for span in spans)))
    return gathered(source, settings, problems, broken)


def lines_of(lexemes: list[Lexeme]) -> Iterator[list[Lexeme]]:
    lexemes, first = ended(lexemes), 0
    while lexemes[first].kind != END:
        stop = line_end(lexemes, first)
        yield lexemes[first:stop]
        first = stop


def _value(line: list[Lexeme], equals: int, key: str) -> Content | Problem:
    start, key_end = line[0].start, line[equals - 1].end
    if line[0].kind != WORD:
        return Problem(start, key_end, f"a setting's name cannot begin with {shown(key)}", _EXAMPLE)
    sign = ended(line)[equals]
    if sign.kind == "=" and line[equals + 1 :]:
        return read_content(line[equals + 1 :])
    if sign.kind in ("=", END):
        return Problem(start, line[-1].end, f"{shown(key)} has no value", _EXAMPLE)
    if sign.kind in (":", "=="):
        mends = rewrite(sign.start, sign.end, "=", Safety.SAFE)
        return Problem(sign.start, sign.end, f"a setting takes `=`, not `{sign.text}`", mends=mends)
    if any(lexeme.kind == "=" for lexeme in line):
        message = "a setting's name can have only letters, digits and `_`"
        return Problem(sign.start, sign.end, message)
    mends = rewrite(key_end, key_end, " =", Safety.SAFE) if sign.kind == NUMBER else ()
    return Problem(start, key_end, f"`=` is missing after {shown(key)}", _EXAMPLE, mends)
