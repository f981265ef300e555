"""Works out from the tree where a formatted file has no space, may break a line, or must."""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.scanner import NUMBER, Lexeme
from ecolang.josh.syntax.tree import File, Placed, Section, Stanza
from ecolang.josh.syntax.walk import children

INDENT = 2


class Break(NamedTuple):
    """A new line, indented from the line that holds the lexeme `anchor`, if there is one."""

    anchor: int | None
    indent: int
    keeps_blank: bool = False
    closes: bool = False
    """A comment just above it belongs to the block that it closes."""


class Fold(NamedTuple):
    """Lexemes that share a line if they fit, and otherwise break before each of `points`."""

    last: int
    points: list[int]
    indent: int
    closer: int | None = None
    """A bracket that then gets a line of its own."""
    keeps_breaks: bool = False
    """Whether a point that begins a line in the source does so again, even if all would fit."""


class Layout:
    """Everything is keyed by the index of a lexeme, and speaks of the gap before it."""

    def __init__(self, file: File, lexemes: list[Lexeme]) -> None:
        self.breaks: dict[int, Break] = {}
        self.folds: dict[int, list[Fold]] = defaultdict(list)
        """By their first lexeme, the outermost first."""
        self.spaced: set[int] = set()
        """Gaps that hold a blank line, whatever the source has."""
        self.tight = {index for index in range(1, len(lexemes)) if _clings(lexemes, index)}
        self._lexemes = lexemes
        self._starts = [lexeme.start for lexeme in lexemes]
        self._offset = 0
        for item in file.items:
            self._line(item.start, 0)
            if isinstance(item, Stanza):
                self._block(item, 0)

    def _index(self, offset: int) -> int:
        """The first lexeme that begins at or after an offset in the file."""
        return bisect_left(self._starts, offset)

    def _first(self, node: nodes.Node) -> int:
        return self._index(self._offset + node.start)

    def _past(self, node: nodes.Node) -> int:
        return self._index(self._offset + node.end)

    def _line(self, offset: int, indent: int) -> None:
        self.breaks[self._index(offset)] = Break(None, indent, keeps_blank=True)

    def _block(self, block: Stanza | Section, indent: int) -> None:
        inner = indent + INDENT
        for placed in block.handlers:
            self._line(placed.offset, inner)
            self._handler(placed)
        # An alias follows one keyword and a phase two.
        names, keywords = (block.aliases, 1) if isinstance(block, Stanza) else (block.phases, 2)
        for name in names:
            self.breaks[self._index(name.end) - 1 - keywords] = Break(None, inner, keeps_blank=True)
        first, past = self._index(block.start), self._index(block.end)
        self.breaks[past - 2] = Break(None, indent, keeps_blank=True, closes=True)
        if isinstance(block, Stanza):
            self.spaced |= {first, past}
            for section in block.sections:
                self._line(section.start, inner)
                self._block(section, inner)
                edges = {self._index(section.start), self._index(section.end)}
                self.spaced |= edges - {first + 3, past - 2}

    def _handler(self, placed: Placed) -> None:
        self._offset, arms = placed.offset, placed.handler.arms
        modified = [self._first(arm) for arm in arms if arm.modifier]
        if len(arms) > 1:
            self.breaks.update(dict.fromkeys(modified, Break(self._first(placed.handler), INDENT)))
        elif modified:
            self._fold(placed.handler, modified)
        for arm in arms:
            self._visit(arm)

    def _fold(self, node: nodes.Node, points: list[int], indent: int = INDENT) -> None:
        last = self._past(node) - 1
        closer = last if isinstance(node, nodes.Call) else None
        keeps_breaks = isinstance(node, nodes.Map | nodes.Limit)
        self.folds[self._first(node)].append(Fold(last, points, indent, closer, keeps_breaks))

    def _visit(self, node: nodes.Node, indent: int = INDENT, anchor: int | None = None) -> None:
        """`indent` is for the node's own folds, and `anchor` is what a body is indented from."""
        first = self._first(node)
        self.tight.update(self._tight_gaps(node, first))
        if points := self._fold_points(node):
            self._fold(node, points, indent)
        match node:
            case nodes.Body():
                self._body(node, first if anchor is None else anchor)
            case nodes.If():
                for child in children(node):  # A folded condition stands clear of its body.
                    self._visit(child, 2 * INDENT, first)
            case nodes.Arm() | nodes.Const() | nodes.Assign():
                if isinstance(node, nodes.Arm) and node.condition:
                    self._visit(node.condition, 2 * INDENT)
                self._value(node.value, first)
            case _:
                for child in children(node):
                    self._visit(child)

    def _value(self, value: nodes.Expression, anchor: int) -> None:
        """What follows `=` moves whole to the next line before it is folded itself."""
        if not isinstance(value, nodes.Body):
            first = self._first(value)
            self.folds[anchor].append(Fold(self._past(value) - 1, [first], INDENT))
        aligned = isinstance(value, nodes.Chain | nodes.Conditional | nodes.Position)
        self._visit(value, 0 if aligned else INDENT, anchor)

    def _body(self, body: nodes.Body, anchor: int) -> None:
        for number, statement in enumerate(body.statements):
            self.breaks[self._first(statement)] = Break(anchor, INDENT, keeps_blank=number > 0)
            self._visit(statement)
        self.breaks[self._past(body) - 1] = Break(anchor, 0, closes=True)

    def _tight_gaps(self, node: nodes.Node, first: int) -> list[int]:
        match node:
            case nodes.Call() | nodes.Negate():
                return [first + 1]
            case nodes.Number():
                digits = range(first + 1, self._past(node))
                return [i for i in digits if self._lexemes[i - 1].kind in ("-", "+")]
            case nodes.Filter(target=target):
                return [self._past(target)]
            case nodes.Arm(condition=inner) | nodes.Map(argument=inner) if inner:
                return [self._first(inner) - 1]
        return []

    def _fold_points(self, node: nodes.Node) -> list[int]:
        match node:
            case nodes.Chain(operators=starts) | nodes.Call(arguments=starts):
                is_lone_argument = isinstance(node, nodes.Call) and len(starts) == 1
                return [] if is_lone_argument else [self._first(start) for start in starts]
            case nodes.Conditional():
                return [self._past(condition) for condition in node.conditions]
            case nodes.Position():
                return [max(self._first(node.latitude), self._first(node.longitude))]
            case nodes.Map():
                return [self._past(node.value), self._past(node.from_high) + 1]
            case nodes.Limit(value=before) | nodes.Distribution(parameters=(before, _)):
                return [self._past(before)]
        return []


def _clings(lexemes: list[Lexeme], index: int) -> bool:
    before, kind = lexemes[index - 1].kind, lexemes[index].kind
    return (
        before in (".", "(", "[", ":")
        or kind in (".", ",", ")", "]", ":")
        or (before, kind) == (NUMBER, "%")
    )
