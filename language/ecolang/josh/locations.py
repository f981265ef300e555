"""Locations as models write them: plain paths, `file://` forms and URLs."""

import os
import re

from ecolang.core.reader import Reader

GAP = re.compile(r"\{([^{}/]*)\}")
"""What a run fills in, in the path of an output: `{replicate}` or `{plan.scale}`."""
_SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+)://")
_DRIVE = re.compile(r"/?([A-Za-z]:/.*)", re.DOTALL)


def scheme_of(location: str) -> str:
    """Such as `https`; `file` for a plain path."""
    match = _SCHEME.match(location)
    return match[1].lower() if match else "file"


def path_of(location: str) -> str:
    """The path, perhaps relative, that a `file` location names."""
    path = location.replace("\\", "/")
    if path[:5].lower() == "file:":
        path = path[7:] if path[5:7] == "//" else path[5:]
        if path.lower().startswith("localhost/"):
            path = path[len("localhost") :]
        if "%" in path:
            from urllib.parse import unquote

            path = unquote(path)
    drive = _DRIVE.fullmatch(path)
    return drive[1] if drive else path


def candidates(location: str, named_in: str, working_folder: str) -> list[str]:
    """Where to look: beside the file that names it, then in the working folder."""
    path = path_of(location)
    folders = (os.path.dirname(named_in), working_folder)
    return list(dict.fromkeys(os.path.normpath(os.path.join(folder, path)) for folder in folders))


def find(location: str, named_in: str, reader: Reader) -> str | None:
    return next(filter(reader.is_file, candidates(location, named_in, reader.working_folder)), None)
