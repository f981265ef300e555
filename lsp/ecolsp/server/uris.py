"""File URIs and paths. Clients spell one file in many ways, and each must give one path."""

import ntpath
import os
import posixpath
import re
from urllib.parse import quote, unquote, urlsplit

_DRIVE = re.compile(r"/?([A-Za-z])[:|](?=[/\\]|$)")
_IS_WINDOWS = os.name == "nt"


def path_of(uri: str, *, windows: bool = _IS_WINDOWS) -> str | None:
    """None if the URI names no file, as with an untitled buffer."""
    try:
        parts = urlsplit(uri)
    except ValueError:
        return None
    if parts.scheme != "file":
        return None
    host = "" if parts.netloc == "localhost" else unquote(parts.netloc)
    path = unquote(parts.path, errors="surrogateescape")
    if _DRIVE.fullmatch(host):
        host, path = "", f"/{host}{path}"
    if not windows:
        return None if host else posixpath.normpath("/" + path.lstrip("/"))
    if drive := _DRIVE.match(path):
        path = f"{drive[1].upper()}:{path[drive.end() :] or '/'}"
    return ntpath.normpath(f"//{host}{path}" if host else path)


def uri_of(path: str, *, windows: bool = _IS_WINDOWS) -> str:
    if windows:
        path = path.replace("\\", "/")
    quoted = quote(path, safe="/:" if windows else "/", errors="surrogateescape")
    if windows and path.startswith("//"):
        return f"file:{quoted}"
    return f"file:///{quoted.lstrip('/')}"
