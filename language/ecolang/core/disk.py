"""The reader of real files."""

import os
from collections.abc import Mapping, Sequence

from ecolang.core.reader import LayerInfo, ReadError


class DiskReader:
    """Reads from disk, except for the `unsaved` texts, which an editor or a pipe supplies."""

    def __init__(
        self, unsaved: Mapping[str, str] | None = None, working_folder: str | None = None
    ) -> None:
        self.unsaved = {} if unsaved is None else unsaved
        self.working_folder = working_folder or os.getcwd()

    def is_file(self, path: str) -> bool:
        return path in self.unsaved or os.path.isfile(path)

    def text(self, path: str) -> str:
        if path in self.unsaved:
            return self.unsaved[path]
        return self.head(path, -1).decode("utf-8-sig", errors="replace")

    def head(self, path: str, size: int) -> bytes:
        try:
            with open(path, "rb") as file:
                return file.read(size)
        except OSError as error:
            raise ReadError((error.strerror or "it cannot be read").lower()) from error

    def entries(self, folder: str) -> Sequence[str]:
        try:
            with os.scandir(folder) as found:
                return sorted(entry.name + ("/" if entry.is_dir() else "") for entry in found)
        except OSError:
            return []

    def layer(self, path: str, variable: str | None) -> LayerInfo | None:
        return None
