"""Finds the models in a folder, leaving out what git ignores and what the settings exclude."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from ecolang.core.disk import cause_of, read_text
from ecolang.core.reader import ReadError
from ecolang.project import is_foreign_folder, is_source
from ecolsp.config import Config, folders_upward
from ecolsp.shared.ignores import Patterns, is_excluded, is_ignored, is_within_ignored
from ecolsp.shared.text import shown_path


def walk(
    root: str, config_in: Callable[[str], Config], fail: Callable[[str], None]
) -> Iterator[str]:
    """Yields the models in order of name. Links to folders are not followed.

    A folder that is named is searched even if it is itself ignored or excluded.
    """
    above = list(_ignores_above(root))
    inherited = {root: [] if is_within_ignored(root, above, is_folder=True) else above}

    def unreadable(error: OSError) -> None:
        fail(f"cannot read {shown_path(error.filename)}: {cause_of(error)}")

    for folder, folders, files in os.walk(root, onerror=unreadable):
        ignores = inherited.pop(folder)
        if folder != root and is_foreign_folder("", [*files, *(f"{name}/" for name in folders)]):
            folders.clear()
            continue
        if ".git" in folders or ".git" in files:  # A repository answers to its own patterns alone.
            ignores = [_private_ignores(folder)]
        if ".gitignore" in files:
            ignores = [_gitignore(folder), *ignores]
        config = config_in(folder)
        excludes = (
            [] if is_excluded(root, config, is_folder=True) else [Patterns.excluded_by(config)]
        )
        own = (name for name in folders if not is_foreign_folder(name, ()))
        folders[:] = _kept(folder, sorted(own), [ignores, excludes], are_folders=True)
        inherited |= {os.path.join(folder, name): ignores for name in folders}
        models = sorted(filter(is_source, files))
        for name in _kept(folder, models, [ignores, excludes], are_folders=False):
            yield os.path.join(folder, name)


def is_left_out(path: str, config: Config) -> bool:
    """Whether git ignores a file, or the settings exclude it."""
    ignores = list(_ignores_above(path))
    return is_excluded(path, config) or is_within_ignored(path, ignores, is_folder=False)


def repository_of(folder: str) -> str | None:
    tops = (top for top in folders_upward(folder) if os.path.lexists(os.path.join(top, ".git")))
    return next(tops, None)


def _kept(
    folder: str, names: list[str], filters: Sequence[Sequence[Patterns]], *, are_folders: bool
) -> list[str]:
    return [
        name
        for name in names
        if not any(
            is_ignored(os.path.join(folder, name), each, is_folder=are_folders) for each in filters
        )
    ]


def _ignores_above(root: str) -> Iterator[Patterns]:
    """Yields the nearest first, up to the top of the repository, or else to the working folder."""
    top = repository_of(root) or os.getcwd()
    if top != root and top in folders_upward(root):
        for folder in folders_upward(os.path.dirname(root)):
            yield _gitignore(folder)
            if folder == top:
                break
        yield _private_ignores(top)


def _gitignore(folder: str) -> Patterns:
    return Patterns.read(folder, os.path.join(folder, ".gitignore"))


def _private_ignores(top: str) -> Patterns:
    """The repository's `info/exclude`. In a worktree or a submodule, `.git` says where it is."""
    folder = os.path.join(top, ".git")
    with suppress(ReadError):
        folder = os.path.join(top, read_text(folder).text.removeprefix("gitdir:").strip())
        folder = os.path.join(folder, read_text(os.path.join(folder, "commondir")).text.strip())
    return Patterns.read(top, os.path.join(folder, "info", "exclude"))
