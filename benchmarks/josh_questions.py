"""What it costs to ask why, and to go back in the debugger."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress

from benchmarks.harness import ECOLSP, MEGABYTE, SHARED, Ratio, side_by_side
from ecolang.josh.language import LANGUAGE
from ecorun.checking import check_for_run
from ecorun.debugging import Breakpoint, Resume, Stop, Variable
from ecorun.job import RunOptions
from ecorun.josh.debuggee import Debuggee
from ecorun.reader import DataReader

_WOODLAND = SHARED / "benchmarks/woodland.josh"
_STEPS_BACK = 30
_PAGE = 100


class _SteppingBack:
    """A host that stops late in a run, and times each of some steps back and each opened node."""

    def __init__(self) -> None:
        self.steps_back: list[float] = []
        self.openings: list[float] = []
        self._resumed: float | None = None

    def wants_pause(self) -> bool:
        return False

    def output(self, text: str, is_problem: bool = False) -> None:
        print(text)

    def stop(self, stop: Stop) -> Resume:
        if self._resumed is not None:
            self.steps_back.append(time.perf_counter() - self._resumed)
        if len(self.steps_back) == _STEPS_BACK:
            raise StopIteration
        for scope in stop.frames[0].scopes:
            for inner in self._open(scope):
                self._open(inner)
        self._resumed = time.perf_counter()
        return Resume.STEP_BACK

    def _open(self, node: Variable) -> Sequence[Variable]:
        began = time.perf_counter()
        parts = node.children(range(min(node.size or 0, _PAGE))) if node.children else ()
        self.openings.append(time.perf_counter() - began)
        return parts


def measure() -> Iterator[Ratio]:
    if not _WOODLAND.exists():
        return
    asking = [*ECOLSP, "why", _WOODLAND, "export.height", "--seed", "1"]
    why, plain = side_by_side(asking, [*ECOLSP, "run", _WOODLAND, "--seed", "1"], repeats=3)
    yield Ratio("woodland.josh: why / a run", why.seconds, plain.seconds, 2)
    if why.peak_bytes and plain.peak_bytes:
        peaks = why.peak_bytes / MEGABYTE, plain.peak_bytes / MEGABYTE
        yield Ratio("woodland.josh: why / a run, peak memory", *peaks, 3, unit="MB")
    host = _debugged()
    for what, times in (("step back", host.steps_back), ("node to open", host.openings)):
        yield Ratio(f"woodland.josh: the slowest {what} / a run", max(times), plain.seconds, 0.1)


def _debugged() -> _SteppingBack:
    path, options, host = str(_WOODLAND), RunOptions(seed=1), _SteppingBack()
    debuggee = Debuggee(check_for_run(LANGUAGE, path, DataReader(), options), options)
    line = next(
        at for at, text in enumerate(_WOODLAND.read_text().splitlines()) if "export." in text
    )
    debuggee.place(Breakpoint(1, path, line, hit_condition="48"))
    with suppress(StopIteration):
        debuggee.run(host, stop_on_entry=False)
    return host
