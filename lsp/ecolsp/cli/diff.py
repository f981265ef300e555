"""Shows a change as a unified diff."""

import os
import re
import sys
from difflib import unified_diff

from ecolsp.cli.terminal import Colour, Terminal, shown_path

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_COLOURS = {"+": Colour.GREEN, "-": Colour.RED, "@": Colour.CYAN}


def print_diff(path: str, old: str, new: str) -> None:
    """Into a pipe the lines go as they are, so that `patch -p0` can apply them."""
    terminal = Terminal(sys.stdout)
    name = terminal.safe(shown_path(path).replace(os.sep, "/"))
    is_for_eyes = terminal.coloured or sys.stdout.isatty()
    for line in unified_diff(_LINE.findall(old), _LINE.findall(new), f"{name}\t", f"{name}\t"):
        text = line.rstrip("\r\n")
        shown = "\t".join(map(terminal.safe, text.split("\t")))
        if line[0] in _COLOURS:
            shown = terminal.paint(shown, _COLOURS[line[0]])
        keeps_return = line.endswith("\r\n") and not is_for_eyes and os.linesep == "\n"
        print(shown, end="\r\n" if keeps_return else "\n")
        if text == line:
            print("\\ No newline at end of file")
