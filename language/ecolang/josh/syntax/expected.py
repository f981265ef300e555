"""Asks the grammar which words can come next, for completion."""

from collections.abc import Collection

from ecolang.core.language import Expected
from ecolang.josh.syntax.grammar.driver import advance, begin
from ecolang.josh.syntax.grammar.lookahead import begins_clause, begins_structure
from ecolang.josh.syntax.grammar.terminals import READINGS
from ecolang.josh.syntax.scanner import END, Lexeme, ended, scan
from ecolang.josh.units.table import BUILT_IN

_NAMES = ("NAME", "WORD", "UNIT", "SPECIES", "METHOD", "TARGET")
_AT_TOP_LEVEL = frozenset(("start", "update", "replace", "import", "config"))
_IN_BLOCKS = {"unit": {"alias"}, "phases": {"with", "then"}}
_SECTIONS = ("state", "init", "spinup", "spindown", "phases")
# A keyword is told from a name by what follows it, so the text is continued by a stand-in.
_STAND_IN = "x"


def expected_after(
    before: str, keywords: Collection[str], names: Collection[str]
) -> Expected | None:
    """`names` are the built-in words that are read as any other name is."""
    lexemes = ended(scan(before + _STAND_IN)[0])
    here = next(index for index, each in enumerate(lexemes) if each.kind == END) - 1
    if here < 0 or lexemes[here].start != len(before):
        return None
    starts = (
        at for at in reversed(range(here)) if lexemes[at].begins_line and begins_clause(lexemes, at)
    )
    parse, first = begin(), next(starts, here)
    is_understood = advance(parse, lexemes, first, here) == here and first < here
    words: set[str] = set()
    if is_understood:
        words.update(
            word
            for word in keywords
            if any(parse.fits(terminal) for terminal, _ in READINGS.get(word, [(word, None)]))
        )
        words.update(names if parse.fits("NAME") else ())
        # Until `of` has been typed, the grammar takes these for names.
        if lexemes[here - 1].text in ("first", "last") and lexemes[here - 2].kind != ".":
            words.update(("year", "time"))
    block = _innermost_block(lexemes, here)
    is_free = (lexemes[here].begins_line or here == 0) and (not is_understood or parse.fits(END))
    if is_free:
        # Line breaks mean nothing, but a line seldom begins with an operator's word.
        words = set(_IN_BLOCKS.get(block, ()) if block else _AT_TOP_LEVEL)
        return Expected(frozenset(words), bool(block), (), block, block and f"end {block}")
    if not is_understood:
        return None
    units = tuple(BUILT_IN) if parse.fits("UNIT") else ()
    return Expected(frozenset(words), any(map(parse.fits, _NAMES)), units, block)


def _innermost_block(lexemes: list[Lexeme], end: int) -> str:
    opened: list[str] = []
    for index in range(end - 1):
        verb, kind = lexemes[index].text, lexemes[index + 1].text
        if verb in ("start", "update", "replace", "end") and begins_structure(lexemes, index):
            if verb == "end":
                del opened[opened.index(kind) if kind in opened else len(opened) :]
            else:
                opened = [*opened[:1], kind] if kind in _SECTIONS else [kind]
    return opened[-1] if opened else ""
