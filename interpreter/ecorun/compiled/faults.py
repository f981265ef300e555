"""Turns what compiled code raises into an error at the program's own line, with its calls."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from traceback import walk_tb
from typing import NamedTuple

from ecolang.core import limits
from ecolang.core.diagnostics import Label
from ecolang.core.source import Span
from ecorun.compiled.emitter import Emitter, Place
from ecorun.job import RunError, fault

FILE_NAME = "<compiled>"
_MOST_CALLS = 12
_ANYWHERE: dict[type[Exception], str] = {
    ZeroDivisionError: "division by zero",
    MemoryError: "the program ran out of memory",
}


class ProgramError(Exception):
    """A fault of the program, raised by a helper. Its place is that of the code that called it."""

    def __init__(self, message: str, help: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.help = help


class OutOfTimeError(ProgramError):
    pass


class _Frame(NamedTuple):
    title: str
    place: Place


def explained(error: Exception, emitter: Emitter, suspects: Collection[Span]) -> RunError | None:
    """None if the program is not to blame. `suspects` are the loops that seemed endless."""
    frames = [
        _Frame(emitter.titles.get(frame.f_code.co_name, ""), place)
        for frame, line in walk_tb(error.__traceback__)
        if frame.f_code.co_filename == FILE_NAME and (place := emitter.places[line or 0])
    ]
    if not frames:
        return None
    span, calls = frames[-1].place.span, tuple(_calls(frames))
    if isinstance(error, OutOfTimeError):
        return _out_of_time(error, frames, suspects)
    if isinstance(error, ProgramError):
        return fault(span, error.message, help=error.help, related=calls)
    if isinstance(error, RecursionError):
        ((span, _),) = Counter(
            frame.place.span for frame in frames[-1000:-1] or frames
        ).most_common(1)
        message = f"calls are nested more than {limits.CALL_DEPTH:,} deep"
        advice = "a function that calls itself needs a case in which it stops"
        return fault(span, message, help=advice, related=calls)
    cause = {**_ANYWHERE, **frames[-1].place.faults}.get(type(error))
    return fault(span, cause, related=calls) if cause else None


def _calls(frames: Sequence[_Frame]) -> Iterator[Label]:
    """The innermost first. A call that recurs is given once, with its count."""
    pairs = pairwise(frames)
    calls = Counter(reversed([(outer.place.span, inner.title) for outer, inner in pairs]))
    chain = list(calls.items())
    if len(chain) > _MOST_CALLS:
        del chain[_MOST_CALLS - 1 : -1]
    for (span, title), count in chain:
        times = f", {count:,} times over" if count > 1 else ""
        yield Label(span, f"{title} is run from here{times}")


def _out_of_time(
    error: ProgramError, frames: Sequence[_Frame], suspects: Collection[Span]
) -> RunError:
    loops = list(dict.fromkeys(head for frame in frames for head in frame.place.loops))
    likely = [head for head in loops if head in suspects] or loops
    span = likely[-1] if likely else frames[-1].place.span
    others = [Label(head, "this loop was running too") for head in loops if head != span]
    related = (*others[-_MOST_CALLS:], *_calls(frames))
    return fault(span, error.message, help=error.help, related=related)
