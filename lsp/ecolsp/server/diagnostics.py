"""What to show in each file: the checker's findings, and the faults of the last run."""

import logging
from collections.abc import Callable, Sequence

from lsprotocol import types as lsp

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.language import Analysis
from ecolang.core.reader import ReadError, TooLargeError
from ecolang.core.source import Span
from ecolang.ide.findings import findings
from ecolsp.server import data_files
from ecolsp.server.session import Session
from ecolsp.shared.text import printable

log = logging.getLogger(__name__)

MOST_IN_A_FILE = 1000
SEVERITIES = {
    Severity.ERROR: lsp.DiagnosticSeverity.Error,
    Severity.WARNING: lsp.DiagnosticSeverity.Warning,
    Severity.HINT: lsp.DiagnosticSeverity.Hint,
}
_FADED = (Code.UNUSED, Code.UNREACHABLE_CODE, Code.UNREACHABLE_STATE)


def pull(session: Session, params: lsp.DocumentDiagnosticParams) -> lsp.DocumentDiagnosticReport:
    path = session.path(params.text_document.uri)
    return lsp.RelatedFullDocumentDiagnosticReport(of_file(session, path)[0] if path else [])


def of_file(session: Session, path: str) -> tuple[list[lsp.Diagnostic], Sequence[Analysis]]:
    """What to show in a file, and the programs in which it was found."""
    try:
        path = session.workspace.imported_path(path)
        programs = session.workspace.contexts(path)
    except TooLargeError as error:
        message = f"this file is not checked: {error}"
        refusal = Diagnostic(Severity.ERROR, Code.TOO_LARGE, Span(path, 0, 0), message)
        return [translated(session, refusal)], []
    except ReadError:
        return [], []
    except Exception:
        log.exception("Checking %s failed.", path)
        session.warn_once("ecolsp met a fault of its own while checking. Its log has the details.")
        return [], []
    return _shown(session, path, programs), programs


def of_closed_files(
    session: Session, programs: Sequence[Analysis]
) -> dict[str, list[lsp.Diagnostic]]:
    """The errors and warnings in the other files of those programs."""
    programs = list({analysis.root: analysis for analysis in programs}.values())
    paths = {path for analysis in programs for path in analysis.sources if not session.buffer(path)}
    return {
        path: _shown(session, path, programs, lambda found: found.severity is not Severity.HINT)
        for path in sorted(paths)
    }


def translated(session: Session, found: Diagnostic) -> lsp.Diagnostic:
    related = [
        lsp.DiagnosticRelatedInformation(session.location(span), printable(message))
        for span, message in found.related
    ]
    advice = data_files.advice_for_editors(found.help, session.preferences)
    lines = [found.message, f"help: {advice}"] if advice else [found.message]
    link = session.preferences.rule_link
    return lsp.Diagnostic(
        range=session.range(found.span),
        message=printable("\n".join(lines), "\n"),
        severity=SEVERITIES[found.severity],
        code=found.code.value,
        code_description=lsp.CodeDescription(link.replace("{code}", found.code)) if link else None,
        source="ecolsp",
        tags=[lsp.DiagnosticTag.Unnecessary] if found.code in _FADED else None,
        related_information=related or None,
    )


def _shown(
    session: Session,
    path: str,
    programs: Sequence[Analysis],
    wanted: Callable[[Diagnostic], bool] = lambda found: True,
) -> list[lsp.Diagnostic]:
    checked = findings(path, programs, session.config(path).shows)
    known = {(found.severity, found.code, found.span) for found in checked}
    faults = [
        found
        for found in _faults(session, path)
        if (found.severity, found.code, found.span) not in known
    ]
    shown = list(filter(wanted, checked + faults))
    if len(shown) > MOST_IN_A_FILE:
        shown = sorted(shown, key=lambda found: SEVERITIES[found.severity])[:MOST_IN_A_FILE]
    return [translated(session, found) for found in shown]


def _faults(session: Session, path: str) -> list[Diagnostic]:
    """The errors of each last run, for as long as its program reads as it did."""
    faults = []
    for run in session.runs.values():
        here = [
            found
            for found in run.diagnostics
            if found.span.path == path and found.severity is Severity.ERROR
        ]
        if here and all(
            session.source(each.path).text == each.text for each in run.sources.values()
        ):
            faults += here
    return faults
