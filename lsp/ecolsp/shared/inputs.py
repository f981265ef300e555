"""Checks what a caller gives: a model's path, its data and its settings."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ecolang.core.language import Language, Options
from ecolang.languages import EXTENSIONS, language_of
from ecolsp.config import Config, with_data
from ecolsp.shared.text import shown_path


class InputError(ValueError):
    """The caller gave something wrong. The message says what, in plain words."""


def require_language(path: str) -> Language:
    """Raises InputError if the file's name does not tell its language."""
    language = language_of(path)
    if language is None:
        raise InputError(
            f"cannot tell the language of {shown_path(path)}: "
            f"its name should end in {extensions_in_words()}"
        )
    return language


def extensions_in_words() -> str:
    *others, last = EXTENSIONS
    return f"{', '.join(others)} or {last}"


def with_inputs(config: Config, data: Sequence[str], settings: Iterable[str]) -> Options:
    """The project's options with entries of `--data` and `--set` on top. Raises InputError."""
    try:
        _require_present(with_data(Options(), data, os.getcwd()))
        options = with_data(config.options, data, os.getcwd())
    except ValueError as error:
        raise InputError(f"--data: {error}") from error
    return replace(options, settings=dict(map(_setting, settings)))


def names_given(entries: Iterable[str]) -> frozenset[str]:
    """Those of the files in `--data` entries that `with_inputs` has accepted."""
    return frozenset(with_data(Options(), entries, os.getcwd()).data)


def _require_present(given: Options) -> None:
    for folder in given.data_folders:
        if not os.path.isdir(folder):
            raise ValueError(f"there is no folder {shown_path(folder)}")
    for name, path in given.data.items():
        is_known_now = "://" not in path and "{{" not in path
        if is_known_now and not os.path.isfile(path):
            raise ValueError(f"there is no file {shown_path(path)}, which was given for `{name}`")


def _setting(entry: str) -> tuple[str, str]:
    from ecolang.josh.settings.file import parse_value

    name, _, value = (part.strip() for part in entry.partition("="))
    if not (value and "." in name.strip(".")):
        raise InputError(
            f"--set: `{entry}` should name a settings file, a key and a value, "
            "such as 'site.growth=0.3 m'"
        )
    if parse_value(value) is None:
        advice = "; write decimals with a point" if "," in value else ""
        raise InputError(f"--set: `{name}` needs a number such as `0.3 m`, not `{value}`{advice}")
    return name, value
