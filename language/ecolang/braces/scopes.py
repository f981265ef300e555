"""Names by the block that defines them."""

from collections.abc import Iterator
from typing import Generic, Protocol, TypeVar

from ecolang.core.source import Span


class Named(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def span(self) -> Span: ...


N = TypeVar("N", bound=Named)


class Scope(Generic[N]):
    def __init__(self, parent: "Scope[N] | None" = None) -> None:
        self.parent = parent
        self.names: dict[str, N] = {}

    def outwards(self) -> "Iterator[Scope[N]]":
        scope: Scope[N] | None = self
        while scope:
            yield scope
            scope = scope.parent

    def find(self, name: str) -> N | None:
        scope: Scope[N] | None = self
        while scope and name not in scope.names:
            scope = scope.parent
        return scope.names[name] if scope else None

    def visible(self, before: int | None = None) -> list[N]:
        """All that is in scope, or only what is defined before an offset."""
        found: dict[str, N] = {}
        for scope in self.outwards():
            for name, named in scope.names.items():
                if before is None or named.span.end <= before:
                    found.setdefault(name, named)
        return list(found.values())
