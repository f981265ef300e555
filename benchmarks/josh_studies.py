"""The shapes of work that grow fastest: dense stands, many small runs, and sweeps."""

from collections.abc import Iterator

from benchmarks.harness import ECOLSP, MEGABYTE, SHARED, Command, Ratio, compare, side_by_side


def measure() -> Iterator[Ratio]:
    if not (SHARED / "benchmarks").is_dir():
        return
    shade = [*ECOLSP, "run", SHARED / "benchmarks/shade.josh", "--seed", "1"]
    yield compare(
        "shade.josh: 1,000 trees a cell / 100", shade, [*shade, "--set", "shade.trees=100"], 8
    )
    plot: Command = [SHARED / "benchmarks/plot.josh", "--seed", "1"]
    once = [*ECOLSP, "run", *plot]
    many = [*once, "--replicates", "200"]
    yield compare("plot.josh: 200 replicates / one", many, once, 6, peak_target=500 * MEGABYTE)

    def sweep(points: int) -> Command:
        return [*ECOLSP, "sweep", *plot, "--vary", f"plot.seeding=1%..8%:{points}"]

    yield compare("plot.josh: a sweep of 200 points / one run", sweep(200), once, 10, repeats=3)
    large, small = side_by_side(sweep(2048), sweep(256), repeats=1)
    if large.peak_bytes and small.peak_bytes:
        peaks = large.peak_bytes / MEGABYTE, small.peak_bytes / MEGABYTE
        yield Ratio("plot.josh: 2,048 points / 256, peak memory", *peaks, 1.2, unit="MB")
