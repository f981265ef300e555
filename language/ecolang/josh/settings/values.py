"""What a setting holds: a number with its unit, or a distribution whose parameters are such."""

import math
from typing import NamedTuple

from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.settings.quantity import Quantity, read_quantity
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.parser import parse_expression
from ecolang.josh.syntax.problems import Problem
from ecolang.josh.syntax.scanner import Lexeme

_FIRST_WORDS = {family.partition(" ")[0]: family for family in DISTRIBUTIONS}


class Distribution(NamedTuple):
    family: str
    parameters: tuple[Quantity, ...]


Content = Quantity | Distribution


def read_content(lexemes: list[Lexeme], *, quoted: bool = False) -> Content | Problem:
    """The value that is all of `lexemes`, of which there is at least one.

    If they are `quoted` already, a number's compound unit needs no quotes of its own.
    """
    first, end = lexemes[0], lexemes[-1].end
    if first.text == "sample":
        advice = "leave out `sample`: each read of a distribution is a draw of its own"
        return Problem(first.start, first.end, "a setting cannot draw", advice)
    if first.text not in _FIRST_WORDS:
        return read_quantity(lexemes, quoted=quoted)
    node = parse_expression(" ".join(each.text for each in lexemes if each.kind != ";"))
    if isinstance(node, nodes.Distribution):
        parameters = tuple(filter(None, map(_literal, node.parameters)))
        if len(parameters) == len(node.parameters):
            return Distribution(node.family, parameters)
    advice = (
        f"its form is `{DISTRIBUTIONS[_FIRST_WORDS[first.text]].label}`, with a number for each"
    )
    return Problem(first.start, end, "this distribution cannot be a setting", advice)


def _literal(node: nodes.Expression) -> Quantity | None:
    number = node.operand if isinstance(node, nodes.Negate) else node
    if not isinstance(number, nodes.Number) or math.isinf(number.value):
        return None
    value = number.value if number is node else 0.0 - number.value
    return Quantity(value, number.unit.text if number.unit else "")


def show_content(content: Content) -> str:
    if isinstance(content, Quantity):
        return f"{content.value:.15g}{'' if content.unit in ('', '%') else ' '}{content.unit}"
    text = DISTRIBUTIONS[content.family].label
    pairs = zip(DISTRIBUTIONS[content.family].parameters, content.parameters, strict=True)
    for parameter, value in pairs:
        text = text.replace(parameter.placeholder, show_content(value), 1)
    return text
