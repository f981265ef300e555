"""One slip in a valid model gives one error, on its own line."""

import random

import pytest

from ecolang.core.disk import DiskReader
from ecolang.core.facts import Role, SymbolKind
from ecolang.core.language import Options, TokenKind
from ecolang.core.memo import Memo
from ecolang.josh.language import LANGUAGE
from tests.support.analysis import REPOSITORY, SHARED, findings, needs_shared

STRAYS = (")", "(", "]", "[", "}", "=", "*", ",", ":")
NEEDED = ("(", ")", "[", "]", "{", "}", "=", "to", "else", "return", "radial", "with")
SLIPS_OF_EACH_KIND = 100


def check(path, text=None, memo=None):
    reader = DiskReader({} if text is None else {path: text})
    return LANGUAGE.analyze(path, reader, Options(), memo or Memo())


def misspelt_names(analysis, text, draw):
    for each in analysis.facts.references:
        kind = analysis.facts.symbols[each.symbol].kind
        name = text[each.span.start : each.span.end]
        is_name = kind in (SymbolKind.ATTRIBUTE, SymbolKind.CONSTANT, SymbolKind.ENTITY)
        if is_name and each.role is Role.READ and each.span.path == analysis.root and len(name) > 2:
            at = draw.randrange(1, len(name))
            yield each.span.start, each.span.end, name[:at] + "q" + name[at:]


def wrong_units(analysis, text, draw):
    """In a number that is added to, or compared with, a value that has a unit."""
    tokens = [each for each in LANGUAGE.tokenize(text) if each.kind is not TokenKind.COMMENT]
    words = [text[each.start : each.end] for each in tokens]
    for index in range(2, len(tokens) - 1):
        is_operand = words[index - 2] in ("+", "-", "<", ">", "<=", ">=", "==", "!=")
        is_whole = words[index + 1] not in ("*", "/", "^") and words[index - 3] not in ("=", "from")
        if is_operand and is_whole and words[index] in ("m", "meters", "cm", "mm", "year", "years"):
            yield tokens[index].start, tokens[index].end, "kelvins"


def stray_tokens(analysis, text, draw):
    for token in LANGUAGE.tokenize(text):
        if token.kind is not TokenKind.COMMENT and text[token.start - 1] == " ":
            yield token.start, token.start, draw.choice(STRAYS) + " "


def missing_tokens(analysis, text, draw):
    for token in LANGUAGE.tokenize(text):
        if text[token.start : token.end] in NEEDED:
            yield token.start, token.end, " "


def rates(paths):
    """The shares of slips that are caught on their line, and that give exactly one error."""
    draw = random.Random(3)
    analyses = [check(str(path)) for path in paths]
    valid = [each for each in analyses if not findings(each, "error") and not each.is_library]
    memos = {each.root: Memo() for each in valid}
    on_line, alone, misses = [], [], []
    for make in (misspelt_names, wrong_units, stray_tokens, missing_tokens):
        texts = {each.root: each.sources[each.root].text for each in valid}
        slips = [(a, *slip) for a in valid for slip in make(a, texts[a.root], draw)]
        for analysis, start, end, new in draw.choices(slips, k=SLIPS_OF_EACH_KIND):
            path, source = analysis.root, analysis.sources[analysis.root]
            after = check(path, source.text[:start] + new + source.text[end:], memos[path])
            lines = [number for number, _ in findings(after, "error")]
            line = source.position(start).line
            on_line.append(line + 1 in lines)
            alone.append(len(lines) == 1)
            if not (on_line[-1] and alone[-1]):
                misses.append(f"{after.sources[path].line(line)!r} (line {line + 1}): {lines}")
    return sum(on_line) / len(on_line), sum(alone) / len(alone), "\n".join(misses)


@pytest.mark.parametrize(
    "folder", [REPOSITORY / "examples", pytest.param(SHARED / "corpus", marks=needs_shared)]
)
def test_one_slip_gives_one_error_on_its_line(folder):
    on_line, alone, misses = rates(sorted(folder.rglob("*.josh")))
    print(f"{on_line:.1%} on their line, {alone:.1%} alone\n{misses}")
    assert on_line >= 0.95
    assert alone >= 0.90
