"""Workflow commands, which GitHub Actions shows beside the lines of a pull request."""

from collections.abc import Mapping, Sequence
from typing import TextIO

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.source import Source
from ecolsp.shared.places import described, place_of
from ecolsp.shared.text import printable

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.HINT: "notice"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = str.maketrans({"%": "%25", ":": "%3A", ",": "%2C"})


def write(diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], stream: TextIO) -> None:
    for found in diagnostics:
        place = place_of(found.span, sources)
        properties = {"file": place.repository_path, "line": place.line, "endLine": place.end_line}
        if place.line == place.end_line:  # GitHub refuses columns on several lines.
            properties |= {"col": place.column, "endColumn": place.end_column}
        properties["title"] = f"ecolsp ({found.code})"
        listed = ",".join(
            f"{name}={printable(str(value)).translate(_IN_PROPERTY)}"
            for name, value in properties.items()
        )
        message = described(found, sources).translate(_IN_MESSAGE)
        stream.write(f"::{_COMMANDS[found.severity]} {listed}::{message}\n")
