"""The canonical layout.

Of the source's own, only comments, single blank lines and the breaks in `map` and `limit` survive.
"""

from bisect import bisect_right
from itertools import accumulate
from typing import NamedTuple

from ecolang.core.diagnostics import has_errors
from ecolang.core.memo import Memo
from ecolang.core.source import LINE_BREAK, Source
from ecolang.josh.syntax.layout import INDENT, Break, Fold, Layout
from ecolang.josh.syntax.nodes import Handler
from ecolang.josh.syntax.parser import parse
from ecolang.josh.syntax.scanner import Lexeme, scan
from ecolang.josh.syntax.tree import File, Stanza

WIDTH = 100
_SILENCER = "ecolsp:"


def format_source(source: Source) -> str | None:
    file = parse(source, Memo())
    if has_errors(file.diagnostics):
        return None
    lexemes = [lexeme for lexeme in scan(source.text).lexemes if lexeme.kind != ";"]
    lines = _Printer(source.text, lexemes, Layout(file, lexemes)).lines()
    text = "".join(line + source.newline for line in lines)
    # Line breaks settle a few ambiguities, such as whether `force -x` subtracts. Take no chances.
    result = parse(Source(source.path, text), Memo())
    is_faithful = not has_errors(result.diagnostics) and _handlers(result) == _handlers(file)
    return text if is_faithful else source.text


def _handlers(file: File) -> list[Handler]:
    stanzas = [item for item in file.items if isinstance(item, Stanza)]
    blocks = [stanza.handlers for stanza in stanzas]
    blocks += [section.handlers for stanza in stanzas for section in stanza.sections]
    return [placed.handler for handlers in blocks for placed in handlers]


class _Gap(NamedTuple):
    """What the source has between two lexemes."""

    trailing: str = ""
    """A comment on the line of the lexeme before."""
    lines: tuple[str, ...] = ()
    """The whole lines in between: comments, and "" for blank ones."""

    @property
    def has_comment(self) -> bool:
        return bool(self.trailing) or any(self.lines)


_NOTHING = _Gap()


def _gap(text: str) -> _Gap:
    if len(text) < 2 and text != "#":
        return _NOTHING
    trailing, *lines = (
        "".join(line.partition("#")[1:]).rstrip() for line in LINE_BREAK.split(text)
    )
    return _Gap(trailing, tuple(lines[:-1]))


class _Printer:
    def __init__(self, text: str, lexemes: list[Lexeme], layout: Layout) -> None:
        self._lexemes, self._layout = lexemes, layout
        self._breaks = dict(layout.breaks)
        padded = f"\n{text}\n"  # So that the first and last lines are like any other.
        edges = [0, *(e + 1 for x in lexemes for e in (x.start, x.end)), len(padded)]
        self._gaps = [_gap(padded[a:b]) for a, b in zip(edges[::2], edges[1::2], strict=True)]
        self._pinned = self._silenced_gaps()
        widths = (len(x.text) + (index not in layout.tight) for index, x in enumerate(lexemes))
        self._columns = [0, *accumulate(widths)]
        self._commented = [index for index, gap in enumerate(self._gaps) if gap.has_comment]
        self._commented.append(len(lexemes))
        # What fits is decided without the author's breaks, so that a second pass decides alike.
        self._firm = sorted({*layout.breaks, len(lexemes)})
        self._keep_authors_breaks()
        points = (point for folds in layout.folds.values() for f in folds for point in f.points)
        self._possible = sorted({*self._firm, *points})
        self._out: list[str] = []
        self._indents: list[int] = []  # For each lexeme printed, that of its line.

    def _keep_authors_breaks(self) -> None:
        for first, folds in self._layout.folds.items():
            for fold in (each for each in folds if each.keeps_breaks):
                kept = (point for point in fold.points if self._lexemes[point].begins_line)
                self._breaks.update(dict.fromkeys(kept, Break(first, fold.indent)))

    def _silenced_gaps(self) -> set[int]:
        """The gaps within lines that a comment silences: folding one would undo that."""
        pinned: set[int] = set()
        for index, gap in enumerate(self._gaps):
            for step, comment in ((-1, gap.trailing), (1, "".join(gap.lines))):
                inner = index + step
                while _SILENCER in comment and 0 < inner < len(self._lexemes):
                    if self._lexemes[inner].begins_line:
                        break
                    pinned.add(inner)
                    inner += step
        return pinned

    def lines(self) -> list[str]:
        indent = base = 0
        for index, lexeme in enumerate(self._lexemes):
            place = self._breaks.get(index)
            if place or self._gaps[index].has_comment:
                if place:
                    base = place.indent + (
                        0 if place.anchor is None else self._indents[place.anchor]
                    )
                indent = base if place else base + INDENT
                self._write_gap(index, place or Break(None, 0), indent)
                self._out.append(" " * indent)
            elif index not in self._layout.tight:
                self._out[-1] += " "
            self._indents.append(indent)
            for fold in self._layout.folds.get(index, ()):
                self._break_if_too_long(index, fold)
            self._out[-1] += lexeme.text
        self._write_gap(len(self._lexemes), Break(None, 0, keeps_blank=True), 0)
        return self._out if self._out[-1:] != [""] else self._out[:-1]

    def _break_if_too_long(self, first: int, fold: Fold) -> None:
        """Breaks the fold unless it fits, up to the next place where a line can end."""
        stop = min(_next(self._firm, first), _next(self._possible, fold.last))
        width = self._columns[stop] - self._columns[first + 1] + len(self._lexemes[first].text)
        is_interrupted = _next(self._commented, first) < min(stop, fold.last + 1)
        if len(self._out[-1]) + width > WIDTH or is_interrupted:
            points = (point for point in fold.points if point not in self._pinned)
            self._breaks.update(dict.fromkeys(points, Break(first, fold.indent)))
            if fold.closer is not None and fold.closer not in self._pinned:
                self._breaks[fold.closer] = Break(first, 0)

    def _write_gap(self, index: int, place: Break, indent: int) -> None:
        gap, out = self._gaps[index], self._out
        if gap.trailing:
            out[-1] += f"  {gap.trailing}"
        lines = list(gap.lines)
        follows_block = index > 1 and self._breaks.get(index - 2, place).closes
        if index in self._layout.spaced and (follows_block or all(lines)):
            lines.insert(0, "")
        margin = " " * (indent + INDENT * place.closes)
        for line in lines:
            if line:
                out.append(margin + line)
            elif place.keeps_blank and out and out[-1]:
                out.append("")


def _next(indexes: list[int], after: int) -> int:
    return indexes[bisect_right(indexes, after)]
