"""The two ends of `ecolsp.run` that need the session: making the job, and the answer."""

import os

from lsprotocol import types as lsp

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Source
from ecolsp.server.commands import Argument
from ecolsp.server.diagnostics import SEVERITIES
from ecolsp.server.runs.drawable import drawable
from ecolsp.server.runs.messages import Ended, Job
from ecolsp.server.session import Session
from ecolsp.shared.text import counted, printable
from ecorun.job import RunOptions, RunResult


def job_for(session: Session, argument: Argument) -> Job:
    """Raises ReadError."""
    view = session.view(argument.text("uri"))
    session.look_at_disk()
    given = session.config(view.path).options
    trial = argument.texts("settings")
    options = RunOptions(
        simulation=argument.optional("simulation", str),
        seed=argument.number("seed", least=0),
        replicates=argument.number("replicates", least=1) or 1,
        data=given.data,
        data_folders=given.data_folders,
        settings={**given.settings, **(trial or {})},
        exports=trial is None,
        detailed=True,
    )
    folder = session.workspace.working_folder(view.path)
    live = bool(argument.optional("live", bool))
    return Job(view.language.name, view.path, session.workspace.texts(), folder, options, live)


def question_of(argument: Argument) -> dict[str, object]:
    column, row, depth = (argument.number(name, least=0) for name in ("column", "row", "depth"))
    return {
        "name": argument.text("name"),
        "step": argument.optional("step", int),
        "cell": None if column is None or row is None else (column, row),
        "agent": argument.number("agent", least=0),
        "first": argument.optional("first", str),
        "depth": 3 if depth is None else min(depth, 100),
    }


def remember(session: Session, path: str, result: RunResult) -> None:
    """Keeps what hovers and diagnostics will need, as the latest of the runs."""
    session.runs.pop(path, None)
    session.runs[path] = RunResult(result.diagnostics, result.sources, ranges=result.ranges)


def answer(
    session: Session, ended: Ended, *, cancelled: bool, packed: bool = False
) -> dict[str, object]:
    result = ended.result
    errors = [found for found in result.diagnostics if found.severity is Severity.ERROR]
    return {
        "ok": not (cancelled or ended.failure or errors),
        "cancelled": cancelled,
        "message": "The run was stopped." if cancelled else printable(_message(ended, errors)),
        "simulation": result.simulation,
        "seed": result.seed,
        "replicates": result.replicates,
        "diagnostics": [_diagnostic(session, result, found) for found in errors],
        **drawable(result.series, result.maps, packed=packed),
        "files": result.files,
    }


def _message(ended: Ended, errors: list[Diagnostic]) -> str:
    result = ended.result
    if ended.failure:
        return f"The model could not be run: {ended.failure}"
    if errors:
        first = errors[0]
        line = _source(result, first).position(first.span.start).line + 1
        place = f"line {line} of {os.path.basename(first.span.path)}"
        if first.code in (Code.RUN_FAULT, Code.ASSERTION_FAILED):
            return f"The run stopped at {place}: {first.message}"
        return f"The model has {counted(len(errors), 'error')}. On {place}: {first.message}"
    details = [counted(result.replicates, "replicate")] * (result.replicates > 1)
    details += [f"seed {result.seed}"] * (result.seed is not None)
    ending = f" ({', '.join(details)})." if details else "."
    return f"{result.simulation or 'The run'} finished{ending}"


def _diagnostic(session: Session, result: RunResult, found: Diagnostic) -> dict[str, object]:
    """Placed in the text that ran, which may have been edited since."""
    place: lsp.Range = session.lines(_source(result, found)).range(found.span)
    return {
        "uri": session.uri(found.span.path),
        "range": place,
        "severity": SEVERITIES[found.severity].value,
        "code": found.code.value,
        "message": printable(found.message),
    }


def _source(result: RunResult, found: Diagnostic) -> Source:
    return result.sources.get(found.span.path) or Source(found.span.path, "")
