"""Makes Python syntax trees from our own small forms, such as `A if A >= 0 else -A`."""

import ast
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

Part = ast.expr | str | Sequence[ast.expr] | Sequence[ast.stmt] | Sequence[str]
"""What stands for a word in capitals: a tree, a name, or several spliced into a list."""


def filled(form: str, line: int, parts: Mapping[str, Part]) -> list[ast.stmt]:
    """The statements of a form. Its own nodes get `line`, and the parts keep theirs."""
    statements: list[ast.stmt] = _copied(_parsed(form), line, parts)
    return statements


def placed(node: Any, line: int) -> Any:
    node.lineno = node.end_lineno = line
    node.col_offset = node.end_col_offset = 0
    return node


@cache
def _parsed(form: str) -> list[ast.stmt]:
    return ast.parse(form).body


def _copied(node: Any, line: int, parts: Mapping[str, Part]) -> Any:
    if isinstance(node, list):
        copies: list[Any] = []
        for item in node:
            copy = _copied(item, line, parts)
            copies += copy if isinstance(copy, list | tuple) else [copy]
        return copies
    if isinstance(node, str):
        return parts.get(node, node)
    if not isinstance(node, ast.AST) or not node._fields:
        return node
    word = node.value if isinstance(node, ast.Expr) else node
    if isinstance(word, ast.Name) and not isinstance(parts.get(word.id, ""), str):
        part = parts[word.id]
        is_wrapped = word is not node and isinstance(part, ast.expr)
        return placed(ast.Expr(part), line) if is_wrapped else part  # type: ignore[arg-type]
    fields = {name: _copied(value, line, parts) for name, value in ast.iter_fields(node)}
    return placed(type(node)(**fields), line)
