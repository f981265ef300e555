"""Calls the `ecolsp` command, in this process or as a real one."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from ecolsp.cli.main import main


class Outcome(NamedTuple):
    status: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode()


def ecolsp(*words, stdin=b"", encoding="utf-8"):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, newline="") for _ in range(2))
    piped = io.TextIOWrapper(io.BytesIO(stdin))
    with redirect_stdout(out), redirect_stderr(err), patch.object(sys, "stdin", piped):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    err.flush()
    return Outcome(status, out.buffer.getvalue(), err.buffer.getvalue().decode(encoding))


def checked(*words, severities=("error", "warning"), **options):
    """The path, line and code of what `ecolsp check` finds."""
    found = json.loads(ecolsp("check", "--format", "json", *words, **options).out)
    return [
        (Path(one["path"]).as_posix(), one["line"], one["code"])
        for one in found
        if one["severity"] in severities
    ]


def process(*words, **options):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-m", "ecolsp", *words], **streams | options)


def write_files(files, folder="."):
    for name, content in files.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
