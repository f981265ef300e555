"""Steps through a Josh run, handler by handler, in either direction.

The engine runs a handler for all entities at once, so an event is run whole and recorded. Stepping
walks over the handlers that fired in it. Going back is a checkpoint and a replay.
"""

import re
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Span
from ecolang.josh.program.model import EntityKind
from ecorun.checking import CheckedModel
from ecorun.debugging import Breakpoint, DebugError, Host, Resume, Stop
from ecorun.job import RunOptions, UsageError
from ecorun.josh.debuggee.breakpoints import Breakpoints
from ecorun.josh.debuggee.view import View
from ecorun.josh.engine.inspection.recording import Firing, Recording
from ecorun.josh.engine.inspection.snapshots import Snapshot
from ecorun.josh.engine.inspection.values import Individual, Ref
from ecorun.josh.replay import Replay
from ecorun.josh.wording import moment_in_words

_MEMORY = 512 * 2**20
_MOVE = re.compile(r"\s*(?:cell\s+(\d{1,9})\s*,\s*(\d{1,9})|agent\s+(\d{1,18}))\s*")
_BACKWARDS = (Resume.STEP_BACK, Resume.REVERSE_CONTINUE)


class _Place(NamedTuple):
    """Somewhere that the debugger can stop: after a handler, or at a fault or failed assertion."""

    position: int
    rank: int
    """Among the places of its event."""
    recording: Recording
    what: Firing | Diagnostic


class Stepper:
    can_go_back = True

    def __init__(self, checked: CheckedModel, options: RunOptions) -> None:
        self._replay = replay = Replay(checked, options, _MEMORY, self._print)
        self._timeline = replay.timeline
        self._breakpoints = Breakpoints(replay)
        self._who: Individual | None = None
        """The entity that is shown. Stepping stays with it where it can."""
        self._scan = self._timeline.scan(0, list_firings=True)
        self._scanned = -1
        self._furthest = -1
        self._is_first_time = False
        self._host: Host

    def place(self, breakpoint: Breakpoint) -> int:
        return self._breakpoints.place(breakpoint)

    def clear(self, path: str) -> None:
        self._breakpoints.clear(path)

    def run(self, host: Host, stop_on_entry: bool) -> bool:
        self._host = host
        with closing(self._replay):
            if self._replay.is_new_seed:
                seed = self._replay.job.seed
                host.output(f"Using seed {seed}; launch with that `seed` to repeat this run.\n")
            place, resume = None, Resume.NEXT if stop_on_entry else Resume.CONTINUE
            while found := self._advance(place, resume):
                place, resume = found[0], host.stop(found[1])
        return not (self._timeline.fault or self._timeline.replicate.failed_assertions)

    def _print(self, text: str) -> None:
        if self._is_first_time:
            self._host.output(text)

    def _advance(self, start: _Place | None, resume: Resume) -> tuple[_Place, Stop] | None:
        """The next stop, or None at the end of the run."""
        is_back, last = resume in _BACKWARDS, start
        for place in self._before(start) if is_back else self._after(start):
            last = place
            if stop := self._at_breakpoint(place, logs=not is_back):
                return place, stop
            if isinstance(place.what, Diagnostic):
                return place, self._at_problem(place, place.what)
            if start is None and resume is Resume.NEXT:
                return place, self._following(place, "entry")
            if resume in (Resume.NEXT, Resume.STEP_IN, Resume.STEP_BACK):
                return place, self._following(place, "step")
            if start and resume is Resume.STEP_OUT and self._is_a_step_on(start, place):
                return place, self._following(place, "step")
            if self._host.wants_pause():
                return place, self._following(place, "pause")
        return (last, self._following(last, "entry")) if is_back and last else None

    def _is_a_step_on(self, start: _Place, place: _Place) -> bool:
        """Whether this is the same handler in the next step or, if that did not fire, past it."""
        goal = start.position + len(self._replay.job.simulation.events) if start.position else 1
        if place.position != goal or not isinstance(start.what, Firing):
            return place.position >= goal
        key = (start.what.handler.name, start.what.event)
        return place.recording.firings.get(key, place.what) is place.what

    def _after(self, start: _Place | None) -> Iterator[_Place]:
        position = start.position if start else -1
        if start:
            yield from self._places(position, start.recording)[start.rank + 1 :]
        if self._scanned != position:
            self._scan = self._timeline.scan(position + 1, list_firings=True)
        while True:
            self._is_first_time = position >= self._furthest
            event = next(self._scan, None)
            self._is_first_time = False
            if event is None:
                return
            self._scanned = position = event[0]
            if position > self._furthest:
                self._furthest = position
                for found in self._arisen(position, self._timeline.replicate.warnings):
                    self._host.output(f"warning: {found.message}\n", True)
            yield from self._places(*event)

    def _before(self, start: _Place | None) -> Iterator[_Place]:
        assert start is not None
        yield from reversed(self._places(start.position, start.recording)[: start.rank])
        for position in reversed(range(start.position)):
            recording = self._timeline.record(position, list_firings=True)
            assert recording is not None
            yield from reversed(self._places(position, recording))

    def _places(self, position: int, recording: Recording) -> list[_Place]:
        failed = self._arisen(position, self._timeline.replicate.failed_assertions)
        every: list[Firing | Diagnostic] = [*recording.firings.values(), *failed]
        if recording.fault:
            every.append(recording.fault)
        return [_Place(position, rank, recording, what) for rank, what in enumerate(every)]

    def _arisen(self, position: int, found: list[Diagnostic]) -> list[Diagnostic]:
        sites = self._timeline.replicate.sites
        return [
            each
            for each in dict.fromkeys(found)
            if each in sites and sites[each].position == position
        ]

    def _at_breakpoint(self, place: _Place, logs: bool) -> Stop | None:
        if not isinstance(place.what, Firing):
            return None
        try:
            for breakpoint, snapshot, ref in self._breakpoints.hits(
                place.recording, place.what, place[:2]
            ):
                if not breakpoint.log_message:
                    return self._stop(place, snapshot, ref, "breakpoint")._replace(
                        breakpoints=[breakpoint.id]
                    )
                if logs:
                    self._host.output(breakpoint.logged(View(self._replay, snapshot, ref).evaluate))
        except DebugError as error:
            self._host.output(f"{error}\n", True)
            return self._following(place, "breakpoint")._replace(text=str(error))
        return None

    def _at_problem(self, place: _Place, problem: Diagnostic) -> Stop:
        snapshot, site = place.recording.snapshot(), self._timeline.replicate.sites.get(problem)
        ref = Ref(site.entity, site.row) if site else Ref(self._replay.job.simulation.entity, 0)
        self._host.output(f"error: {problem.message}\n", True)
        return self._stop(place, snapshot, ref, "exception")._replace(text=problem.message)

    def _following(self, place: _Place, reason: str) -> Stop:
        """Stops on the entity that was shown, else on one in its cell, else on the first."""
        if isinstance(place.what, Diagnostic):
            return self._at_problem(place, place.what)
        who, entity, candidates = self._who, place.what.entity, []
        for event, rows in place.what.rows:
            snapshot = place.recording.snapshot(event)
            same = snapshot.find(who) if who and who.entity == entity else None
            nearby = snapshot.living(entity, who.cell) if who else rows[:0]
            options = ([same.row] if same else [], nearby.tolist(), rows[:1].tolist())
            for preference, wanted in enumerate(options):
                fired = (row for row in wanted if row in rows)
                if (row := next(fired, None)) is not None:
                    candidates.append((preference, snapshot, Ref(entity, row)))
        _, snapshot, ref = min(candidates, key=lambda each: each[0])
        return self._stop(place, snapshot, ref, reason)

    def _stop(self, place: _Place, snapshot: Snapshot, ref: Ref, reason: str) -> Stop:
        view, what = View(self._replay, snapshot, ref), place.what
        kind = self._replay.entities[ref.entity].kind
        if kind is EntityKind.AGENT or (
            kind is EntityKind.PATCH and (not self._who or self._who.cell != view.who.cell)
        ):
            self._who = view.who
        step, event = self._replay.plan.moment(place.position)
        span: Span = what.handler.span if isinstance(what, Firing) else what.span
        name = f"{what.attribute}.{what.event} of " if isinstance(what, Firing) else ""
        title = f"{name}{self._replay.title(view.who)}, {moment_in_words(step, event)}"
        return Stop(reason, [view.frame(title, span)], move=partial(self._move, place, snapshot))

    def _move(self, place: _Place, snapshot: Snapshot, command: str) -> Stop | None:
        if (match := _MOVE.fullmatch(command)) is None:
            return None
        try:
            if match[3]:
                ref = snapshot.agent(int(match[3]))
            else:
                ref = snapshot.patch(self._replay.cell_at(int(match[1]), int(match[2])))
        except UsageError as error:
            raise DebugError(str(error)) from error
        if ref is None:
            raise DebugError(f"there is no {command.strip()} at this point of the run")
        return self._stop(place, snapshot, ref, "goto")
