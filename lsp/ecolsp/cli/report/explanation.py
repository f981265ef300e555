"""Draws the answer of `ecolsp why` as a tree."""

from collections.abc import Iterator
from typing import TextIO

from ecolsp.cli.terminal import Colour, Terminal
from ecolsp.shared.text import counted, shown_path
from ecorun.josh.why.nodes import Node, Origin
from ecorun.josh.why.question import Answer
from ecorun.josh.wording import in_words, moment_in_words, number_with_unit

_BOXES = ("├─ ", "└─ ", "│  ")
_ASCII = ("|- ", "`- ", "|  ")
_LONGEST_SOURCE = 110


def write_explanation(answer: Answer, stream: TextIO) -> None:
    terminal = Terminal(stream)
    lines = list(_tree(answer.root, None, terminal))
    if answer.life:
        lines += ["", f"The life of {answer.root.owner}:"]
    for each in answer.life:
        when = moment_in_words(each.step, each.event)
        place = f"  {_dim(_place(each.path, each.line), terminal)}" if each.path else ""
        lines.append(terminal.safe(f"  {when[0].upper()}{when[1:]} it {each.text}.") + place)
    if answer.remarks:
        lines += ["", *map(terminal.safe, answer.remarks)]
    print(*lines, sep="\n", file=stream)


def _tree(node: Node, parent: Node | None, terminal: Terminal) -> Iterator[str]:
    branch, last_branch, trunk = _BOXES if terminal.can_show("".join(_BOXES)) else _ASCII
    # A literal stands in the line of source that is shown, so it gets no branch of its own.
    inputs = [each for each in node.inputs if each.origin is not Origin.LITERAL]
    value = terminal.paint(terminal.safe(in_words(node.value, node.unit)), Colour.BOLD)
    more = " ..." if node.is_cut else ""
    whence = _dim(_whence(node, parent), terminal)
    yield f"{terminal.safe(_short(node.name))} = {value}  {whence}".rstrip() + more
    margin = trunk if inputs else " " * len(trunk)
    yield from (margin + terminal.safe(line) for line in _details(node))
    for each in inputs:
        first, *rest = _tree(each, node, terminal)
        is_last = each is inputs[-1]
        yield (last_branch if is_last else branch) + first
        yield from ((" " * len(trunk) if is_last else trunk) + line for line in rest)


def _whence(node: Node, parent: Node | None) -> str:
    """Says whose value it is, when it was set and where, leaving out what the parent has said."""
    if node.origin is Origin.SETTING:
        return "" if node.notes else f"from {_place(node.path, node.line)}"
    if node.origin is Origin.CONSTANT and node.source:
        return _place(node.path, node.line)
    if node.origin is not Origin.ATTRIBUTE:
        return ""
    parts = []
    if (parent is None or node.owner != parent.owner) and not node.name.endswith(node.owner):
        parts.append(node.owner)
    if node.path and (parent is None or (node.step, node.event) != (parent.step, parent.event)):
        parts.append(f"set {moment_in_words(node.step, node.event)}")
    return ", ".join(filter(None, [*parts, _place(node.path, node.line)]))


def _details(node: Node) -> Iterator[str]:
    if node.source and not node.is_cut:
        yield _short(node.source)
    for text, holds, _ in node.conditions * (not node.is_cut):
        yield f"because {_short(text)} is {'true' if holds else 'false'}"
    if node.summary and (node.origin is Origin.REDUCTION or node.summary.least is not None):
        size, least, greatest, unit = node.summary
        ends = [number_with_unit(end, unit) for end in (least, greatest) if end is not None]
        yield counted(size, "member") + (", from {} to {}".format(*ends) if ends else "")
    yield from node.notes


def _place(path: str | None, line: int | None) -> str:
    return f"{shown_path(path)}:{line}" if path else ""


def _short(text: str) -> str:
    """Keeps both ends of a long text, since a handler's result comes last."""
    half = _LONGEST_SOURCE // 2 - 3
    return text if len(text) <= _LONGEST_SOURCE else f"{text[:half]} ... {text[-half:]}"


def _dim(text: str, terminal: Terminal) -> str:
    return terminal.paint(terminal.safe(text), Colour.DIM)
