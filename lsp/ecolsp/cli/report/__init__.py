"""Diagnostics as text, for people and for other programs."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import TextIO

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Source

FORMATS = ("full", "concise", "json", "github", "gitlab", "sarif", "junit")
"""Each is a module here, with `write(diagnostics, sources, stream)`."""


def write_report(
    diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], format: str, stream: TextIO
) -> None:
    """Writes every diagnostic given, and no summary."""
    import_module(f"{__name__}.{format}").write(diagnostics, sources, stream)
    stream.flush()
