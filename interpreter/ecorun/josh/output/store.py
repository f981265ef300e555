"""Staging for files that may belong on this machine or in an S3 store."""

import os
import shutil
import tempfile
from collections.abc import Iterable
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
        name = f"{len(self._uploads)}{destination.extension}"
        self._uploads[path] = os.path.join(self._folder, name)
        return self._uploads[path]

    def publish(self) -> list[str]:
        published = self._staging.publish()
        for address, path in self._uploads.items():
            from ecorun.josh.output import s3

            try:
                s3.upload(path, address)
            except OutputError as error:
                self._folder = None  # It may hold hours of work.
                raise OutputError(
                    address, f"{error.cause}; the result is kept in {path}"
                ) from error
        return published + list(self._uploads)
