"""Finds the models in a folder, leaving out what git ignores and what the settings exclude."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from ecolang.core.disk import cause_of, read_text
from ecolang.core.reader import ReadError
from ecolang.core.source import LINE_BREAK
from ecolang.project import is_foreign_folder, is_source
from ecolsp.cli.terminal import shown_path
from ecolsp.config import Config, folders_upward


class _Patterns(NamedTuple):
    folder: str
    lines: tuple[str, ...]

    def verdict(self, path: str) -> bool | None:
        """True to leave a path out, False to keep it, None if no pattern speaks of it."""
        prefix = os.path.join(self.folder, "")
        if not (self.lines and path.startswith(prefix)):
            return None
        return _matcher(self.lines)(path.removeprefix(prefix))


def walk(
    root: str, config_in: Callable[[str], Config], fail: Callable[[str], None]
) -> Iterator[str]:
    """In order of name. Links to folders are not followed. A folder that is named is searched
    even if it is itself ignored."""
    inherited = {root: [found for found in _gitignores_above(root) if not _covers(found, root)]}

    def unreadable(error: OSError) -> None:
        fail(f"cannot read {shown_path(error.filename)}: {cause_of(error)}")

    for folder, folders, files in os.walk(root, onerror=unreadable):
        ignores = inherited.pop(folder)
        if folder != root and is_foreign_folder("", [*files, *(f"{name}/" for name in folders)]):
            folders.clear()
            continue
        if ".gitignore" in files:
            ignores = [_gitignore(folder), *ignores]
        excludes = _excludes(config_in(folder))
        layers = [ignores] if _covers(excludes, root) else [ignores, [excludes]]
        folders[:] = [
            name
            for name in sorted(folders)
            if not (is_foreign_folder(name, ()) or _is_out(os.path.join(folder, name, ""), layers))
        ]
        inherited |= {os.path.join(folder, name): ignores for name in folders}
        paths = (os.path.join(folder, name) for name in sorted(files) if is_source(name))
        yield from (path for path in paths if not _is_out(path, layers))


def is_excluded(path: str, config: Config) -> bool:
    return bool(_excludes(config).verdict(path))


def repository_of(folder: str) -> str | None:
    tops = (top for top in folders_upward(folder) if os.path.lexists(os.path.join(top, ".git")))
    return next(tops, None)


def _is_out(path: str, layers: Iterable[Sequence[_Patterns]]) -> bool:
    """Within a layer the nearest file that speaks of the path decides, as in git."""
    for layer in layers:
        verdicts = (patterns.verdict(path) for patterns in layer)
        if next((verdict for verdict in verdicts if verdict is not None), False):
            return True
    return False


def _covers(patterns: _Patterns, folder: str) -> bool:
    return folder != patterns.folder and bool(patterns.verdict(os.path.join(folder, "")))


def _excludes(config: Config) -> _Patterns:
    return _Patterns(os.path.dirname(config.path or ""), config.exclude)


def _gitignores_above(root: str) -> Iterator[_Patterns]:
    """Up to the top of the repository, or else to the working folder."""
    top = repository_of(root) or os.getcwd()
    if top != root and top in folders_upward(root):
        for folder in folders_upward(os.path.dirname(root)):
            yield _gitignore(folder)
            if folder == top:
                return


def _gitignore(folder: str) -> _Patterns:
    try:
        text = read_text(os.path.join(folder, ".gitignore")).text
    except ReadError:
        return _Patterns(folder, ())
    return _Patterns(folder, tuple(LINE_BREAK.split(text)))


@cache
def _matcher(lines: tuple[str, ...]) -> Callable[[str], bool | None]:
    import re

    from pathspec import GitIgnoreSpec

    spec = GitIgnoreSpec([])
    for line in lines:
        with suppress(ValueError, re.error):  # Git passes over a malformed pattern too.
            spec += GitIgnoreSpec.from_lines([line])
    return lambda path: spec.check_file(path).include
