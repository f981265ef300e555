"""Shows a change as a unified diff."""

import os
import re
import sys
from collections.abc import Iterator
from difflib import diff_bytes, unified_diff

from ecolang.core.encoding import Encoding
from ecolsp.cli.terminal import Colour, Terminal
from ecolsp.shared.text import shown_path

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_PATCH_LINE = re.compile(rb"[^\n]*\n|[^\n]+")
_COLOURS = {"+": Colour.GREEN, "-": Colour.RED, "@": Colour.CYAN}
_NO_NEWLINE = "\\ No newline at end of file"


def print_diff(path: str, old: str, new: str, encoding: Encoding) -> None:
    """A terminal gets text that is safe to show. A pipe gets a patch of the file's own bytes."""
    terminal = Terminal(sys.stdout)
    name = shown_path(path).replace(os.sep, "/")
    if terminal.coloured or sys.stdout.isatty():
        for line in _for_reading(terminal, name, old, new):
            print(line)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(_patch(name, encoding.encode(old), encoding.encode(new)))


def _for_reading(terminal: Terminal, name: str, old: str, new: str) -> Iterator[str]:
    for line in unified_diff(_LINE.findall(old), _LINE.findall(new), name, name):
        text = line.rstrip("\r\n")
        shown = "\t".join(map(terminal.safe, text.split("\t")))
        yield terminal.paint(shown, _COLOURS[line[0]]) if line[0] in _COLOURS else shown
        if text == line:
            yield _NO_NEWLINE


def _patch(name: str, old: bytes, new: bytes) -> Iterator[bytes]:
    """Yields what `patch -p0` and `git apply -p0` read. For them, only LF ends a line."""
    heading = os.fsencode(name) + b"\t"  # The tab ends a name that has spaces in it.
    before, after = _PATCH_LINE.findall(old), _PATCH_LINE.findall(new)
    for line in diff_bytes(unified_diff, before, after, heading, heading):
        yield line if line.endswith(b"\n") else line + f"\n{_NO_NEWLINE}\n".encode()
