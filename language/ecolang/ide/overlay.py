"""Texts that stand in for files."""

import os
from collections.abc import Mapping, Sequence

from ecolang.core.data.header import Header
from ecolang.core.disk import DiskReader
from ecolang.core.identity import Identities
from ecolang.core.reader import Reader


class Overlay:
    """A reader that gives `texts` in place of what `base` holds, by whichever path is asked for."""

    def __init__(
        self, base: Reader, texts: Mapping[str, str], working_folder: str, identities: Identities
    ) -> None:
        self._base = base
        self._texts = texts
        self._identities = identities
        self.working_folder = working_folder
        for path in texts:
            identities.spellings(path)

    def is_file(self, path: str) -> bool:
        return bool(self._identities.among(path, self._texts)) or self._base.is_file(path)

    def text(self, path: str) -> str:
        if held := self._identities.among(path, self._texts):
            return DiskReader(self._texts, self.working_folder).text(held)  # It holds the limit.
        return self._base.text(path)

    def head(self, path: str, size: int) -> bytes:
        if held := self._identities.among(path, self._texts):
            return self._texts[held].encode(errors="replace")[:size]
        return self._base.head(path, size)

    def entries(self, folder: str) -> Sequence[str]:
        places = map(os.path.split, self._texts)
        unsaved = (name for parent, name in places if parent == folder)
        return sorted({*self._base.entries(folder), *unsaved})

    def kept_copy(self, url: str) -> str | None:
        return self._base.kept_copy(url)

    def layer(self, path: str, variable: str | None) -> Header | None:
        return self._base.layer(path, variable)
