"""Runs compiled code under a debugger. Its calls are Python's own, so its frames are too."""

import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from traceback import walk_stack, walk_tb
from types import FrameType
from typing import Any

from ecolang.braces.nodes import Node
from ecolang.core.source import Span
from ecorun.checking import CheckedModel
from ecorun.compiled.emitter import Emitter
from ecorun.compiled.faults import FILE_NAME
from ecorun.compiled.session import Session
from ecorun.compiled.watches import Inspector
from ecorun.debugging import Breakpoint, DebugError, Frame, Host, Resume, Stop, Variable
from ecorun.job import Observer, RunError, RunOptions

Scopes = dict[str, Mapping[str, Any]]
"""The values that code can name, by the title of their scope, the innermost first.
A scope with no title is not shown."""

_MOST_FRAMES = 200


class LineStepper(Observer, ABC):
    can_go_back = False

    def __init__(self, checked: CheckedModel, emitter: Emitter, inspector: Inspector) -> None:
        self.session = Session(checked.analysis, RunOptions(), self)
        self._source = checked.analysis.sources[checked.analysis.root]
        self._emitter = emitter
        self._inspector = inspector
        self._things = emitter.named()
        self._lines = [self._source.position(span.start).line for span in emitter.stops]
        self._breakpoints: dict[int, tuple[Breakpoint, Node | None]] = {}
        """By the index of their stop."""
        self._hits: Counter[Breakpoint] = Counter()
        self._resume = Resume.CONTINUE
        self._depth = 0
        self._line = -1
        self._host: Host

    @abstractmethod
    def helpers(self) -> Mapping[str, Any]: ...

    @abstractmethod
    def scopes(self, frame: FrameType, span: Span) -> Scopes: ...

    def variables_among(
        self, values: Mapping[str, Any], kind: type, at: Span | None
    ) -> dict[str, Any]:
        """Those of Python's variables that are the program's own, and in scope at a place."""
        found: list[Any] = [(self._things.get(name), value) for name, value in values.items()]
        own = sorted(
            (each for each in found if isinstance(each[0], kind)), key=lambda each: each[0].span
        )
        return {it.name: value for it, value in own if at is None or self._is_in_scope(it.span, at)}

    def _is_in_scope(self, declared: Span, at: Span) -> bool:
        around = (block for block in self._emitter.blocks if block.contains(declared))
        return declared.start <= at.start and all(block.contains(at) for block in around)

    def place(self, breakpoint: Breakpoint) -> int:
        """A line with no statement gives its breakpoint to the next that has one."""
        later = [index for index, line in enumerate(self._lines) if line >= breakpoint.line]
        if breakpoint.path != self._source.path or not later:
            raise DebugError("there is no statement on this line, or after it")
        index = min(later, key=self._emitter.stops.__getitem__)
        condition = breakpoint.condition.strip()
        self._breakpoints[index] = (
            breakpoint,
            self._inspector.parsed(condition) if condition else None,
        )
        return self._lines[index]

    def clear(self, path: str) -> None:
        if path == self._source.path:
            self._breakpoints.clear()

    def output(self, text: str) -> None:
        self._host.output(text)

    def run(self, host: Host, stop_on_entry: bool) -> bool:
        self._host, self._resume = host, Resume.STEP_IN if stop_on_entry else Resume.CONTINUE
        try:
            self.session.run(self._emitter, {**self.helpers(), "reach": self._reach})
        except RunError as error:
            message, cause = error.diagnostic.message, error.__cause__
            host.output(f"error: {message}\n", True)
            calls = list(walk_tb(cause.__traceback__ if cause else None))
            if frames := self._frames(reversed(calls)):
                host.stop(Stop("exception", frames, message))
            return False
        return True

    def _reach(self, index: int) -> None:
        if (
            self._resume is Resume.CONTINUE
            and index not in self._breakpoints
            and not self._host.wants_pause()
        ):
            return
        caller = sys._getframe(1)
        depth = sum(frame.f_code.co_filename == FILE_NAME for frame, _ in walk_stack(caller))
        stop = self._at_breakpoint(index, caller) or self._after_a_step(depth)
        if stop:
            self.session.flush()
            self._depth, self._line = depth, self._lines[index]
            self._resume = self._host.stop(stop._replace(frames=self._frames(walk_stack(caller))))

    def _after_a_step(self, depth: int) -> Stop | None:
        deepest = {
            Resume.STEP_IN: depth,
            Resume.NEXT: self._depth,
            Resume.STEP_OUT: self._depth - 1,
        }
        if depth <= deepest.get(self._resume, -1):
            return Stop("step" if self._line >= 0 else "entry", ())
        return Stop("pause", ()) if self._host.wants_pause() else None

    def _at_breakpoint(self, index: int, caller: FrameType) -> Stop | None:
        if index not in self._breakpoints:
            return None
        breakpoint, condition = self._breakpoints[index]
        names = partial(self._names, caller, self._emitter.stops[index])
        try:
            if condition and not self._inspector.holds(condition, names()):
                return None
        except DebugError as error:
            self._host.output(f"the condition `{breakpoint.condition}` failed: {error}\n", True)
            return Stop("breakpoint", (), str(error), [breakpoint.id])
        self._hits[breakpoint] += 1
        if not breakpoint.wants_hit(self._hits[breakpoint]):
            return None
        if breakpoint.log_message:
            self.session.write(breakpoint.logged(partial(self._evaluate, names())))
            return None
        return Stop("breakpoint", (), "", [breakpoint.id])

    def _names(self, frame: FrameType, span: Span) -> dict[str, Any]:
        scopes = reversed(self.scopes(frame, span).values())
        return {name: value for scope in scopes for name, value in scope.items()}

    def _evaluate(self, names: Mapping[str, Any], text: str) -> Variable:
        inspector = self._inspector
        return inspector.shown(text, inspector.evaluate(inspector.parsed(text), names))

    def _frames(self, calls: Iterable[tuple[FrameType, int]]) -> list[Frame]:
        found: list[Frame] = []
        for frame, line in calls:
            place = frame.f_code.co_filename == FILE_NAME and self._emitter.places[line or 0]
            if place and len(found) < _MOST_FRAMES:
                title = self._emitter.titles.get(frame.f_code.co_name) or "the program"
                scopes = [
                    Variable(name, "", partial(self._listed, values))
                    for name, values in self.scopes(frame, place.span).items()
                    if name
                ]
                evaluate = partial(self._evaluate, self._names(frame, place.span))
                found.append(Frame(title.replace("`", ""), place.span, scopes, evaluate))
        return found

    def _listed(self, values: Mapping[str, Any], _: range) -> list[Variable]:
        return [self._inspector.shown(*each) for each in values.items()]
