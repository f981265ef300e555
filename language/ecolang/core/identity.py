"""One file can have several paths: through links, and in another letter case."""

from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Sequence

Identify = Callable[[str], Hashable]
"""Gives equal values for the paths of one file."""


class Identities:
    """The paths that have been met so far, grouped by the file that they lead to."""

    def __init__(self, identify: Identify = str) -> None:
        self._identify = identify
        self._by_path: dict[str, list[str]] = {}
        self._by_file: defaultdict[Hashable, list[str]] = defaultdict(list)

    def spellings(self, path: str) -> Sequence[str]:
        """Every known path of the same file, this one included, in the order they were met."""
        if path not in self._by_path:
            self._by_path[path] = self._by_file[self._identify(path)]
            self._by_path[path].append(path)
        return self._by_path[path]

    def among(self, path: str, others: Container[str]) -> str | None:
        """The one of `others` that is the same file, by preference `path` itself.

        It finds only paths that have been met.
        """
        return next((each for each in (path, *self.spellings(path)) if each in others), None)
