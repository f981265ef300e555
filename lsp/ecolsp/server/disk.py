"""Reads the disk, and notices when anything that it read has changed.

Not every client watches files, and none watches those outside its folders.
"""

import os
import unicodedata
from collections.abc import Sequence

from ecolang.core.data.header import Header
from ecolang.core.reader import Reader

_Stamp = tuple[int, int, int, int] | None


class WatchedDisk:
    def __init__(self, base: Reader) -> None:
        self.working_folder = base.working_folder
        self._base = base
        self._stamps: dict[str, _Stamp] = {}
        self._texts: dict[str, str] = {}
        self._entries: dict[str, Sequence[str]] = {}
        self._layers: dict[tuple[str, str | None], Header | None] = {}

    def is_file(self, path: str) -> bool:
        return self._base.is_file(self._watched(path))

    def text(self, path: str) -> str:
        if path not in self._texts:
            self._texts[path] = self._base.text(self._watched(path))
        return self._texts[path]

    def head(self, path: str, size: int) -> bytes:
        return self._base.head(self._watched(path), size)

    def entries(self, folder: str) -> Sequence[str]:
        if folder not in self._entries:
            self._entries[folder] = self._base.entries(self._watched(folder))
        return self._entries[folder]

    def kept_copy(self, url: str) -> str | None:
        return self._base.kept_copy(url)

    def layer(self, path: str, variable: str | None) -> Header | None:
        if (path, variable) not in self._layers:
            self._layers[path, variable] = self._base.layer(self._watched(path), variable)
        return self._layers[path, variable]

    def has_changed(self) -> bool:
        """Since the last call."""
        changed = [path for path, stamp in self._stamps.items() if _stamp(path) != stamp]
        return any([self._look_again(path) for path in changed])  # noqa: C419 - each must be seen

    def forget(self, path: str) -> None:
        self._stamps.pop(path, None)
        self._texts.pop(path, None)
        self._entries.pop(path, None)
        self._layers = {key: info for key, info in self._layers.items() if key[0] != path}

    def _look_again(self, path: str) -> bool:
        """Every save and swap file touches a folder, so only its visible names count."""
        names = self._entries.get(path)
        self.forget(path)
        return names is None or _visible(names) != _visible(self.entries(path))

    def _watched(self, path: str) -> str:
        if path not in self._stamps:
            self._stamps[path] = _stamp(path)
        return path


def identity(path: str) -> str:
    """The same text for every path of one file, through links and in any letter case."""
    try:
        real = os.path.realpath(path)
    except (OSError, ValueError):
        return path
    folded = unicodedata.normalize("NFC", real).lower()
    try:
        # Whether case matters is up to each disk, not the system, so the disk is asked.
        return folded if folded != real and os.path.samefile(real, folded) else real
    except OSError:
        return real


def _visible(names: Sequence[str]) -> list[str]:
    return [name for name in names if not name.startswith(".")]


def _stamp(path: str) -> _Stamp:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
