"""Work kept from one analysis of a file for the next."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")
_ABSENT: Any = object()


class Memo:
    """A cache that forgets whatever the last analysis did not use. It never changes a result."""

    def __init__(self) -> None:
        self._fresh: dict[Hashable, Any] = {}
        self._stale: dict[Hashable, Any] = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        found: T = self._fresh.get(key, _ABSENT)
        if found is _ABSENT:
            found = self._stale.get(key, _ABSENT)
            self._fresh[key] = found = compute() if found is _ABSENT else found
        return found

    def sweep(self) -> None:
        """Call between analyses."""
        self._stale, self._fresh = self._fresh, {}
