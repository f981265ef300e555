"""Diagrams as Mermaid and DOT text. Names from a model appear only inside escaped labels.

Several diagrams make one document, each in a frame, since viewers show only one.
"""

import re
from collections.abc import Iterable, Iterator

from ecolang.core.facts import Diagram, DiagramEdge, DiagramKind, DiagramNode

_CYCLE_COLOUR = "#d62728"
# Mermaid reads HTML, Markdown and its own directives even inside quotes.
_MERMAID_SPECIAL = re.compile(r"[^\w .,+=/'?!()-]|(?<![^\W_])_|_(?![^\W_])")
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


class _Drawing:
    """A diagram with made-up ids, since a model's own names could be keywords of either format."""

    def __init__(self, diagram: Diagram, prefix: str) -> None:
        nodes = {node.id: node for node in diagram.nodes}
        for edge in diagram.edges:
            for end in (edge.source, edge.target):
                nodes.setdefault(end, DiagramNode(end, end))
        ids = {key: f"{prefix}{number}" for number, key in enumerate(nodes)}
        self.id = prefix
        self.title = f"{diagram.title} ({diagram.kind})"
        self.is_states = diagram.kind is DiagramKind.STATES
        self.initial = [ids[node.id] for node in nodes.values() if node.initial]
        self.edges = [e._replace(source=ids[e.source], target=ids[e.target]) for e in diagram.edges]
        self.groups: dict[str, dict[str, tuple[str, ...]]] = {}
        """The lines of each label, by id."""
        for node in nodes.values():
            self.groups.setdefault(node.group, {})[ids[node.id]] = (node.label, *node.parts)


def mermaid(*diagrams: Diagram) -> str:
    """A flowchart, for states too, since Mermaid's state diagrams cannot quote every label."""
    drawings = _drawings(diagrams)
    lines: list[str] = []
    looping: list[bool] = []
    for drawing in drawings:
        body = list(_mermaid_body(drawing))
        lines += _mermaid_frame(drawing.id, drawing.title, body) if len(drawings) > 1 else body
        looping += [False] * len(drawing.initial) + [edge.in_cycle for edge in drawing.edges]
    if any(looping):
        links = ",".join(str(number) for number, is_looping in enumerate(looping) if is_looping)
        lines.append(f"linkStyle {links} stroke:{_CYCLE_COLOUR},stroke-width:2px")
    return "\n".join(["flowchart LR", *_indented(lines), ""])


def dot(*diagrams: Diagram) -> str:
    """For Graphviz."""
    drawings = _drawings(diagrams)
    lines = ["graph [rankdir=LR, labelloc=t];", "node [shape=box];"]
    for drawing in drawings:
        body = list(_dot_body(drawing))
        titled = [f"label={_dot_text(drawing.title)};", *body]
        lines += _dot_frame(drawing.id, drawing.title, body) if len(drawings) > 1 else titled
    return "\n".join(["digraph {", *_indented(lines), "}", ""])


def _drawings(diagrams: tuple[Diagram, ...]) -> list[_Drawing]:
    if len(diagrams) == 1:
        return [_Drawing(diagrams[0], "n")]
    return [_Drawing(diagram, f"d{number}n") for number, diagram in enumerate(diagrams)]


def _mermaid_body(drawing: _Drawing) -> Iterator[str]:
    opener, closer = ("([", "])") if drawing.is_states else ("[", "]")
    for number, (group, labels) in enumerate(drawing.groups.items()):
        nodes = [f"{key}{opener}{_mermaid_text(*lines)}{closer}" for key, lines in labels.items()]
        yield from _mermaid_frame(f"{drawing.id}g{number}", group, nodes) if group else nodes
    yield from (f'{key}s((" ")) --> {key}' for key in drawing.initial)
    for edge in drawing.edges:
        label = f"|{_mermaid_text(edge.label)}|" if edge.label else ""
        yield f"{edge.source} {'-.->' if edge.delayed else '-->'}{label} {edge.target}"


def _mermaid_frame(key: str, title: str, body: list[str]) -> list[str]:
    return [f"subgraph {key}[{_mermaid_text(title)}]", *_indented(["direction LR", *body]), "end"]


def _mermaid_text(*lines: str) -> str:
    escaped = "<br>".join(
        _MERMAID_SPECIAL.sub(lambda match: f"#{ord(match[0])};", _one_line(line)) for line in lines
    )
    # Mermaid takes any line with these words for a direction, quoted or not.
    return '"' + escaped.replace("direction ", "direction#32;") + '"'


def _dot_body(drawing: _Drawing) -> Iterator[str]:
    style = ", style=rounded" if drawing.is_states else ""
    for number, (group, labels) in enumerate(drawing.groups.items()):
        nodes = [f"{key} [label={_dot_text(*lines)}{style}];" for key, lines in labels.items()]
        yield from _dot_frame(f"{drawing.id}g{number}", group, nodes) if group else nodes
    yield from (f"{key}s [shape=point]; {key}s -> {key};" for key in drawing.initial)
    for edge in drawing.edges:
        attributes = ", ".join(_dot_attributes(edge))
        yield f"{edge.source} -> {edge.target}{f' [{attributes}]' if attributes else ''};"


def _dot_frame(key: str, title: str, body: list[str]) -> list[str]:
    return [f"subgraph cluster_{key} {{", *_indented([f"label={_dot_text(title)};", *body]), "}"]


def _dot_attributes(edge: DiagramEdge) -> Iterator[str]:
    if edge.label:
        yield f"label={_dot_text(edge.label)}"
    if edge.delayed:
        yield "style=dashed"
    if edge.in_cycle:
        yield f'color="{_CYCLE_COLOUR}", penwidth=2'


def _dot_text(*lines: str) -> str:
    escaped = "\\n".join(_one_line(line).translate(_DOT_ESCAPES) for line in lines)
    return f'"{escaped}"'


def _one_line(text: str) -> str:
    visible = (character if character.isprintable() else " " for character in text)
    return " ".join("".join(visible).split()) or " "


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]
