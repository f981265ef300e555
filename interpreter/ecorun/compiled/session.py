"""One run of compiled code: its output, and the guards on its time, depth and memory."""

import ast
import inspect
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ecolang.core.diagnostics import Code
from ecolang.core.language import Analysis
from ecolang.core.limits import CALL_DEPTH
from ecolang.core.source import Span
from ecorun.compiled import limits
from ecorun.compiled.emitter import Emitter
from ecorun.compiled.faults import FILE_NAME, OutOfTimeError, ProgramError, explained
from ecorun.job import Observer, RunOptions, UsageError, fault

_TICK_SECONDS = 0.05
_BUFFER_LENGTH = 16_000
_SPARE_FRAMES = 200


def joined(left: str, right: str) -> str:
    if len(left) + len(right) > limits.TEXT_LENGTH:
        raise ProgramError(f"this text has grown beyond {limits.TEXT_LENGTH:,} characters")
    return left + right


class Session:
    def __init__(self, analysis: Analysis, options: RunOptions, observer: Observer) -> None:
        _refuse_what_does_not_apply(options)
        self.namespace: dict[str, Any] = {
            "__builtins__": {},
            "alarm": False,
            "attend": self._attend,
        }
        """All that the compiled code can see."""
        self._analysis = analysis
        self._timeout = options.timeout
        self._observer = observer
        self._buffer: list[str] = []
        self._buffered = 0
        self._started = time.monotonic()
        self._memory = _peak_memory()

    def write(self, text: str) -> None:
        self._buffer.append(text)
        self._buffered += len(text) + 1
        if self._buffered > _BUFFER_LENGTH:
            self.flush()

    def run(self, emitter: Emitter, helpers: Mapping[str, Any]) -> None:
        """Defines the emitter's functions and calls `start`. Raises RunError."""
        self.namespace.update(helpers)
        try:
            code = compile(ast.Module(emitter.module, []), FILE_NAME, "exec")
        except RecursionError:
            span, message = (
                Span(self._analysis.root, 0, 0),
                "this program is nested too deeply to run",
            )
            raise fault(span, message, help="split its longest expression into steps") from None
        exec(code, self.namespace)
        try:
            with self._ticking(), _call_depth():
                self.namespace["start"]()
        except Exception as error:
            endless = [it.span for it in self._analysis.diagnostics if it.code is Code.ENDLESS_LOOP]
            if reported := explained(error, emitter, endless):
                # A debugger shows the calls that were under way, which the traceback holds.
                raise reported from error
            raise
        finally:
            self.flush()

    def flush(self) -> None:
        text = "".join(self._buffer)
        self._buffer.clear()
        self._buffered = 0
        if text:
            self._observer.output(text)

    @contextmanager
    def _ticking(self) -> Iterator[None]:
        """Raises a flag now and then. Testing a flag costs a loop far less than reading a clock."""
        done = threading.Event()

        def tick() -> None:
            while not done.wait(_TICK_SECONDS):
                self.namespace["alarm"] = True

        threading.Thread(target=tick, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _attend(self) -> None:
        self.namespace["alarm"] = False
        self.flush()
        if self._timeout is not None and time.monotonic() - self._started > self._timeout:
            message = f"the run reached its time limit of {self._timeout:g} s"
            raise OutOfTimeError(message, "unless this never ends, allow more with `--timeout`")
        if _peak_memory() - self._memory > limits.MEMORY_BYTES:
            message = f"the program has grown to over {limits.MEMORY_BYTES / 1e9:g} GB of memory"
            raise ProgramError(message, "look for objects or text that pile up without end")


def _refuse_what_does_not_apply(options: RunOptions) -> None:
    given = {
        "the name of a simulation": options.simulation,
        "`-o`": options.output,
        "`--output-steps`": options.output_steps is not None,
        "`--replicate-indices`": options.replicate_indices,
        # An editor sends the user's usual number with every run, whatever the language.
        "`--replicates`": options.replicates > 1 and not options.detailed,
        "`--scheduler`": options.scheduler,
        "`--profile`": options.profile,
    }
    if option := next((option for option, value in given.items() if value), None):
        instead = "this program runs once and prints, and `--trace` records it"
        raise UsageError(f"{option} is only for Josh: {instead}")


@contextmanager
def _call_depth() -> Iterator[None]:
    """A call of the program is a call in Python, so Python's own limit does the counting."""
    depth, frame = 0, inspect.currentframe()
    while frame:
        depth, frame = depth + 1, frame.f_back
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(depth + CALL_DEPTH + _SPARE_FRAMES)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def _peak_memory() -> int:
    """In bytes. Windows does not tell, and refuses memory instead, which is reported too."""
    if sys.platform == "win32":
        return 0
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
