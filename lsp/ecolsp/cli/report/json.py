"""An array with one object for each diagnostic."""

import json
from collections.abc import Mapping, Sequence
from typing import TextIO

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Source, Span
from ecolsp.shared.places import place_of


def write(diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], stream: TextIO) -> None:
    write_json([_record(found, sources) for found in diagnostics], stream)


def write_json(document: object, stream: TextIO) -> None:
    """In ASCII, which reads the same whatever the stream's encoding."""
    stream.write(json.dumps(document, indent=2).replace("\x7f", "\\u007f") + "\n")


def _record(found: Diagnostic, sources: Mapping[str, Source]) -> dict[str, object]:
    def at(span: Span, **fields: object) -> dict[str, object]:
        return {**place_of(span, sources)._asdict(), **fields}

    return at(
        found.span,
        severity=found.severity,
        code=found.code,
        message=found.message,
        label=found.label or None,
        help=found.help or None,
        related=[at(span, message=message) for span, message in found.related],
        fixes=[
            {
                "title": title,
                "safety": safety,
                "edits": [at(span, text=text) for span, text in edits],
            }
            for title, edits, safety in found.fixes
        ],
    )
