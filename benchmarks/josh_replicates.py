"""What a second core gains for replicates, beside what the machine allows it to gain."""

import os
import shlex
import shutil
import sys
from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.harness import ECOLSP, FOLDER, Ratio, side_by_side

_MODEL = str(FOLDER / "models/heath.josh")


def measure() -> Iterator[Ratio]:
    # Unless it is held to one core, a single worker borrows another to write its rows.
    if sys.platform != "linux" or not shutil.which("taskset") or len(os.sched_getaffinity(0)) < 2:
        print("Replicates are not timed: that needs two cores and `taskset`.", file=sys.stderr)
        return
    first, second = sorted(os.sched_getaffinity(0))[:2]
    with TemporaryDirectory() as folder:

        def run(replicates: int, *cores: int) -> list[str]:
            held = ["taskset", "--cpu-list", ",".join(map(str, cores))]
            options = ["--replicates", str(replicates), "-o", f"{folder}/{cores[0]}.csv"]
            return [*held, *ECOLSP, "run", _MODEL, "--seed", "1", *options]

        halves = f"{shlex.join(run(4, first))} & {shlex.join(run(4, second))} && wait $!"
        one, two, apart = side_by_side(run(8, first), run(8, first, second), ["sh", "-c", halves])
    label = "heath.josh: 8 replicates, one core /"
    yield Ratio(f"{label} two", one.seconds, two.seconds, 1.7, two.peak_bytes, at_least=True)
    yield Ratio(f"{label} two separate runs of 4", one.seconds, apart.seconds, None)
