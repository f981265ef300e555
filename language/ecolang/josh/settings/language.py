"""`.jshc` files as a language of their own, for when one is open or named."""

from itertools import pairwise

from ecolang.core.diagnostics import has_errors
from ecolang.core.facts import Facts, Reference, Role
from ecolang.core.language import Analysis, Language, Options, Vocabulary
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecolang.core.source import Source
from ecolang.josh.settings.file import SettingsFile, parse_jshc, setting_symbol
from ecolang.josh.syntax.grammar.lookahead import path_end
from ecolang.josh.syntax.scanner import ended, scan
from ecolang.josh.syntax.tokens import tokenize


def analyze(path: str, reader: Reader, options: Options, memo: Memo) -> Analysis:
    file = parse_jshc(Source(path, reader.text(path)))
    return Analysis(path, {path: file.source}, file.diagnostics, lambda: _facts(file))


def _facts(file: SettingsFile) -> Facts:
    facts = Facts()
    for setting in file.settings.values():
        symbol = setting_symbol(file.source.path, setting)
        facts.symbols[symbol.id] = symbol
        facts.references.append(
            Reference(setting.key_span, symbol.id, Role.DEFINE, extent=setting.extent)
        )
        facts.nodes += (setting.extent, setting.key_span, setting.value_span)
    return facts


def format_settings(source: Source) -> str | None:
    if has_errors(parse_jshc(source).diagnostics):
        return None
    lines: list[str] = []
    for number in range(len(source.line_starts)):
        line = _tidied(source.line(number))
        if line or (lines and lines[-1]):
            lines.append(line)
    if lines and not lines[-1]:
        lines.pop()
    return "".join(line + source.newline for line in lines)


def _tidied(line: str) -> str:
    lexemes, comments, _ = scan(line)
    parts = [line[start:end].rstrip() for start, end in comments]
    if lexemes:
        equals = path_end(ended(lexemes), 0)
        key = "".join(lexeme.text for lexeme in lexemes[:equals])
        kept = (lexeme for lexeme in lexemes[equals:] if lexeme.kind != ";")
        value = "".join(
            lexeme.text if lexeme.kind == "%" or before.kind in ("-", "+") else f" {lexeme.text}"
            for before, lexeme in pairwise(kept)
        )
        parts.insert(0, f"{key} ={value}")
    return "  ".join(parts)


LANGUAGE = Language(
    name="jshc",
    comment=("#", ""),
    analyze=analyze,
    tokenize=tokenize,
    format=format_settings,
    vocabulary=Vocabulary({}, frozenset(), (), (), (" = 0",)),
)
