"""Each diagnostic with the lines that it is about."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TextIO

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Source
from ecolsp.cli.report.concise import COLOURS, heading
from ecolsp.cli.report.excerpt import Excerpts, Mark
from ecolsp.cli.terminal import Colour, Terminal
from ecolsp.shared.places import place_of


def write(diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source], stream: TextIO) -> None:
    terminal = Terminal(stream)
    for found in diagnostics:
        stream.write("\n".join(_lines(found, sources, terminal)) + "\n\n")


def _lines(found: Diagnostic, sources: Mapping[str, Source], terminal: Terminal) -> Iterator[str]:
    marks = [Mark(found.span, found.label, is_primary=True)]
    marks += (Mark(span, message) for span, message in dict.fromkeys(found.related))
    by_file: dict[str, list[Mark]] = {}
    for mark in marks:
        by_file.setdefault(mark.span.path, []).append(mark)
    last_line = max(place_of(mark.span, sources).end_line for mark in marks)
    excerpts = Excerpts(terminal, COLOURS[found.severity], last_line)

    message = terminal.paint(terminal.safe(found.message), Colour.BOLD)
    yield f"{heading(found, terminal)}: {message}"
    for number, (path, in_file) in enumerate(by_file.items()):
        yield from excerpts.header(str(place_of(in_file[0].span, sources)), is_first=number == 0)
        if path in sources and sources[path].text:
            yield from excerpts.draw(sources[path], in_file)
        else:
            yield from (excerpts.note("note", mark.label) for mark in in_file if mark.label)
    if found.help:
        yield excerpts.note("help", found.help)
