"""Finds the groups of numbers that must be on one scale, such as the sides of a comparison."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from ecolang.josh.rules.terms import Term, Terms
from ecolang.josh.syntax import nodes


class Relation(Enum):
    """How the numbers meet. Each value joins two of them in a sentence."""

    COMPARED = "is compared with"
    BOUNDS = "is on the same scale as"
    REPLACES = "takes the place of"


class Meeting(NamedTuple):
    relation: Relation
    members: list[Term]


def meetings(everywhere: Terms) -> Iterator[Meeting]:
    """Those that can have no plain number among their members are left out."""
    terms = everywhere.beside_plain_numbers
    for left, _, right in terms.comparisons:
        yield Meeting(Relation.COMPARED, [left, right])
    for term, _ in terms.of_kind(nodes.Near):
        yield Meeting(Relation.COMPARED, term.parts()[:2])
    for term, call in terms.of_kind(nodes.Call):
        if call.function.text in ("min", "max", "difference") and len(call.arguments) == 2:
            yield Meeting(Relation.COMPARED, term.parts())
    for term, _ in terms.of_kind(nodes.Limit):
        yield Meeting(Relation.BOUNDS, term.parts())
    for term, _ in terms.of_kind(nodes.Map):
        yield Meeting(Relation.BOUNDS, term.parts()[:3])
        yield Meeting(Relation.BOUNDS, term.parts()[3:5])
    for term, distribution in terms.of_kind(nodes.Distribution):
        # A deviation of 10% beside a mean of 50 is another slip, and a binomial's two differ.
        parameters = term.parts()
        is_relative = "uniform" not in distribution.family and (parameters[0].number or 0) > 1
        if distribution.family != "binomial" and not is_relative:
            yield Meeting(Relation.BOUNDS, parameters)
    for term, conditional in terms.of_kind(nodes.Conditional):
        yield Meeting(Relation.REPLACES, [term.part(each) for each in conditional.values])
    for attribute in terms.checked.model.attributes():
        first, *others = attribute.handlers
        has_choice = others or "return" in first.placed.text or len(first.placed.handler.arms) > 1
        if has_choice and any(handler in terms.handlers for handler in attribute.handlers):
            given = [each for handler in attribute.handlers for each in terms.results(handler)]
            yield Meeting(Relation.REPLACES, given)
