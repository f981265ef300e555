"""How the time of a Josh run grows with cells, steps, and the radius of `within`."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import ECOLSP, FOLDER, MEGABYTE, Command, Ratio, compare, side_by_side


def measure() -> Iterator[Ratio]:
    with TemporaryDirectory() as name:
        folder = Path(shutil.copytree(FOLDER / "models", name, dirs_exist_ok=True))

        def run(model: str, change: str = "") -> Command:
            """A run of the model with one of its simulation's settings changed."""
            variant = folder / f"variant{len(list(folder.iterdir()))}.josh"
            variant.write_text(f'import "{model}"\nupdate simulation Main {change} end simulation')
            return [*ECOLSP, "run", variant, "--seed", "1", "-o", folder / "out.csv"]

        heath = run("heath.josh")
        wider = run("heath.josh", "grid.high = 1000 m latitude, 10000 m longitude")
        yield compare("heath.josh: ten times the cells", wider, heath, 12, repeats=3)

        longer, usual = side_by_side(run("heath.josh", "steps.high = 499"), heath, repeats=3)
        label = "heath.josh: ten times the steps"
        yield Ratio(label, longer.seconds, usual.seconds, 12, longer.peak_bytes)
        if longer.peak_bytes and usual.peak_bytes:
            peaks = longer.peak_bytes / MEGABYTE, usual.peak_bytes / MEGABYTE
            yield Ratio(f"{label}, peak memory", *peaks, 1.2, unit="MB")

        far, near = run("spores.josh", "reach = 200 m"), run("spores.josh")
        yield compare("spores.josh: a radius of 20 cells / 2 cells", far, near, 3, repeats=3)
