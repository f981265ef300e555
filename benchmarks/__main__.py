"""Runs the benchmarks whose module names hold any of the given words, or all of them."""

import argparse
import pkgutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module

from benchmarks.harness import FOLDER, MEGABYTE, BenchmarkError, Ratio

ROW = "{:<58} {:>10} {:>10} {:>7} {:>8} {:>8}  {}"


def discover(words: Sequence[str]) -> Iterator[Callable[[], Iterable[Ratio]]]:
    for module in pkgutil.iter_modules([str(FOLDER)]):
        wanted = not words or any(word in module.name for word in words)
        if wanted and not module.name.startswith("_"):
            measure = getattr(import_module(f"benchmarks.{module.name}"), "measure", None)
            if measure:
                yield measure


def row(ratio: Ratio) -> str:
    bound = ">=" if ratio.at_least else "<="
    return ROW.format(
        ratio.name,
        f"{ratio.measured:.3g} {ratio.unit}",
        f"{ratio.baseline:.3g} {ratio.unit}",
        f"{ratio.value:.2f}",
        "" if ratio.target is None else f"{bound} {ratio.target:g}",
        "" if ratio.peak_bytes is None else f"{ratio.peak_bytes / MEGABYTE:.0f} MB",
        "" if ratio.met else "MISSED",
    ).rstrip()


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD")
    benchmarks = list(discover(parser.parse_args().words))
    if not benchmarks:
        parser.error("no benchmark has such a name")
    print(ROW.format("", "measured", "baseline", "ratio", "target", "peak", "").rstrip())
    failed = False
    for measure in benchmarks:
        try:
            for ratio in measure():
                print(row(ratio), flush=True)
        except BenchmarkError as error:
            print(f"{measure.__module__}: {error}", file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
