"""`replaces-collection`: new agents take the place of those that an attribute held."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import INIT, REMOVE, SETUP
from ecolang.josh.rules.terms import Terms, guess, warning
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk


def check(terms: Terms) -> Iterator[Diagnostic]:
    records = terms.checked.records
    for attribute, handler, record in terms.checked.handlers:
        if not record.replacements or handler.event in (SETUP, INIT, REMOVE) or attribute.doubtful:
            continue
        name, others = attribute.name, [each for each in attribute.handlers if each is not handler]
        filler = next((each for each in others if records[each].births), None)
        is_read = any(use.via is Via.SELF and use.attribute == name for use in record.uses)
        if filler is None or is_read or _is_emptied(terms, attribute):
            continue
        for start, end in record.replacements:
            yield warning(
                Code.REPLACES_COLLECTION,
                handler.span(start, end),
                f"this replaces all of `{name}` with the new agents, so the others are lost",
                f"to add to them, write `prior.{name} | create …`; if they are meant to die, "
                f"as annual plants do, say so with `prior.{name}[false] | create …`",
                _joined(handler, start, end, "Keep the others", f"prior.{name}"),
                _joined(handler, start, end, "Let the others die", f"prior.{name}[false]"),
                related=(Label(filler.head, "those created here are dropped"),),
            )


def _is_emptied(terms: Terms, attribute: AttributeDecl) -> bool:
    """Whether another event drops them all on purpose, so that there is no one left to lose."""
    for handler in attribute.handlers:
        match terms.checked.records[handler].statements:
            case [ir.Return(ir.Filter(condition=ir.Literal(value=False)))]:
                return True
    return False


def _joined(handler: HandlerDecl, start: int, end: int, title: str, kept: str) -> Fix:
    is_loose = any(
        isinstance(node, nodes.Conditional) and (node.start, node.end) == (start, end)
        for node in walk(handler.placed.handler)
    )
    edits = [Edit(handler.span(start, start), f"{kept} | " + "(" * is_loose)]
    if is_loose:
        edits.append(Edit(handler.span(end, end), ")"))
    return guess(f"{title}, with `{kept} | …`", *edits)
