"""Refuses what is too deep or too great, so that later passes can recurse and count safely."""

import math

from ecolang.core import limits
from ecolang.core.diagnostics import Code
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.problems import Problem
from ecolang.josh.syntax.scanner import NUMBER, Lexeme
from ecolang.josh.syntax.walk import children

# Nobody would count these as a level of nesting, but each is still a level of the tree.
_LIGHT = (
    nodes.Handler, nodes.Arm, nodes.Chain, nodes.Conditional, nodes.Member, nodes.Const,
    nodes.Return, nodes.If, nodes.Word, nodes.Name, nodes.Number, nodes.Text, nodes.Truth,
)  # fmt: skip
TREE_DEPTH = 2 * limits.NESTING + 8


def too_deep(start: int, end: int) -> Problem:
    message = f"this is nested too deeply: the limit is {limits.NESTING} levels"
    advice = "give the inner parts names of their own, with `const` or as attributes"
    return Problem(start, end, message, advice, code=Code.TOO_LARGE)


def excess(root: nodes.Node, lexemes: list[Lexeme], base: int) -> Problem | None:
    """What is out of bounds in the tree made of `lexemes`, whose offsets count from `base`."""
    for kind, text, start, end, _ in lexemes:
        if kind == NUMBER and len(text) > 4 and math.isinf(float(text)):
            advice = "the largest is about 1.8e308"
            return Problem(start, end, "this number is too large", advice, code=Code.TOO_LARGE)
    pending = [(root, 0, 0)] if len(lexemes) > limits.NESTING else []
    while pending:
        node, depth, nesting = pending.pop()
        nesting += not isinstance(node, _LIGHT)
        if nesting > limits.NESTING or depth > TREE_DEPTH:
            return too_deep(base + node.start, base + node.start + 1)
        pending += ((child, depth + 1, nesting) for child in children(node))
    return None
