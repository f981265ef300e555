"""The only way by which a checker sees files. Paths are absolute and normalised."""

from collections.abc import Sequence
from typing import Protocol

from ecolang.core.data.header import Header


class ReadError(Exception):
    """A file cannot be read. The message gives the cause in plain words, without the path."""


class TooLargeError(ReadError):
    """A file is beyond one of the limits."""


class Reader(Protocol):
    @property
    def working_folder(self) -> str: ...

    def is_file(self, path: str) -> bool: ...

    def text(self, path: str) -> str:
        """The decoded text, with its own line ends and no byte-order mark. Raises ReadError."""

    def head(self, path: str, size: int) -> bytes:
        """At most the first `size` bytes. Raises ReadError."""

    def entries(self, folder: str) -> Sequence[str]:
        """The sorted names in a folder, those of folders ending in `/`. Empty if unreadable."""

    def kept_copy(self, url: str) -> str | None:
        """The path of a downloaded model or settings file, or None. Raises ReadError."""

    def layer(self, path: str, variable: str | None) -> Header | None:
        """The header of a data file that needs a library, or None if this reader has none."""
