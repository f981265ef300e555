"""`shared-draw`: a `sample` inside a filter, where one draw decides for every member."""

from collections.abc import Iterator
from itertools import count

from ecolang.core.diagnostics import Code, Diagnostic, Fix
from ecolang.josh.model.editing import define_constant
from ecolang.josh.program.types import Shape
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk


def check(terms: Terms) -> Iterator[Diagnostic]:
    for term, sample in terms.of_kind(nodes.Sample):
        source = term.part(sample.source)
        # A draw from a collection picks one thing on purpose, as in `Trees[Trees.id == sample …]`.
        if term.ty.shape is Shape.ONE and source.ty.shape is Shape.VIRTUAL and _decides(term):
            each = source.text if _is_bracketed(term) else source.operand
            yield warning(
                Code.SHARED_DRAW,
                term.span,
                "`sample` draws once for the whole filter, so every member gets the same number",
                "for a draw of its own for each member, leave out `sample`",
                guess("Draw for each member", term.replaced(each)),
                _as_constant(terms, term),
            )


def _decides(draw: Term) -> bool:
    """Whether the draw stands in the condition of a filter."""
    for holder in draw.ancestors():
        if isinstance(holder, nodes.Filter) and holder.condition.start <= draw.node.start:
            return True
        if isinstance(holder, nodes.Within | nodes.Create | nodes.Const):
            break
    return False


def _is_bracketed(term: Term) -> bool:
    text = term.handler.placed.text
    return text[: term.node.start].endswith("(") and text[term.node.end :].startswith(")")


def _as_constant(terms: Terms, draw: Term) -> Fix | None:
    """Keeps the one draw, and makes that plain by naming it before the filter."""
    if any(
        draw.part(n).ty.shape is Shape.MANY for n in walk(draw.node) if isinstance(n, nodes.Member)
    ):
        return None  # The parameters may name the members, which mean nothing outside the filter.
    holder = next(
        each for each in draw.ancestors() if isinstance(each, nodes.Statement | nodes.Arm)
    )
    host = holder.value if isinstance(holder, nodes.Arm) else holder
    if host.start > draw.node.start:
        return None  # The filter is in an `:if(…)`, before which nothing can stand.
    names = (f"draw{number}" if number > 1 else "draw" for number in count(1))
    name = next(each for each in names if each not in draw.handler.placed.text)
    edits = define_constant(
        terms.checked.files.sources[draw.handler.path],
        draw.span,
        draw.handler.span(host.start, host.end),
        host is holder,
        name,
    )
    return guess("Keep one draw for all, in a constant", *edits)
