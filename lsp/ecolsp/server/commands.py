"""The commands of docs/protocol.md that answer at once."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pygls.exceptions import JsonRpcInvalidParams

from ecolang.core.facts import Diagram
from ecolang.core.source import Span
from ecolang.diagrams import mermaid
from ecolang.ide import hints
from ecolang.templates import template as starter_model
from ecolsp.server.session import Session

T = TypeVar("T", str, int)


class Argument:
    """The one object that a command takes."""

    def __init__(self, command: str, arguments: Sequence[Any] | None) -> None:
        self._command = command
        self._fields = arguments[0] if arguments and arguments[0] is not None else {}
        if not isinstance(self._fields, dict):
            raise JsonRpcInvalidParams(f'{command} takes one object, such as {{"uri": …}}.')

    def optional(self, name: str, kind: type[T]) -> T | None:
        value = self._fields.get(name)
        if value is None or type(value) is kind:
            return value
        raise self._wrong(name, "a whole number" if kind is int else "a text")

    def text(self, name: str) -> str:
        value = self.optional(name, str)
        if value is None:
            raise self._wrong(name, "given")
        return value

    def number(self, name: str, least: int) -> int | None:
        value = self.optional(name, int)
        if value is not None and value < least:
            raise self._wrong(name, f"at least {least}")
        return value

    def _wrong(self, name: str, wanted: str) -> JsonRpcInvalidParams:
        return JsonRpcInvalidParams(f"For {self._command}, `{name}` must be {wanted}.")


def entries(session: Session, argument: Argument) -> list[dict[str, object]]:
    view = session.view(argument.text("uri"))
    start = view.source.span(0, 0)
    return [
        {"simulation": name, "range": session.range(span if span.path == view.path else start)}
        for span, name in hints.entries(view)
    ]


def diagrams(session: Session, argument: Argument) -> list[dict[str, object]]:
    """The one whose title was asked for comes first."""
    view, title = session.view(argument.text("uri")), argument.optional("title", str)
    found = sorted(view.facts.diagrams, key=lambda diagram: diagram.title != title)
    return [_diagram(session, diagram) for diagram in found]


def _diagram(session: Session, diagram: Diagram) -> dict[str, object]:
    def location(span: Span | None) -> object:
        return span and session.location(span)

    nodes = [
        {
            "id": node.id,
            "label": node.label,
            "group": node.group,
            "initial": node.initial,
            "location": location(node.span),
        }
        for node in diagram.nodes
    ]
    edges = [
        {
            "source": edge.source,
            "target": edge.target,
            "label": edge.label,
            "inCycle": edge.in_cycle,
            "delayed": edge.delayed,
            "location": location(edge.span),
        }
        for edge in diagram.edges
    ]
    return {
        "kind": diagram.kind.value,
        "title": diagram.title,
        "nodes": nodes,
        "edges": edges,
        "mermaid": mermaid(diagram),
    }


def template(session: Session, argument: Argument) -> str:
    try:
        return starter_model(argument.text("language"))
    except ValueError as error:
        raise JsonRpcInvalidParams(str(error)) from error


QUERIES: dict[str, Callable[[Session, Argument], object]] = {
    "ecolsp.entries": entries,
    "ecolsp.diagrams": diagrams,
    "ecolsp.template": template,
}
