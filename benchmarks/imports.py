"""Opening a library in the editor, when it lies at the end of a long chain of imports."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import ECOLSP, Ratio
from benchmarks.keystroke import Editor

REPEATS = 5

_MAIN = """\
import "lib0.josh"

start simulation Main
end simulation

start patch Default
  rain.step = 1 m
end patch
"""
_SPECIES = """
start organism Plant{n}
  height.init = 0.{n} m
  height.step = prior.height + here.rain
end organism
"""


def _seconds_to_open(length: int) -> float:
    """The last file has a mistake that shows only when it is seen from the top of the chain."""
    last = _SPECIES.format(n=length).replace("here.rain", "here.snow")
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "main.josh").write_text(_MAIN)
        for n in range(length):
            (folder / f"lib{n}.josh").write_text(f'import "lib{n + 1}.josh"{_SPECIES.format(n=n)}')
        (folder / f"lib{length}.josh").write_text(last)
        with subprocess.Popen([*ECOLSP, "serve"], **pipes) as server:
            editor = Editor(server, (folder / f"lib{length}.josh").as_uri())
            editor.ask("initialize", {"capabilities": {}, "rootUri": folder.as_uri()})
            opened = {"textDocument": {**editor.document, "languageId": "josh", "text": last}}
            return editor.edit("textDocument/didOpen", opened, errors=1)


def measure() -> Iterator[Ratio]:
    rounds = [(_seconds_to_open(200), _seconds_to_open(25)) for _ in range(REPEATS)]
    long, short = map(min, zip(*rounds, strict=True))
    yield Ratio("opening the end of 200 imports / 25", long, short, 10)
