"""Names temporary files so that those of a killed run can be told from those of a live one."""

import os
import platform
import re
import time
import zlib
from contextlib import suppress

_NAME = re.compile(r"\..+?\.(?:(?P<host>[0-9a-f]{8})-(?P<process>\d{1,9})-)?[0-9a-f]{12}\.part")
_ABANDONED_SECONDS = 30 * 86_400
"""Whether a run on another machine still lives cannot be known, so its files get this long."""


def temporary_name(name: str) -> str:
    return f".{name[:40]}.{_host()}-{os.getpid()}-{os.urandom(6).hex()}.part"


def clear_leftovers(folder: str) -> None:
    """Removes the temporary files of runs that have ended without tidying up."""
    with suppress(OSError):
        for name in os.listdir(folder):
            if match := _NAME.fullmatch(name):
                path = os.path.join(folder, name)
                with suppress(OSError):
                    if _is_abandoned(path, match):
                        os.remove(path)


def _is_abandoned(path: str, name: re.Match[str]) -> bool:
    # On Windows, any signal would end the process that it asks about.
    if name["host"] != _host() or os.name != "posix":
        return time.time() - os.path.getmtime(path) > _ABANDONED_SECONDS
    try:
        os.kill(int(name["process"]), 0)
    except ProcessLookupError:
        return True
    return False


def _host() -> str:
    return f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"
