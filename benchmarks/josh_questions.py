"""What it costs to ask why, and to go back in the debugger."""

import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from benchmarks.harness import ECOLSP, MEGABYTE, SHARED, Ratio, side_by_side
from ecolang.josh.language import LANGUAGE
from ecorun.checking import check_for_run
from ecorun.debugging import Breakpoint, Resume, Stop
from ecorun.job import RunOptions
from ecorun.josh.debuggee import Debuggee
from ecorun.reader import DataReader

_WOODLAND = SHARED / "benchmarks/woodland.josh"
_STEPS_BACK = 30


class _SteppingBack:
    """A host that stops late in a run, and times each of some steps back."""

    def __init__(self) -> None:
        self.times: list[float] = []

    def wants_pause(self) -> bool:
        return False

    def output(self, text: str, is_problem: bool = False) -> None:
        print(text)

    def stop(self, stop: Stop) -> Resume:
        self.times.append(time.perf_counter())
        if len(self.times) > _STEPS_BACK:
            raise StopIteration
        return Resume.STEP_BACK


def measure() -> Iterator[Ratio]:
    if not _WOODLAND.exists():
        return
    asking = [*ECOLSP, "why", _WOODLAND, "export.height", "--seed", "1"]
    why, plain = side_by_side(asking, [*ECOLSP, "run", _WOODLAND, "--seed", "1"], repeats=3)
    yield Ratio("woodland.josh: why / a run", why.seconds, plain.seconds, 2)
    if why.peak_bytes and plain.peak_bytes:
        peaks = why.peak_bytes / MEGABYTE, plain.peak_bytes / MEGABYTE
        yield Ratio("woodland.josh: why / a run, peak memory", *peaks, 3, unit="MB")
    yield Ratio(
        "woodland.josh: the slowest step back / a run", _slowest_step_back(), plain.seconds, 0.1
    )


def _slowest_step_back() -> float:
    path, options, host = str(_WOODLAND), RunOptions(seed=1), _SteppingBack()
    debuggee = Debuggee(check_for_run(LANGUAGE, path, DataReader(), options), options)
    line = next(
        at for at, text in enumerate(_WOODLAND.read_text().splitlines()) if "export." in text
    )
    debuggee.place(Breakpoint(1, path, line, hit_condition="48"))
    with suppress(StopIteration):
        debuggee.run(host, stop_on_entry=False)
    return max(after - before for before, after in pairwise(host.times))
