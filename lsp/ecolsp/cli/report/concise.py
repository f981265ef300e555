"""One line each: `path:line:column: severity[code] message`."""

from collections.abc import Mapping, Sequence
from typing import TextIO

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.source import Source
from ecolsp.cli.terminal import Colour, Terminal
from ecolsp.shared.places import place_of

COLOURS = {Severity.ERROR: Colour.RED, Severity.WARNING: Colour.YELLOW, Severity.HINT: Colour.CYAN}


def write(diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], stream: TextIO) -> None:
    terminal = Terminal(stream)
    for found in diagnostics:
        place = terminal.safe(str(place_of(found.span, sources)))
        stream.write(f"{place}: {heading(found, terminal)} {terminal.safe(found.message)}\n")


def heading(diagnostic: Diagnostic, terminal: Terminal) -> str:
    return terminal.paint(f"{diagnostic.severity}[{diagnostic.code}]", COLOURS[diagnostic.severity])
