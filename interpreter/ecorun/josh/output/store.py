"""Staging for files that may belong on this machine or in an S3 store."""

import os
import posixpath
import re
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from typing import Self

from ecorun.josh.output.destination import Destination
from ecorun.staging import OutputError, Staging, writing


class Store:
    def __init__(self) -> None:
        self._staging = Staging()
        self._folder: str | None = None
        self._uploads: dict[str, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._staging.discard()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def protect(self, inputs: Iterable[str]) -> None:
        self._staging.protect(inputs)

    def check(self, destination: Destination, path: str) -> None:
        if destination.is_remote:
            from ecorun.josh.output import s3

            s3.check(path)
        else:
            self._staging.check(path, make_folders=destination.make_folders)

    def reserve(self, destination: Destination, path: str) -> str:
        """A local file that will become `path`."""
        if not destination.is_remote:
            return self._staging.reserve(path, make_folders=destination.make_folders)
        if path in self._uploads:
            raise OutputError(path, "two outputs of this run have that name")
        with writing(path):
            self._folder = self._folder or tempfile.mkdtemp(prefix="ecolsp-")
        plain = re.sub(r"[^\w.-]", "_", posixpath.basename(path))[-60:]
        name = f"{len(self._uploads)}-{plain}"
        self._uploads[path] = os.path.join(self._folder, name)
        return self._uploads[path]

    def publish(self) -> list[str]:
        published = self._staging.publish()
        waiting = dict(self._uploads)
        for address, path in self._uploads.items():
            from ecorun.josh.output import s3

            try:
                s3.upload(path, address)
            except OutputError as error:
                raise OutputError(address, f"{error.cause}; {self._keep(waiting)}") from error
            del waiting[address]
        return published + list(self._uploads)

    def _keep(self, waiting: dict[str, str]) -> str:
        """Leaves the files that were not uploaded, which may hold hours of work, and says where."""
        folder, self._folder = self._folder or "", None
        if len(self._uploads) == 1:
            return f"the result is kept in {next(iter(waiting.values()))}"
        listing = os.path.join(folder, "not-uploaded.tsv")
        with suppress(OSError), open(listing, "w", encoding="utf-8") as file:
            file.writelines(f"{path}\t{address}\n" for address, path in waiting.items())
        return (
            f"{len(waiting):,} of {len(self._uploads):,} files were not uploaded; they are kept "
            f"in {folder}, and {listing} gives the address of each"
        )
