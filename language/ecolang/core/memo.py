"""Work kept from one analysis of a file for the next."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

T = TypeVar("T")


class Memo:
    """A cache that forgets whatever the last analysis did not use. It never changes a result."""

    def __init__(self) -> None:
        self._fresh: dict[Hashable, Any] = {}
        self._stale: dict[Hashable, Any] = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._fresh:
            self._fresh[key] = self._stale[key] if key in self._stale else compute()
        return cast("T", self._fresh[key])

    def sweep(self) -> None:
        """Call between analyses."""
        self._stale, self._fresh = self._fresh, {}
