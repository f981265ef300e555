"""A reader over texts held in memory."""

import os
from collections.abc import Mapping, Sequence

from ecolang.core.data.header import Header
from ecolang.core.reader import ReadError


class MemoryReader:
    def __init__(self, files: Mapping[str, str | bytes], working_folder: str = os.sep) -> None:
        self.files = files
        self.working_folder = working_folder

    def is_file(self, path: str) -> bool:
        return path in self.files

    def text(self, path: str) -> str:
        content = self._content(path)
        return content if isinstance(content, str) else content.decode(errors="replace")

    def head(self, path: str, size: int) -> bytes:
        content = self._content(path)
        return (content.encode() if isinstance(content, str) else content)[:size]

    def entries(self, folder: str) -> Sequence[str]:
        prefix = os.path.join(folder, "")
        below = (path[len(prefix) :] for path in self.files if path.startswith(prefix))
        parts = (path.partition(os.sep) for path in below)
        return sorted({name + ("/" if separator else "") for name, separator, _ in parts})

    def kept_copy(self, url: str) -> str | None:
        return None

    def layer(self, path: str, variable: str | None) -> Header | None:
        return None

    def _content(self, path: str) -> str | bytes:
        if path not in self.files:
            raise ReadError("there is no such file")
        return self.files[path]
