"""Loop-heavy EcoMod and TBSL programs against the same programs in plain Python.

Each program has a twin of the same name here, which keeps its work inside functions, where Python
is fastest. Whole processes are timed, so ours include starting up, checking and compiling.
"""

import subprocess
from collections.abc import Iterable
from pathlib import Path

from benchmarks.harness import ECOLSP, PYTHON, BenchmarkError, Command, Ratio, compare

HERE = Path(__file__).resolve().parent
TARGET = 3
PROGRAMS = {
    "collatz.ecomod": "EcoMod, whole-number loops",
    "herd.ecomod": "EcoMod, objects and state machines",
    "logistic.tbsl": "TBSL, While loops and calls",
    "market.tbsl": "TBSL, relations over lists",
}


def printed(command: Command) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def measure() -> Iterable[Ratio]:
    for name, title in PROGRAMS.items():
        ours, twin = (*ECOLSP, "run", HERE / name), (*PYTHON, (HERE / name).with_suffix(".py"))
        expected = printed(twin)
        if not expected or printed(ours) != expected:
            raise BenchmarkError(f"{name} and its twin print different things")
        yield compare(f"{title} / plain Python", ours, twin, TARGET, repeats=3)
