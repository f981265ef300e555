"""The files that a run read: what it reports, and what its results record."""

import hashlib
import os
from functools import lru_cache
from typing import NamedTuple


class InputFile(NamedTuple):
    role: str
    """`model`, `settings` or `data`."""
    location: str
    """A path or a URL."""
    path: str
    """The file itself, or the copy of a download."""
    name: str = ""
    """The layer that it gave."""
    notes: tuple[str, ...] = ()
    """The variable, the unit and the dates that were used, in words."""
    variable: str = ""
    sha256: str | None = None
    """Of a model or of settings, as the text that was run. Data is hashed only on demand."""

    def digest(self) -> str | None:
        """The SHA-256 of the file. None if it can no longer be read."""
        try:
            if self.sha256 is None:
                status = os.stat(self.path)
                return _digest(self.path, status.st_size, status.st_mtime_ns)
        except OSError:
            return None
        return self.sha256


@lru_cache(4096)
def _digest(path: str, size: int, modified: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
