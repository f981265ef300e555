"""From a slider's new value to its results, through the real server and its warm worker."""

import statistics
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import repeat
from typing import Any

import ecolsp
from benchmarks.harness import ECOLSP, FOLDER, Ratio
from benchmarks.keystroke import Editor

_MODEL = FOLDER.parent / "language/ecolang/templates/starter.josh"
_MOVES = 15


def measure() -> Iterator[Ratio]:
    yield _dragging(_MODEL, "Default.spreadChance", "{}%")
    with TemporaryDirectory() as folder:
        large = Path(folder, "large.josh")
        large.write_text(
            _MODEL.read_text()
            .replace("grid.size = 30 m", "grid.size = 5 m")
            .replace("45 m", "7.5 m")
        )
        yield _dragging(large, "Default.spreadChance", "{}%")


def _dragging(model: Path, name: str, value: str) -> Ratio:
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*ECOLSP, "serve"], **pipes) as server:
        editor = Editor(server, model.as_uri())
        editor.ask("initialize", {"capabilities": {}})
        opened = {**editor.document, "languageId": "josh", "text": model.read_text()}
        editor.edit("textDocument/didOpen", {"textDocument": opened}, errors=0)

        def move(number: int) -> float:
            settings = {name: value.format(10 + number)}
            run = {"uri": model.as_uri(), "seed": 1, "live": True, "settings": settings}
            params = {"command": "ecolsp.run", "arguments": [run]}
            return editor.ask("workspace/executeCommand", params)

        waits = [move(number) for number in range(_MOVES + 1)][1:]
    allowed = 1.3 * _simulating(model) + 0.1
    return Ratio(
        f"{model.name}: a slider / (1.3 runs + 100 ms)", statistics.median(waits), allowed, 1
    )


def _simulating(model: Path) -> float:
    """The simulation's own time is that of a run in a warm process, less that of its check."""

    def fastest(work: Any) -> float:
        return min(repeat(work, number=1, repeat=5))

    return fastest(lambda: ecolsp.run(model, seed=1)) - fastest(lambda: ecolsp.check(model))
