"""From a slider's new value to its results, through the real server and its warm worker."""

import statistics
import subprocess
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import repeat
from typing import Any

from benchmarks.harness import ECOLSP, FOLDER, Ratio
from benchmarks.keystroke import Editor
from ecolang.josh.language import LANGUAGE
from ecolang.josh.program.model import Program
from ecorun.checking import check_for_run
from ecorun.job import RunOptions
from ecorun.josh.data.layers import FileLayers
from ecorun.josh.engine import simulate
from ecorun.josh.ports import Replicate
from ecorun.reader import DataReader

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
    """The engine's own time, with no check, no summary and no output."""
    reader, options = DataReader(), RunOptions()
    program = check_for_run(LANGUAGE, str(model), reader, options).analysis.program
    assert isinstance(program, Program)

    def work() -> None:
        layers = FileLayers(program.layers, simulation, str(model.parent), False)
        deque(simulate(program, simulation, Replicate(1, 0, layers, print)), maxlen=0)

    (simulation,) = program.simulations.values()
    return min(repeat(work, number=1, repeat=5))
