"""Real files: the reader, and the one way in which a model is written back."""

import errno
import os
import stat
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ecolang.core import limits
from ecolang.core.data.header import Header
from ecolang.core.encoding import Decoded, decode
from ecolang.core.reader import ReadError, TooLargeError

_CAUSES = {
    errno.ENOENT: "there is no such file",
    errno.ENOTDIR: "a part of its path is not a folder",
    errno.EACCES: "you do not have permission",
    errno.EPERM: "you do not have permission",
    errno.EISDIR: "it is a folder",
    errno.ELOOP: "it is a link that leads back to itself",
    errno.ENAMETOOLONG: "its name is too long",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the disk is read-only",
}


class WriteError(Exception):
    """A file cannot be replaced. The message gives the cause in plain words, without the path."""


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
        if path not in self.unsaved:
            return read_text(path).text
        _require_size(len(self.unsaved[path]))
        return self.unsaved[path]

    def head(self, path: str, size: int) -> bytes:
        return _read_bytes(path, size)

    def entries(self, folder: str) -> Sequence[str]:
        try:
            with os.scandir(folder) as found:
                return sorted(entry.name + ("/" if _is_folder(entry) else "") for entry in found)
        except (OSError, ValueError):
            return []

    def kept_copy(self, url: str) -> str | None:
        return None

    def layer(self, path: str, variable: str | None) -> Header | None:
        return None


def cause_of(error: OSError) -> str:
    """Why a file could not be used, in plain words."""
    return _CAUSES.get(error.errno or 0) or (error.strerror or str(error)).lower()


def read_text(path: str) -> Decoded:
    """Raises ReadError."""
    return decode_source(_read_bytes(path, limits.SOURCE_BYTES + 1))


def decode_source(content: bytes) -> Decoded:
    """Raises ReadError if the content is too large, or is not text."""
    _require_size(len(content))
    return decode(content)


def replace_text(path: str, old: str, new: str) -> None:
    """Puts `new` in the place of `old`, all at once or not at all. Raises WriteError.

    The file keeps its encoding and permissions, and a link to it stays a link.
    """
    target = os.path.realpath(path)
    try:
        text, encoding = read_text(target)
        if text != old:
            raise WriteError("something else changed it in the meantime")
        _replace_bytes(target, encoding.encode(new))
    except UnicodeEncodeError as error:
        character = error.object[error.start]
        raise WriteError(f"its encoding has no `{character}`; save it as UTF-8") from error
    except ReadError as error:
        raise WriteError(str(error)) from error
    except OSError as error:
        raise WriteError(cause_of(error)) from error


def _replace_bytes(target: str, content: bytes) -> None:
    import tempfile

    before = os.stat(target)
    # Renaming over a file asks only the folder for leave.
    if not (before.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise WriteError("it is read-only")
    handle, draft = tempfile.mkstemp(prefix=".ecolsp-", dir=os.path.dirname(target))
    try:
        with open(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        with suppress(AttributeError, OSError):  # Windows has no chown; others may refuse it.
            os.chown(draft, before.st_uid, before.st_gid)
        os.chmod(draft, stat.S_IMODE(before.st_mode))
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise


def _read_bytes(path: str, size: int) -> bytes:
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise ReadError(_CAUSES[errno.EISDIR])
        # Merely opening a pipe or a device can block for ever.
        if not stat.S_ISREG(status.st_mode):
            raise ReadError("it is a pipe or a device, not an ordinary file")
        with open(path, "rb") as file:
            return file.read(min(size, status.st_size))
    except OSError as error:
        raise ReadError(cause_of(error)) from error
    except ValueError as error:
        raise ReadError("its name holds a character that no file's name can") from error


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link that loops.
        return False


def _require_size(size: int) -> None:
    if size > limits.SOURCE_BYTES:
        raise TooLargeError(f"it is larger than the limit of {limits.SOURCE_BYTES / 1e6:g} MB")
