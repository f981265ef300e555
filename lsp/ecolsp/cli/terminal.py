"""What a stream can show, and how to keep a model's text from commanding it."""

import os
import sys
from enum import StrEnum
from typing import TextIO

from ecolsp.shared.text import printable


class Colour(StrEnum):
    BOLD = "1"
    DIM = "2"
    RED = "1;31"
    GREEN = "1;32"
    YELLOW = "1;33"
    BLUE = "34"
    CYAN = "1;36"


def width(text: str) -> int:
    """The columns that printable text fills."""
    if text.isascii():
        return len(text)
    from unicodedata import category, east_asian_width

    spacing = (character for character in text if category(character) not in ("Mn", "Me"))
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in spacing)


def complain(message: str, prefix: str = "error") -> None:
    """Tells of something wrong with the call itself, on stderr."""
    terminal = Terminal(sys.stderr)
    colour = Colour.RED if prefix == "error" else Colour.YELLOW
    print(f"{terminal.paint(prefix, colour)}: {terminal.safe(message)}", file=sys.stderr)


class Terminal:
    """The abilities of one stream, which may well be a file or a pipe."""

    def __init__(self, stream: TextIO) -> None:
        self.encoding: str = getattr(stream, "encoding", None) or "utf-8"
        self.coloured = _wants_colour(stream)
        self.columns = _columns(stream)

    def can_show(self, text: str) -> bool:
        return self._encodable(text) == text

    def safe(self, text: str) -> str:
        """Printable, and within the stream's encoding."""
        return self._encodable(printable(text))

    def paint(self, text: str, colour: Colour) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self.coloured and text else text

    def _encodable(self, text: str) -> str:
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)


def _wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    if os.environ.get("FORCE_COLOR", "0") not in ("", "0"):
        return True
    if not stream.isatty() or os.environ.get("TERM") == "dumb":
        return False
    # The old Windows console prints colour codes as they are. Its successors announce themselves.
    return os.name != "nt" or any(map(os.environ.get, ("WT_SESSION", "TERM_PROGRAM", "TERM")))


def _columns(stream: TextIO) -> int | None:
    try:
        return os.get_terminal_size(stream.fileno()).columns or None
    except (OSError, ValueError):
        return None
