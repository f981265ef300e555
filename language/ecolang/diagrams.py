"""Diagrams as Mermaid and DOT text. Names from a model appear only inside escaped labels."""

import re
from collections.abc import Iterator

from ecolang.core.facts import Diagram, DiagramEdge, DiagramKind, DiagramNode

_CYCLE_COLOUR = "#d62728"
_MERMAID_SPECIAL = re.compile(r"[^\w .,+=/'?!-]|(?<![^\W_])_|_(?![^\W_])")


def mermaid(diagram: Diagram) -> str:
    """A flowchart, for states too, since Mermaid's state diagrams cannot quote every label."""
    names = _names(diagram)
    opener, closer = ("([", "])") if diagram.kind is DiagramKind.STATES else ("[", "]")
    lines = []
    for number, (group, nodes) in enumerate(_groups(diagram).items()):
        drawn = [f"{names[node.id]}{opener}{_mermaid_text(node.label)}{closer}" for node in nodes]
        if group:
            drawn = [f"subgraph group{number}[{_mermaid_text(group)}]", *_indented(drawn), "end"]
        lines += drawn
    for edge in diagram.edges:
        arrow = "-.->" if edge.delayed else "-->"
        label = f"|{_mermaid_text(edge.label)}|" if edge.label else ""
        lines.append(f"{names[edge.source]} {arrow}{label} {names[edge.target]}")
    lines += (f'start{name}((" ")) --> {name}' for name in _initial(diagram, names))
    if looping := [str(number) for number, edge in enumerate(diagram.edges) if edge.in_cycle]:
        lines.append(f"linkStyle {','.join(looping)} stroke:{_CYCLE_COLOUR},stroke-width:2px")
    title = f"%% {_mermaid_text(diagram.title)[1:-1]}: {diagram.kind}"
    return "\n".join(["flowchart LR", *_indented([title, *lines]), ""])


def dot(diagram: Diagram) -> str:
    """For Graphviz."""
    names = _names(diagram)
    title = _dot_text(f"{diagram.title}: {diagram.kind}")
    style = ", style=rounded" if diagram.kind is DiagramKind.STATES else ""
    lines = [f"graph [label={title}, labelloc=t, rankdir=LR];", f"node [shape=box{style}];"]
    for number, (group, nodes) in enumerate(_groups(diagram).items()):
        drawn = [f"{names[node.id]} [label={_dot_text(node.label)}];" for node in nodes]
        if group:
            body = _indented([f"label={_dot_text(group)};", *drawn])
            drawn = [f"subgraph cluster_{number} {{", *body, "}"]
        lines += drawn
    for name in _initial(diagram, names):
        lines += [f"start{name} [shape=point];", f"start{name} -> {name};"]
    for edge in diagram.edges:
        attributes = ", ".join(_dot_attributes(edge))
        suffix = f" [{attributes}]" if attributes else ""
        lines.append(f"{names[edge.source]} -> {names[edge.target]}{suffix};")
    return "\n".join(["digraph {", *_indented(lines), "}", ""])


def _nodes(diagram: Diagram) -> list[DiagramNode]:
    """Those listed, and any that only an edge names."""
    nodes = {node.id: node for node in diagram.nodes}
    for edge in diagram.edges:
        for end in (edge.source, edge.target):
            nodes.setdefault(end, DiagramNode(end, end))
    return list(nodes.values())


def _names(diagram: Diagram) -> dict[str, str]:
    """Made up, since a model's own names could be keywords of either format."""
    return {node.id: f"n{number}" for number, node in enumerate(_nodes(diagram))}


def _groups(diagram: Diagram) -> dict[str, list[DiagramNode]]:
    groups: dict[str, list[DiagramNode]] = {}
    for node in _nodes(diagram):
        groups.setdefault(node.group, []).append(node)
    return groups


def _initial(diagram: Diagram, names: dict[str, str]) -> list[str]:
    return [names[node.id] for node in diagram.nodes if node.initial]


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _one_line(text: str) -> str:
    visible = (character if character.isprintable() else " " for character in text)
    return " ".join("".join(visible).split()) or " "


def _mermaid_text(text: str) -> str:
    escaped = _MERMAID_SPECIAL.sub(lambda match: f"#{ord(match[0])};", _one_line(text))
    return f'"{escaped}"'


def _dot_text(text: str) -> str:
    escaped = _one_line(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'


def _dot_attributes(edge: DiagramEdge) -> Iterator[str]:
    if edge.label:
        yield f"label={_dot_text(edge.label)}"
    if edge.delayed:
        yield "style=dashed"
    if edge.in_cycle:
        yield f'color="{_CYCLE_COLOUR}", penwidth=2'
