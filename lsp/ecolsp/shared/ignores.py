"""Patterns in the syntax of `.gitignore`, matched as git matches them."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import groupby
from typing import NamedTuple

from ecolang.core.disk import read_text
from ecolang.core.reader import ReadError
from ecolang.core.source import LINE_BREAK
from ecolsp.config import Config, folders_upward

_CLASSES = {
    "alnum": "a-zA-Z0-9", "alpha": "a-zA-Z", "blank": r" \t", "cntrl": r"\x00-\x1f\x7f",
    "digit": "0-9", "graph": "!-~", "lower": "a-z", "print": " -~", "punct": r"!-/:-@\[-`{-~",
    "space": r" \t\n\r", "upper": "A-Z", "xdigit": "0-9a-fA-F",
}  # fmt: skip
_PIECE = re.compile(r"\*+|\\.|\[[!^]?+\]?+(?:\[:\w+:\]|\\.|[^\]])*+\]|.")
_MEMBER = re.compile(r"\[:(\w+):\]|\\?(.)(?:-\\?(.))?")


class _Pattern(NamedTuple):
    regex: re.Pattern[str]
    is_negated: bool
    only_folders: bool


class Patterns(NamedTuple):
    """The lines of one file, which speak of the paths under `folder`."""

    folder: str
    lines: tuple[str, ...]

    @classmethod
    def read(cls, folder: str, path: str) -> "Patterns":
        try:
            return cls(folder, tuple(LINE_BREAK.split(read_text(path).text)))
        except ReadError:
            return cls(folder, ())

    @classmethod
    def excluded_by(cls, config: Config) -> "Patterns":
        return cls(os.path.dirname(config.path or ""), config.exclude)

    def verdict(self, path: str, *, is_folder: bool) -> bool | None:
        """True to leave a path out, False to keep it, None if no pattern matches the path itself.

        The folders above it are not looked at.
        """
        prefix = os.path.join(self.folder, "")
        if self.lines and path.startswith(prefix):
            relative = path.removeprefix(prefix).replace(os.sep, "/")
            for pattern in reversed(_compiled(self.lines)):
                if (is_folder or not pattern.only_folders) and pattern.regex.fullmatch(relative):
                    return not pattern.is_negated
        return None


def is_ignored(path: str, files: Sequence[Patterns], *, is_folder: bool) -> bool:
    """The first of the files that speaks of the path decides, so the nearest must come first."""
    verdicts = (patterns.verdict(path, is_folder=is_folder) for patterns in files)
    return next((verdict for verdict in verdicts if verdict is not None), False)


def is_within_ignored(path: str, files: Sequence[Patterns], *, is_folder: bool) -> bool:
    """Whether the path, or any folder above it, is left out."""
    return is_ignored(path, files, is_folder=is_folder) or any(
        is_ignored(folder, files, is_folder=True)
        for folder in folders_upward(os.path.dirname(path))
    )


def is_excluded(path: str, config: Config, *, is_folder: bool = False) -> bool:
    """Whether the `exclude` setting covers a path."""
    return is_within_ignored(path, [Patterns.excluded_by(config)], is_folder=is_folder)


@cache
def _compiled(lines: tuple[str, ...]) -> list[_Pattern]:
    patterns = []
    for line in lines:
        with suppress(ValueError):  # Git passes over a malformed pattern too.
            if line.strip(" ") and not line.startswith("#"):
                patterns.append(_pattern(line))
    return patterns


def _pattern(line: str) -> _Pattern:
    """Compiles one line. The pathspec library will not do: its `!*/` also matches files."""
    glob = re.sub(r"(\\.)| +$", r"\1", line.removeprefix("!"))
    only_folders, glob = glob.endswith("/"), glob.removesuffix("/")
    *folders, name = _parts(glob.removeprefix("/")) if "/" in glob else ["**", glob]
    regex = "".join(
        "(?:[^/]+/)*" if is_deep else "".join(f"{_name(part)}/" for part in parts)
        for is_deep, parts in groupby(folders, _is_deep)
    )
    regex += ".+" if _is_deep(name) else _name(name)
    return _Pattern(re.compile(regex, re.DOTALL), line.startswith("!"), only_folders)


def _parts(glob: str) -> list[str]:
    """Splits at each slash that is not inside brackets."""
    parts = [""]
    for piece in _PIECE.findall(glob):
        if piece == "/":
            parts.append("")
        else:
            parts[-1] += piece
    return parts


def _is_deep(part: str) -> bool:
    return len(part) > 1 and not part.strip("*")


def _name(glob: str) -> str:
    """The regular expression for one name in a path. Raises ValueError if it is malformed."""
    runs = [""]
    for piece in _PIECE.findall(glob):
        if piece[0] == "*":
            runs.append("")
        elif piece in ("[", "\\"):
            raise ValueError(glob)
        elif piece[0] == "[":
            runs[-1] += _set(piece[1:-1])
        else:
            runs[-1] += "[^/]" if piece == "?" else re.escape(piece[-1])
    # The text between two stars may as well match as early as it can, so nothing backtracks.
    between = "".join(f"(?>[^/]*?{run})" for run in runs[1:-1])
    return runs[0] + between + (f"[^/]*{runs[-1]}" if len(runs) > 1 else "")


def _set(inside: str) -> str:
    is_negated = inside[:1] in ("!", "^")
    return f"(?!/)[{'^' * is_negated}{''.join(_members(inside[is_negated:]))}]"


def _members(inside: str) -> Iterator[str]:
    for name, low, high in _MEMBER.findall(inside):
        if name and name not in _CLASSES:
            raise ValueError(name)
        yield _CLASSES[name] if name else f"{re.escape(low)}-{re.escape(max(low, high))}"
