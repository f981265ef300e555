"""Finds things in a handler's checked statements."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cache

from ecolang.josh.program.expressions import (
    Branch,
    Choose,
    DrawEach,
    Entities,
    Expr,
    Filter,
    Let,
    Realize,
    Return,
    Sample,
    Statement,
    Whom,
)


@cache
def _fields(kind: type) -> tuple[str, ...]:
    """Names the fields that may hold operands. A conversion's formulas are no part of a handler."""
    skipped = ("type", "start", "end", "conversions")
    return tuple(field.name for field in fields(kind) if field.name not in skipped)


def _parts_of(root: object, skip: Callable[[Expr], bool] | None) -> Iterator[object]:
    stack = [root]
    while stack:
        item = stack.pop()
        if isinstance(item, Expr) and not (skip and skip(item)):
            yield item
            kind: type = type(item)
            stack += [getattr(item, field) for field in reversed(_fields(kind))]
        elif isinstance(item, dict):
            stack += reversed(item.values())
        elif isinstance(item, tuple):
            yield item
            stack += reversed(item)


def nodes_of(root: object, skip: Callable[[Expr], bool] | None = None) -> Iterator[Expr]:
    """Yields every expression in an expression, a statement or a tuple of them, in source order.

    An expression for which `skip` is true is left out, with all that is inside it.
    """
    return (part for part in _parts_of(root, skip) if isinstance(part, Expr))


def operands_of(root: object) -> list[Expr]:
    """Returns the outermost expressions inside an expression, or among statements."""
    if isinstance(root, Expr):
        kind: type = type(root)
        return operands_of(tuple(getattr(root, field) for field in _fields(kind)))
    items = root.values() if isinstance(root, dict) else root if isinstance(root, tuple) else ()
    nested = ([item] if isinstance(item, Expr) else operands_of(item) for item in items)
    return [operand for operands in nested for operand in operands]


def conditions_of(statements: tuple[Statement, ...]) -> list[Expr]:
    """Returns the conditions of all branches and choices, in source order."""
    choices = (part for part in _parts_of(statements, None) if isinstance(part, Branch | Choose))
    found = [condition for choice in choices for condition in choice.conditions]
    return sorted(found, key=lambda condition: condition.start)


def bindings(statements: tuple[Statement, ...]) -> dict[int, Expr]:
    """Returns the expression that each constant, or subject of a filter, stands for, by slot."""
    return {
        part.slot: part.value if isinstance(part, Let) else part.subject
        for part in _parts_of(statements, None)
        if isinstance(part, Let | Filter)
    }


def returned(statements: tuple[Statement, ...]) -> Iterator[Expr]:
    """Yields the value of each `return` among the statements and their branches."""
    for statement in statements:
        if isinstance(statement, Return):
            yield statement.value
        elif isinstance(statement, Branch):
            for body in statement.bodies:
                yield from returned(body)


def is_self(node: Expr) -> bool:
    return isinstance(node, Entities) and node.whom is Whom.SELF


def always_returns(statements: tuple[Statement, ...]) -> bool:
    return any(
        isinstance(statement, Return)
        or (
            isinstance(statement, Branch)
            and len(statement.bodies) > len(statement.conditions)
            and all(map(always_returns, statement.bodies))
        )
        for statement in statements
    )


def draws_in(root: object) -> int:
    """How many places in a part of a program draw at random."""
    return sum(isinstance(node, Sample | Realize | DrawEach) for node in nodes_of(root))
