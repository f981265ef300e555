"""Nests the clauses of a file into stanzas and sections."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from ecolang.core.diagnostics import Diagnostic, Label, Safety
from ecolang.core.source import Source
from ecolang.josh.syntax.clauses import (
    SECTION_KINDS,
    STANZA_KINDS,
    Alias,
    Closing,
    Load,
    Opening,
    Phase,
)
from ecolang.josh.syntax.nodes import Handler, Node, Word
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.reading import Clause
from ecolang.josh.syntax.recovery.headings import lone_kind
from ecolang.josh.syntax.tree import ConfigImport, Import, Placed, Section, Stanza

_SYNONYMS = {"agent": "organism"}
_FURTHEST = 200


@dataclass
class _Block:
    """A stanza or a section that is still open."""

    start: int
    opening_end: int
    verb: str
    kind: Word
    name: Word | None
    suspect: bool
    """Its opening has been reported already."""
    damaged: bool = False
    handlers: list[Placed] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    names: list[Word] = field(default_factory=list)
    """The aliases of a unit, or the phases of a `phases` section."""

    def is_closed_by(self, kind: str) -> bool:
        return _SYNONYMS.get(kind, kind) == _SYNONYMS.get(self.kind.text, self.kind.text)


class Outline:
    """`clauses` pairs each clause with the offset of its piece."""

    def __init__(self, source: Source, clauses: list[tuple[int, Clause]]) -> None:
        self.items: list[Stanza | Import | ConfigImport] = []
        self.diagnostics: list[Diagnostic] = []
        self.damaged = False
        self._source = source
        self._clauses = clauses
        self._open: list[_Block] = []
        self._astray = False  # In a run of clauses outside any stanza, which gets one error.
        self._index = 0
        for index, (offset, clause) in enumerate(clauses):
            node, start = clause.node, offset + clause.start
            if self._open and isinstance(node, Handler) and not clause.problems:
                self._open[-1].handlers.append(Placed(start, clause.text, node))
            else:
                self._index = index
                self._take(offset, clause)
        self._index = len(clauses)
        self._abandon(0)

    def _take(self, offset: int, clause: Clause) -> None:
        if clause.text in SECTION_KINDS and not self._is_wanted_end(clause.text):
            reading, problem = lone_kind(clause.text)
            clause = clause._replace(node=reading, problems=(problem.moved(clause.start),))
        node, start = clause.node, offset + clause.start
        if not self._open and not _is_top_level(node):
            self._stray(offset, clause)
            return
        self._astray = False
        self.diagnostics += (p.moved(offset).placed(self._source) for p in clause.problems)
        match node:
            case Opening():
                self._begin(start, node, bool(clause.problems))
                self.damaged |= clause.doubtful and node.kind.text not in SECTION_KINDS
            case Closing():
                self._end(start, node, bool(clause.problems))
            case Load():
                self._load(start, node, clause)
            case Alias() | Phase():
                self._list(start, node, clause)
            case Handler():
                self._open[-1].handlers.append(Placed(start, clause.text, node))
        if clause.problems and self._open:
            stanza = self._open[0]
            stanza.damaged |= clause.doubtful or stanza.kind.text == "unit"

    def _is_wanted_end(self, kind: str) -> bool:
        is_open = bool(self._open) and self._open[-1].is_closed_by(kind)
        return is_open and not self._closing_is_to_come()

    def _stray(self, offset: int, clause: Clause) -> None:
        node, start = clause.node, offset + clause.start
        if not self._astray:
            line = clause.text.splitlines()[0] if clause.text.strip() else clause.text
            if isinstance(node, Closing):
                mends = rewrite(start, start + node.end, "", Safety.UNSAFE)
                message = f"{shown(line)} has nothing to close"
                self._report(Problem(start, start + len(line), message, mends=mends))
            else:
                advice = (
                    "it belongs between lines such as `start organism Tree` and `end organism`;"
                    " a comment begins with `#`"
                )
                message = f"{shown(line)} is outside any stanza"
                self._report(Problem(start, start + len(line), message, advice))
        self.damaged |= not isinstance(node, Closing)
        self._astray = not (isinstance(node, Closing) and _text(node.kind) in STANZA_KINDS)

    def _begin(self, start: int, node: Opening, suspect: bool) -> None:
        kind = _moved(node.kind, start)
        if suspect and kind.text not in SECTION_KINDS and self._closing_is_to_come():
            self._open[0].damaged = True  # It is half typed, or it is not an opening at all.
            return
        if not kind.text:
            kind = Word(kind.start, kind.end, self._kind_closed_next())
        is_section = kind.text in SECTION_KINDS
        if is_section and not self._open:
            return
        self._abandon(1 if is_section else 0)
        name = node.name and _moved(node.name, start)
        self._open.append(_Block(start, start + node.end, node.verb, kind, name, suspect))

    def _boundaries_ahead(self) -> Iterator[Opening | Closing]:
        for index in range(self._index + 1, len(self._clauses)):
            node = self._clauses[index][1].node
            if isinstance(node, Opening | Closing):
                yield node

    def _closing_is_to_come(self) -> bool:
        """Whether the innermost open block has its own `end` further on."""
        if not self._open:
            return False
        for node in islice(self._boundaries_ahead(), _FURTHEST):
            kind = _text(node.kind)
            if len(self._open) > 1 or kind not in SECTION_KINDS:
                return isinstance(node, Closing) and self._open[-1].is_closed_by(kind)
            if isinstance(node, Closing) and node is next(self._boundaries_ahead()):
                return False  # A section ends that has yet to begin.
        return False

    def _kind_closed_next(self) -> str:
        """What an opening with no kind opens, going by the closings that follow it."""
        for number, node in enumerate(islice(self._boundaries_ahead(), _FURTHEST)):
            kind = _text(node.kind)
            if isinstance(node, Opening) and kind not in SECTION_KINDS:
                break
            if isinstance(node, Closing) and (kind in STANZA_KINDS or (kind and number == 0)):
                return kind
        return "organism"

    def _end(self, start: int, node: Closing, suspect: bool) -> None:
        kind, block, end = _text(node.kind), self._open[-1], start + node.end
        if block.is_closed_by(kind) and not suspect:
            self._close(end)
            return
        goes_on = self._stanza_goes_on()
        if not goes_on and len(self._open) > 1 and self._open[0].is_closed_by(kind):
            self._abandon(1)
            self._close(end)
            return
        closes = not goes_on or (len(self._open) > 1 and not self._closing_is_to_come())
        if not suspect and node.kind:
            self._mismatch(start, end, _moved(node.kind, start), block if closes else None)
        if closes or self._is_wanted_end(kind):
            self._close(end)
        else:
            block.damaged = True

    def _stanza_goes_on(self) -> bool:
        following = self._clauses[self._index + 1 : self._index + 2]
        return any(not _is_top_level(clause.node) for _, clause in following)

    def _mismatch(self, start: int, end: int, kind: Word, block: _Block | None) -> None:
        if block is None:
            message = f"there is no `start {kind.text}` for this `end {kind.text}` to close"
            self._report(Problem(start, end, message, mends=rewrite(start, end, "", Safety.UNSAFE)))
        elif not block.suspect:
            wanted = block.kind.text
            message = f"{self._heading(block)} must be closed by `end {wanted}`"
            mends = rewrite(kind.start, kind.end, wanted, Safety.UNSAFE)
            opening = Label(self._source.span(block.start, block.opening_end), "it starts here")
            self._report(Problem(start, end, message, mends=mends), opening)

    def _load(self, start: int, node: Load, clause: Clause) -> None:
        if self._open and not self._stanza_goes_on():
            self._abandon(0)
        elif self._open and not clause.problems:
            message = f"`{'config' if node.name else 'import'}` cannot be inside a stanza"
            self._report(
                Problem(start, start + node.end, message, "move it to the top of the file")
            )
        if node.location is None:
            self.damaged = True
            return
        place = (start, start + node.end, _moved(node.location, start))
        self.items.append(
            ConfigImport(*place, _moved(node.name, start)) if node.name else Import(*place)
        )

    def _list(self, start: int, node: Alias | Phase, clause: Clause) -> None:
        block = self._open[-1]
        if isinstance(node, Alias):
            home, message = "unit", "`alias` belongs in a `unit` stanza"
        else:
            home, message = "phases", "a phase belongs between `start phases` and `end phases`"
        if block.kind.text == home and node.name:
            block.names.append(_moved(node.name, start))
        elif not (clause.problems or block.damaged):
            self._report(Problem(start, start + node.end, message))
            block.damaged = True

    def _abandon(self, depth: int) -> None:
        """Closes the blocks above `depth`, whose `end` is missing, after the previous clause."""
        if len(self._open) <= depth:
            return
        offset, clause = self._clauses[self._index - 1]
        end = offset + clause.start + len(clause.text)
        blocks = self._open[depth:][::-1]
        if not blocks[0].suspect:
            self._report_unclosed(blocks, end)
        for _ in blocks:
            self._close(end)

    def _report_unclosed(self, blocks: list[_Block], end: int) -> None:
        source, block = self._source, blocks[0]
        line, column = source.position(end)
        rest = source.line(line)[column:]
        after = end + len(rest) if rest.lstrip().startswith("#") else end
        lines = "".join(f"\n{source.indent_at(b.start)}end {b.kind.text}" for b in blocks)
        wanted = f"`end {block.kind.text}`"
        # A section may have been meant to end before the stanza's last handlers.
        is_sure = block is self._open[0] or source.indent_at(end) > source.indent_at(block.start)
        safety = Safety.SAFE if is_sure else Safety.UNSAFE
        mends = rewrite(after, after, lines, safety, f"Add {wanted}")
        message = f"{self._heading(block)} has no {wanted}"
        place = Label(source.span(end - 1, end), f"{wanted} should come after this")
        self._report(Problem(block.start, block.opening_end, message, mends=mends), place)

    def _close(self, end: int) -> None:
        block = self._open.pop()
        handlers, names = tuple(block.handlers), tuple(block.names)
        if self._open:
            section = Section(block.start, end, block.kind, block.name, handlers, names)
            self._open[0].sections.append(section)
            self._open[0].damaged |= block.damaged
        else:
            heading = (block.start, end, block.verb, block.kind, block.name)
            sections = tuple(block.sections)
            self.items.append(Stanza(*heading, handlers, sections, names, block.damaged))

    def _heading(self, block: _Block) -> str:
        return shown(self._source.text[block.start : block.opening_end])

    def _report(self, problem: Problem, *related: Label) -> None:
        self.diagnostics.append(problem.placed(self._source)._replace(related=related))


def _is_top_level(node: Node) -> bool:
    if isinstance(node, Opening):
        return node.kind.text not in SECTION_KINDS
    return isinstance(node, Load)


def _moved(word: Word, offset: int) -> Word:
    return Word(word.start + offset, word.end + offset, word.text)


def _text(word: Word | None) -> str:
    return word.text if word else ""
