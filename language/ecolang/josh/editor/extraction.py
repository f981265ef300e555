"""The expressions that can be given a name with `const`, and how."""

from collections.abc import Iterator
from functools import partial

from ecolang.core.diagnostics import Edit
from ecolang.core.facts import Extraction
from ecolang.core.operands import runs_holding
from ecolang.core.source import Source, Span
from ecolang.josh.inference.record import Record
from ecolang.josh.model.declarations import HandlerDecl
from ecolang.josh.model.editing import insert_before
from ecolang.josh.program.types import Shape
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import children
from ecolang.josh.vocabulary import VOCABULARY

_Host = nodes.Expression | nodes.Statement
"""The statement above which the constant goes, or the value to be turned into a body."""


def extractions(
    source: Source, handler: HandlerDecl, record: Record, selected: Span
) -> Iterator[Extraction]:
    """Some of these would change a value or the order of draws, which the handler's ties show."""
    # Settings are read from the text before any run, and must stay written out.
    if (
        not handler.extent.contains(selected)
        or VOCABULARY.role_of(handler.attribute) == "a setting"
    ):
        return
    for arm in handler.placed.handler.arms:
        for node, host in _always_evaluated(arm.value, arm.value):
            ty = record.types.get((node.start, node.end))
            if ty is None or ty.shape is Shape.VIRTUAL or isinstance(node, nodes.Name | nodes.Body):
                continue
            places = [handler.span(node.start, node.end)]
            if isinstance(node, nodes.Chain):
                operands = [handler.span(each.start, each.end) for each in node.operands]
                signs = [operator.text for operator in node.operators]
                runs = runs_holding(selected, operands)
                places += (run.span for run in runs if run.can_be_bracketed(signs))
            span, is_statement = (
                handler.span(host.start, host.end),
                isinstance(host, nodes.Statement),
            )
            for place in places:
                yield Extraction(place, partial(_edits, source, place, span, is_statement))


def _always_evaluated(node: nodes.Node, host: _Host) -> Iterator[tuple[nodes.Node, _Host]]:
    """Moving any other part up would work it out where it was skipped, or had other names."""
    if isinstance(node, nodes.Statement):
        host = node
    elif not isinstance(node, nodes.Word):
        yield node, host
    parts: list[nodes.Node]
    match node:
        case nodes.Conditional():
            parts = [node.conditions[0]]
        case nodes.If():
            parts = [node.conditions[0], *node.bodies, *filter(None, [node.otherwise])]
        case nodes.Chain() if node.operators[0].text in ("and", "or", "xor"):
            parts = [node.operands[0]]
        case nodes.Filter():
            parts = [node.target]
        case nodes.Within():
            parts = [node.radius]
        case nodes.Setting():
            parts = []
        case _:
            parts = list(children(node))
    for part in parts:
        yield from _always_evaluated(part, host)


def _edits(
    source: Source, place: Span, host: Span, is_statement: bool, name: str
) -> tuple[Edit, ...]:
    text = source.text
    definition = f"const {name} = {text[place.start : place.end]}"
    if is_statement:
        return insert_before(source, host.start, definition), Edit(place, name)
    rest = text[host.start : place.start] + name + text[place.end : host.end]
    break_ = source.newline + source.indent_at(host.start)
    return (Edit(host, f"{{{break_}  {definition}{break_}  return {rest}{break_}}}"),)
