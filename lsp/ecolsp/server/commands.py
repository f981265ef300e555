"""The commands of docs/protocol.md that answer at once."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pygls.exceptions import JsonRpcInvalidParams

from ecolang.core.diagnostics import Code
from ecolang.core.facts import Diagram
from ecolang.core.source import Span
from ecolang.diagrams import mermaid
from ecolang.ide import hints
from ecolang.rules import rule
from ecolang.templates import template as starter_model
from ecolsp.server.session import Session

T = TypeVar("T", str, int, bool)

_KINDS = {str: "a text", int: "a whole number", bool: "true or false"}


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
        raise self._wrong(name, _KINDS[kind])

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

    def texts(self, name: str) -> dict[str, str] | None:
        value = self._fields.get(name)
        if value is None or (
            isinstance(value, dict) and all(isinstance(each, str) for each in value.values())
        ):
            return value
        raise self._wrong(name, 'an object of texts, such as {"site.rain": "2 mm"}')

    def _wrong(self, name: str, wanted: str) -> JsonRpcInvalidParams:
        return JsonRpcInvalidParams(f"For {self._command}, `{name}` must be {wanted}.")


def entries(session: Session, argument: Argument) -> list[dict[str, object]]:
    view = session.view(argument.text("uri"))
    start = view.source.span(0, 0)
    return [
        {"simulation": name, "range": session.range(span if span.path == view.path else start)}
        for span, name in hints.entries(view)
    ]


def models(session: Session, argument: Argument) -> list[str]:
    """The file itself if it can run, else the models that import it or read it as settings."""
    view = session.view(argument.text("uri"))
    if session.workspace.analysis(view.path).facts.entries:
        return [session.uri(view.path)]
    users = session.workspace.programs_with(view.path)
    return [session.uri(each.root) for each in users if each.facts.entries]


def inputs(session: Session, argument: Argument) -> list[dict[str, object]]:
    path = session.view(argument.text("uri")).path
    facts, simulation = session.workspace.analysis(path).facts, argument.optional("simulation", str)
    others = {
        each.simulation for each in facts.entries if simulation not in (None, each.simulation)
    }
    # An edit to a file would not change what the project's settings give.
    overridden = session.config(path).options.settings
    return [
        {
            "name": each.name,
            "value": each.value,
            "unit": each.unit,
            "locations": list(map(session.location, each.spans)),
        }
        for each in facts.inputs
        if each.name not in overridden and each.name.partition(".")[0] not in others
    ]


def explain(session: Session, argument: Argument) -> str:
    code = argument.text("code")
    if code not in set(Code):
        raise JsonRpcInvalidParams(f"There is no rule `{code}`.")
    return rule(Code(code)).markdown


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
            "parts": node.parts,
            "group": node.group,
            "initial": node.initial,
            "kind": node.kind,
            "location": location(node.span),
            "extents": list(map(location, node.extents)),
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
    "ecolsp.models": models,
    "ecolsp.inputs": inputs,
    "ecolsp.explain": explain,
    "ecolsp.diagrams": diagrams,
    "ecolsp.template": template,
}
