"""Output is written under temporary names, and takes its real names when all of it is done.

So a run that fails or is stopped never damages an earlier result.
"""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Self

from ecorun.leftovers import clear_leftovers, temporary_name

_MAPS = (".tif", ".tiff", ".geotiff", ".nc", ".nc4", ".netcdf")
_SIDECARS = (".ovr", ".aux.xml", ".msk", ".msk.ovr", ".ovr.aux.xml")


class OutputError(Exception):
    """A file cannot be written."""

    def __init__(self, path: str, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"cannot write `{self.path}`: {self.cause}"


@contextmanager
def writing(path: str) -> Iterator[None]:
    """Turns a failure of the system into an OutputError that names `path`."""
    try:
        yield
    except OSError as error:
        raise OutputError(path, _cause(error)) from error


def _cause(error: OSError) -> str:
    if error.errno == errno.ENOSPC:
        return "the disk is full"
    if error.errno == errno.ENOENT:
        return "its folder does not exist"
    return os.strerror(error.errno).lower() if error.errno and error.errno > 0 else str(error)


class Staging:
    """Files on their way. Leaving the `with` block removes all that were not published."""

    def __init__(self, inputs: Iterable[str] = ()) -> None:
        self._inputs: set[tuple[int, int] | str] = set()
        self._temporary: dict[str, str] = {}
        self._new_folders: list[str] = []
        self._cleared: set[str] = set()
        self.protect(inputs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    def discard(self) -> None:
        for temporary in self._temporary.values():
            with suppress(OSError):
                os.remove(temporary)
        for folder in reversed(self._new_folders):
            with suppress(OSError):
                os.rmdir(folder)  # Only if nothing was published into it.

    def protect(self, inputs: Iterable[str]) -> None:
        """Refuses from now on to write over these files, by whatever name."""
        self._inputs.update(filter(None, map(_identity, inputs)))

    def check(self, path: str, *, make_folders: bool = False) -> None:
        """Raises OutputError unless the file could be written. It is not touched."""
        temporary = self._create_beside(path, make_folders)
        with writing(path):
            os.remove(temporary)

    def reserve(self, path: str, *, make_folders: bool = False) -> str:
        """A new, empty file that will become `path`."""
        if path in self._temporary:
            raise OutputError(path, "two outputs of this run have that name")
        self._temporary[path] = self._create_beside(path, make_folders)
        return self._temporary[path]

    def publish(self) -> list[str]:
        """Gives every file its real name, and lists them."""
        paths = list(self._temporary)
        for path in paths:
            self._refuse_to_replace(path)
        for path in paths:
            with suppress(OSError):
                shutil.copymode(path, self._temporary[path])
            with writing(path):
                os.replace(self._temporary[path], path)
            del self._temporary[path]
            self._remove_sidecars(path)
        return paths

    def _remove_sidecars(self, path: str) -> None:
        """A GIS would go on showing the overviews and statistics of the map that was replaced."""
        for sidecar in (path + suffix for suffix in _SIDECARS if path.lower().endswith(_MAPS)):
            if _identity(sidecar) not in self._inputs:
                with suppress(OSError):
                    os.remove(sidecar)

    def _create_beside(self, path: str, make_folders: bool) -> str:
        if "\0" in path:
            raise OutputError(path, "a name cannot hold a null character")
        self._refuse_to_replace(path)
        folder, name = os.path.split(os.path.abspath(path))
        temporary = os.path.join(folder, temporary_name(name))
        if folder not in self._cleared:
            self._cleared.add(folder)
            clear_leftovers(folder)
        with writing(path):
            if make_folders:
                self._make(folder)
            open(temporary, "xb").close()
        return temporary

    def _refuse_to_replace(self, path: str) -> None:
        with writing(path), suppress(FileNotFoundError):
            os.stat(path)  # A name that the system refuses shows itself here.
            if _identity(path) in self._inputs:
                raise OutputError(path, "it is an input of this run")
            if not os.path.isfile(path):
                raise OutputError(path, "a folder or a device has that name")
            if not os.access(path, os.W_OK):
                raise OutputError(path, "it is read-only")

    def _make(self, folder: str) -> None:
        parent = os.path.dirname(folder)
        if not os.path.exists(folder) and parent != folder:
            self._make(parent)
            os.makedirs(folder, exist_ok=True)
            self._new_folders.append(folder)


def _identity(path: str) -> tuple[int, int] | str | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    # Some network drives on Windows number no files.
    if not status.st_ino:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino
