"""Finding things in a handler's checked statements."""

from collections.abc import Iterator

from ecolang.josh.program.expressions import (
    Branch,
    Entities,
    Expr,
    Return,
    Statement,
    Whom,
)


def nodes_of(root: object) -> Iterator[Expr]:
    """Every expression in an expression, a statement or a tuple of them, in source order."""
    stack = [root]
    while stack:
        item = stack.pop()
        if isinstance(item, Expr):
            yield item
            stack += [getattr(item, field) for field in reversed(item.__slots__)]
        elif isinstance(item, tuple):
            stack += reversed(item)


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
