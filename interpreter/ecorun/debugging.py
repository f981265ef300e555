"""What a debugger and a running program of any language ask of each other.

A program that can be debugged is a module `debuggee` in its language's package, with a class
`Debuggee(checked, options)`. It keeps control while it runs, and calls its host to stop.
"""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple, Protocol

from ecolang.core.conditions import COMPARISONS
from ecolang.core.source import Span

_HITS = re.compile(r"\s*(==|=|>=|>|<=|<|%)?\s*([0-9]{1,18})\s*")
_HIT_TESTS: dict[str, Callable[[int, int], bool]] = {
    **COMPARISONS,
    "%": lambda hits, every: every > 0 and hits % every == 0,
}
_INTERPOLATION = re.compile(r"\{([^{}]*)\}")


class DebugError(Exception):
    """A request cannot be met. The message says why, in plain words."""


class Resume(Enum):
    """The values are the requests of the Debug Adapter Protocol."""

    CONTINUE = "continue"
    NEXT = "next"
    STEP_IN = "stepIn"
    STEP_OUT = "stepOut"
    STEP_BACK = "stepBack"
    REVERSE_CONTINUE = "reverseContinue"


@dataclass(eq=False)
class Breakpoint:
    id: int
    path: str
    line: int
    """Counted from 0."""
    condition: str = ""
    hit_condition: str = ""
    log_message: str = ""

    def wants_hit(self, count: int) -> bool:
        """A bare number means that hit alone. Raises DebugError."""
        if not self.hit_condition.strip():
            return True
        if (match := _HITS.fullmatch(self.hit_condition)) is None:
            raise DebugError("a hit count is a number, perhaps after `>=`, `>`, `<` or `%`")
        return _HIT_TESTS.get(match[1], operator.eq)(count, int(match[2]))

    def logged(self, evaluate: "Callable[[str], Variable]") -> str:
        def value(match: re.Match[str]) -> str:
            try:
                return evaluate(match[1]).value
            except DebugError as error:
                return f"({error})"

        return _INTERPOLATION.sub(value, self.log_message) + "\n"


class Variable(NamedTuple):
    name: str
    value: str = ""
    children: "Callable[[range], Sequence[Variable]] | None" = None
    """Gives its parts. A collection gives only the members in the range."""
    size: int | None = None
    """For a collection, the number of its members."""


class Frame(NamedTuple):
    name: str
    span: Span
    scopes: Sequence[Variable]
    evaluate: Callable[[str], Variable]
    """Raises DebugError."""


class Stop(NamedTuple):
    reason: str
    """`entry`, `step`, `breakpoint`, `pause`, `exception` or `goto`."""
    frames: Sequence[Frame]
    """The innermost first."""
    text: str = ""
    breakpoints: Sequence[int] = ()
    move: "Callable[[str], Stop | None]" = lambda command: None
    """Follows a command such as `cell 3,4`, or gives None if it is none. Raises DebugError."""


class Host(Protocol):
    def wants_pause(self) -> bool:
        """Answers the requests that have come meanwhile. It is cheap, and is called often."""

    def stop(self, stop: Stop) -> Resume:
        """Returns when the user goes on."""

    def output(self, text: str, is_problem: bool = False) -> None: ...


class Debuggee(Protocol):
    can_go_back: bool

    def place(self, breakpoint: Breakpoint) -> int:
        """Sets a breakpoint, and returns the line on which it will stop. Raises DebugError."""

    def clear(self, path: str) -> None:
        """Removes the breakpoints of a file."""

    def run(self, host: Host, stop_on_entry: bool) -> bool:
        """Returns whether the program ended without a fault."""
