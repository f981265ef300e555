"""What the server and its children need of the operating system, on POSIX and on Windows."""

import os
import signal
import subprocess
import sys
from contextlib import suppress


def is_alive(process: int) -> bool:
    if sys.platform == "win32":  # There, os.kill would end the process.
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process)
        except OSError as error:
            return isinstance(error, PermissionError)
        try:
            return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
        finally:
            _winapi.CloseHandle(handle)
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        return True
    return True


def kill_family(leader: int) -> None:
    """Ends a process that was started in a session of its own, and all that it started."""
    if sys.platform == "win32":
        subprocess.run(
            [
                os.path.expandvars(r"%SystemRoot%\System32\taskkill"),
                "/T",
                "/F",
                "/PID",
                str(leader),
            ],
            capture_output=True,
            check=False,
            creationflags=subprocess.CREATE_NO_WINDOW,
        )
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
