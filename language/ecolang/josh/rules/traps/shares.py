"""Tells a share, such as a cover of 80%, from a number that was only made with a percentage.

Both have the unit `%`, but `cover * 100` and `200 * 5%` are rightly compared with 50 or rounded.
"""

import math

from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.terms import Term, Terms, alternatives
from ecolang.josh.syntax import nodes

_DEEPEST = 40


class Shares:
    """Estimates how large the percentages of one model get."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._sizes: dict[AttributeDecl, float] = {}

    def size(self, term: Term) -> float:
        """Roughly the largest that a percentage gets: 1 for a share, and infinite if unknown."""
        return self._size(term, 0) if term.ty.is_percentage else math.inf

    def _size(self, term: Term, depth: int) -> float:
        if depth > _DEEPEST or term.ty.kind is not Kind.NUMBER or _is_total(term):
            return math.inf
        if uses := term.reads():
            owners = (self._terms.checked.attribute(use.entity, use.attribute) for use in uses)
            return max(self._of_attribute(each, depth) for each in owners)
        parts = alternatives(term) or _carried(term)
        if not parts:
            is_bounded = term.number is not None or term.ty.is_percentage
            return max(1.0, abs(term.number or 0)) if is_bounded else math.inf
        if not isinstance(term.node, nodes.Chain) or parts[0].is_own_value:
            return self._largest(parts, depth)
        sizes = [self._size(each, depth + 1) for each in parts]
        signs = ["+", *(operator.text for operator in term.node.operators)]
        if signs[1] in "+-":
            # `1 + rate` is a factor, which is rightly compared with 1.02.
            is_factor = "-" not in signs and any(each.number == 1 for each in parts)
            return max(*sizes, 2.0 if is_factor else 1.0)
        return math.prod(
            size if sign != "/" else max(1.0, 1 / abs(part.number)) if part.number else math.inf
            for sign, part, size in zip(signs, parts, sizes, strict=True)
        )

    def _of_attribute(self, attribute: AttributeDecl, depth: int) -> float:
        if attribute not in self._sizes:
            self._sizes[attribute] = 1.0  # Its own earlier value adds nothing new.
            given = [each for one in attribute.handlers for each in self._terms.results(one)]
            self._sizes[attribute] = self._largest(given, depth)
        return self._sizes[attribute]

    def _largest(self, rivals: list[Term], depth: int) -> float:
        """A plain number among percentages does not count, as it is the slip that is sought."""
        shares = [each for each in rivals if each.ty.is_percentage] or rivals
        return max((self._size(each, depth + 1) for each in shares), default=math.inf)


def _is_total(term: Term) -> bool:
    """A sum of chances is an expected number, which may be as large as any."""
    return isinstance(term.node, nodes.Call) and term.node.function.text == "sum"


def _carried(term: Term) -> list[Term]:
    """The operands whose size carries over to the result."""
    match term.node:
        case nodes.Map():
            return term.parts()[3:5]
        case nodes.Limit(high=high) if high and term.part(high).ty.is_percentage:
            return [term.part(high)]
        case (
            nodes.Sample(source=source) | nodes.Filter(target=source) | nodes.Within(subject=source)
        ):
            return [term.part(source)]
        case nodes.Call():
            return term.parts()[:1]
        case nodes.Limit() | nodes.Distribution() | nodes.Chain() | nodes.Negate() | nodes.Cast():
            return term.parts()
    return []
