"""SARIF 2.1.0, for code scanning services."""

import os
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import TextIO
from urllib.parse import quote

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Safety, Severity
from ecolang.core.source import Source, Span
from ecolang.rules import rule
from ecolsp.cli.report.json import write_json
from ecolsp.shared.places import Place, place_of
from ecolsp.shared.text import printable

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_LEVELS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.HINT: "note"}

Json = dict[str, object]


def write(diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], stream: TextIO) -> None:
    codes = sorted({found.code for found in diagnostics})
    driver = {"name": "ecolsp", "version": version("ecolsp"), "rules": list(map(_rule, codes))}
    run = {
        "tool": {"driver": driver},
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": [_result(found, codes.index(found.code), sources) for found in diagnostics],
    }
    write_json({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, stream)


def _rule(code: Code) -> Json:
    entry = rule(code)
    return {
        "id": code,
        "shortDescription": {"text": _literal(entry.summary)},
        "fullDescription": {"text": _literal(entry.explanation)},
        "help": {"text": _literal(entry.explanation), "markdown": _literal(entry.markdown)},
        "defaultConfiguration": {"level": _LEVELS[entry.severities[0]]},
    }


def _result(found: Diagnostic, rule_index: int, sources: Mapping[str, Source]) -> Json:
    return {
        "ruleId": found.code,
        "ruleIndex": rule_index,
        "level": _LEVELS[found.severity],
        "message": _message(f"{found.message}; {found.help}" if found.help else found.message),
        "locations": [_location(found.span, sources)],
        "relatedLocations": [
            {"id": number, **_location(span, sources), "message": _message(message)}
            for number, (span, message) in enumerate(found.related)
        ],
        "fixes": [
            _fix(fix, sources)
            for fix in dict.fromkeys(found.fixes)
            if fix.edits and fix.safety is not Safety.MANUAL
        ],
    }


def _fix(fix: Fix, sources: Mapping[str, Source]) -> Json:
    by_file: dict[str, list[Json]] = {}
    for span, text in fix.edits:
        place = place_of(span, sources)
        replacement: Json = {"deletedRegion": _region(place), "insertedContent": {"text": text}}
        by_file.setdefault(_uri(place), []).append(replacement)
    return {
        "description": _message(fix.title),
        "artifactChanges": [
            {"artifactLocation": {"uri": uri}, "replacements": replacements}
            for uri, replacements in by_file.items()
        ],
        "properties": {"safety": fix.safety},
    }


def _message(text: str) -> Json:
    # Even in SARIF's plain text, `[words](target)` is a link.
    text = _literal(printable(text))
    return {"text": text.replace("[", "\\[").replace("]", "\\]") if "](" in text else text}


def _literal(text: str) -> str:
    """In SARIF a single brace begins a placeholder."""
    return text.replace("{", "{{").replace("}", "}}")


def _location(span: Span, sources: Mapping[str, Source]) -> Json:
    place = place_of(span, sources)
    return {
        "physicalLocation": {"artifactLocation": {"uri": _uri(place)}, "region": _region(place)}
    }


def _uri(place: Place) -> str:
    if os.path.isabs(place.repository_path):
        return Path(place.path).as_uri()
    return quote(os.fsencode(place.repository_path))


def _region(place: Place) -> Json:
    return {
        "startLine": place.line,
        "startColumn": place.column,
        "endLine": place.end_line,
        "endColumn": place.end_column,
    }
