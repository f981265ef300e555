"""GitLab's code quality report."""

from collections import Counter
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import TextIO

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.source import Source
from ecolsp.cli.report.json import write_json
from ecolsp.shared.places import place_of
from ecolsp.shared.text import printable

_SEVERITIES = {Severity.ERROR: "major", Severity.WARNING: "minor", Severity.HINT: "info"}


def write(diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], stream: TextIO) -> None:
    issues = []
    repeats: Counter[tuple[str, ...]] = Counter()
    for found in diagnostics:
        place = place_of(found.span, sources)
        # No line number in the fingerprint, so that an issue stays the same one when it moves.
        identity = (place.repository_path, found.code.value, found.message)
        repeats[identity] += 1
        issues.append(
            {
                "check_name": found.code,
                "description": printable(found.message),
                "severity": _SEVERITIES[found.severity],
                "fingerprint": sha256(ascii((*identity, repeats[identity])).encode()).hexdigest(),
                "location": {
                    "path": place.repository_path,
                    "lines": {"begin": place.line, "end": place.end_line},
                },
            }
        )
    write_json(issues, stream)
