"""Answers a debugger's requests. It runs on one thread, which the program borrows while it runs."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from typing import Any

from ecolang.core.source import Source, Span
from ecolsp.debug.launching import launch
from ecolsp.debug.wire import Message, Wire
from ecorun.debugging import Breakpoint, DebugError, Debuggee, Frame, Resume, Stop, Variable

_THREAD = 1
_MOST_AT_ONCE = 1000
"""Of a collection, for a client that does not ask for pages."""
_CAPABILITIES = (
    "supportsConfigurationDoneRequest",
    "supportsConditionalBreakpoints",
    "supportsHitConditionalBreakpoints",
    "supportsLogPoints",
    "supportsEvaluateForHovers",
    "supportsStepBack",
    "supportsExceptionInfoRequest",
)
_RESUMES = {each.value: each for each in Resume}


class Adapter:
    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._debuggee: Debuggee | None = None
        self._sources: Mapping[str, Source] = {}
        self._first_line = self._first_column = 1
        self._waiting: dict[str, list[Breakpoint]] = {}
        """The breakpoints that came before the launch, by file."""
        self._breakpoint_ids = count(1)
        self._is_configured = self._stops_on_entry = self._is_pausing = self._ignores_stops = False
        self._stop: Stop | None = None
        self._opened: list[Variable] = []
        """What has been shown with parts since the last stop. A reference is an index, from 1."""
        self._handlers: dict[str, Callable[[Message], Message | None]] = {
            "initialize": self._initialize,
            "launch": self._launch,
            "setBreakpoints": self._set_breakpoints,
            "setExceptionBreakpoints": lambda _: None,
            "configurationDone": self._configured,
            "threads": lambda _: {"threads": [{"id": _THREAD, "name": "run"}]},
            "pause": self._pause,
            "stackTrace": self._stack_trace,
            "scopes": self._scopes,
            "variables": self._variables,
            "evaluate": self._evaluate,
            "exceptionInfo": self._exception_info,
        }

    def serve(self) -> None:
        """Never returns: the wire ends the process when the client leaves."""
        while not (self._debuggee and self._is_configured):
            self._answer(self._wire.requests.get())
        is_fine = self._debuggee.run(self, self._stops_on_entry)
        self._wire.event("exited", exitCode=0 if is_fine else 1)
        self._wire.event("terminated")
        while True:
            self._answer(self._wire.requests.get())

    def wants_pause(self) -> bool:
        while not self._wire.requests.empty():
            self._answer(self._wire.requests.get())
        return self._is_pausing

    def stop(self, stop: Stop) -> Resume:
        if self._ignores_stops:
            return Resume.CONTINUE
        self._is_pausing = False
        self._announce(stop)
        while (resume := self._answer(self._wire.requests.get())) is None:
            pass
        self._stop = None
        return resume

    def output(self, text: str, is_problem: bool = False) -> None:
        self._wire.event("output", category="stderr" if is_problem else "stdout", output=text)

    def _announce(self, stop: Stop) -> None:
        self._stop, self._opened = stop, []
        self._wire.event(
            "stopped",
            reason=stop.reason,
            threadId=_THREAD,
            allThreadsStopped=True,
            hitBreakpointIds=list(stop.breakpoints),
            **({"text": stop.text} if stop.text else {}),
        )

    def _answer(self, request: Message) -> Resume | None:
        command, arguments, before = request["command"], request.get("arguments") or {}, self._stop
        try:
            if resume := _RESUMES.get(command):
                self._require_able_to(resume)
                self._wire.respond(request, {"allThreadsContinued": True})
                return resume
            if command not in self._handlers:
                raise DebugError(f"ecolsp does not support the request `{command}`")
            self._wire.respond(request, self._handlers[command](arguments))
        except DebugError as error:
            self._wire.respond(request, error=str(error))
        except (KeyError, TypeError, AttributeError, ValueError) as error:
            self._wire.respond(request, error=f"the request `{command}` is malformed: {error!r}")
        if command == "initialize":
            self._wire.event("initialized")
        elif self._stop and self._stop is not before:
            self._announce(self._stop)
        return None

    def _require_able_to(self, resume: Resume) -> None:
        self._stopped()
        is_back = resume in (Resume.STEP_BACK, Resume.REVERSE_CONTINUE)
        if is_back and not (self._debuggee and self._debuggee.can_go_back):
            raise DebugError("only a Josh run can go back in time")

    def _stopped(self) -> Stop:
        if self._stop is None:
            raise DebugError("the run is not stopped")
        return self._stop

    def _initialize(self, arguments: Message) -> Message:
        self._first_line = int(arguments.get("linesStartAt1") is not False)
        self._first_column = int(arguments.get("columnsStartAt1") is not False)
        return dict.fromkeys(_CAPABILITIES, True)

    def _launch(self, arguments: Message) -> None:
        if self._debuggee:
            raise DebugError("a model has been launched already")
        self._debuggee, analysis = launch(arguments)
        self._sources = analysis.sources
        self._stops_on_entry = bool(arguments.get("stopOnEntry"))
        self._ignores_stops = bool(arguments.get("noDebug"))
        if not self._debuggee.can_go_back:
            self._wire.event("capabilities", capabilities={"supportsStepBack": False})
        for breakpoint in (each for group in self._waiting.values() for each in group):
            placed = self._placed(self._debuggee, self._sources, breakpoint)
            self._wire.event("breakpoint", reason="changed", breakpoint=placed)

    def _configured(self, _: Message) -> None:
        self._is_configured = True

    def _pause(self, _: Message) -> None:
        self._is_pausing = self._stop is None

    def _set_breakpoints(self, arguments: Message) -> Message:
        path = os.path.abspath(arguments["source"]["path"])
        asked = arguments.get("breakpoints") or [
            {"line": each} for each in arguments.get("lines", ())
        ]
        breakpoints = [
            Breakpoint(
                next(self._breakpoint_ids),
                path,
                int(each["line"]) - self._first_line,
                *(str(each.get(key) or "") for key in ("condition", "hitCondition", "logMessage")),
            )
            for each in asked
        ]
        debuggee, sources = self._debuggee, self._sources
        if debuggee is None:
            self._waiting[path] = breakpoints
            # Until the launch, the file itself is the best guess at the program.
            with suppress(DebugError):
                debuggee, analysis = launch({"program": path})
                sources = analysis.sources
        if debuggee is None:
            return {"breakpoints": [{"id": each.id, "verified": False} for each in breakpoints]}
        debuggee.clear(_as_read(path, sources))
        return {"breakpoints": [self._placed(debuggee, sources, each) for each in breakpoints]}

    def _placed(
        self, debuggee: Debuggee, sources: Mapping[str, Source], breakpoint: Breakpoint
    ) -> Message:
        breakpoint.path = _as_read(breakpoint.path, sources)
        try:
            breakpoint.wants_hit(1)
            line = debuggee.place(breakpoint) + self._first_line
        except DebugError as error:
            return {"id": breakpoint.id, "verified": False, "message": str(error)}
        return {"id": breakpoint.id, "verified": True, "line": line}

    def _stack_trace(self, arguments: Message) -> Message:
        frames = [
            {"id": number, "name": frame.name, **self._location(frame.span)}
            for number, frame in enumerate(self._stopped().frames, 1)
        ]
        wanted = frames[arguments.get("startFrame") or 0 :][: arguments.get("levels") or None]
        return {"stackFrames": wanted, "totalFrames": len(frames)}

    def _location(self, span: Span) -> Message:
        line, column = self._sources[span.path].position(span.start)
        source = {"name": os.path.basename(span.path), "path": span.path}
        return {
            "source": source,
            "line": line + self._first_line,
            "column": column + self._first_column,
        }

    def _frame(self, arguments: Message) -> Frame:
        frames, number = self._stopped().frames, arguments.get("frameId") or 1
        if not 1 <= number <= len(frames):
            raise DebugError("there is no such frame")
        return frames[number - 1]

    def _scopes(self, arguments: Message) -> Message:
        scopes = self._frame(arguments).scopes
        return {
            "scopes": [{"name": it.name, "expensive": False, **self._handle(it)} for it in scopes]
        }

    def _handle(self, variable: Variable) -> dict[str, Any]:
        if variable.children is None:
            return {"variablesReference": 0}
        self._opened.append(variable)
        paged = {} if variable.size is None else {"indexedVariables": variable.size}
        return {"variablesReference": len(self._opened), **paged}

    def _variables(self, arguments: Message) -> Message:
        self._stopped()
        if not 1 <= (reference := arguments["variablesReference"]) <= len(self._opened):
            raise DebugError("that value is from an earlier stop")
        _, _, children, size = self._opened[reference - 1]
        assert children is not None
        if arguments.get("filter") == ("indexed" if size is None else "named"):
            return {"variables": []}
        page = range(size or 0)[arguments.get("start") or 0 :][
            : arguments.get("count") or _MOST_AT_ONCE
        ]
        return {
            "variables": [
                {"name": it.name, "value": it.value, **self._handle(it)} for it in children(page)
            ]
        }

    def _evaluate(self, arguments: Message) -> Message:
        text = arguments["expression"]
        if arguments.get("context") == "repl" and (moved := self._stopped().move(text)):
            self._stop = moved
            return {"result": moved.frames[0].name, "variablesReference": 0}
        found = self._frame(arguments).evaluate(text)
        return {"result": found.value, **self._handle(found)}

    def _exception_info(self, _: Message) -> Message:
        return {"exceptionId": "fault", "description": self._stopped().text, "breakMode": "always"}


def _as_read(path: str, sources: Mapping[str, Source]) -> str:
    """The path by which the model knows a file, which an editor may reach through a link."""
    real = os.path.normcase(os.path.realpath(path))
    return next(
        (each for each in sources if os.path.normcase(os.path.realpath(each)) == real), path
    )
