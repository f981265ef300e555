"""Walks over trees of dataclasses, be they syntax or checked programs."""

import sys
from collections.abc import Iterator
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar

from ecolang.core.source import Span

T = TypeVar("T")

_FRAMES = 6_000


@cache
def _branching_fields(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind) if field.type not in (Span, int, str, bool))


def children(node: Any, base: type[T]) -> list[T]:
    """The fields of `node` that are of the class `base`, with those held in tuples."""
    found = []
    for name in _branching_fields(node.__class__):
        value = getattr(node, name)
        if isinstance(value, base):
            found.append(value)
        elif type(value) is tuple:
            found.extend([item for item in value if isinstance(item, base)])
    return found


def walk(root: T, base: type[T]) -> Iterator[T]:
    """The root and all below it, in reading order, at any depth."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node, base)))


def make_room() -> None:
    """Lets recursive code reach the bottom of the deepest tree that the parser accepts."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
