"""A project's settings: the nearest `ecolsp.toml`, or `[tool.ecolsp]` in a `pyproject.toml`."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.disk import read_text
from ecolang.core.language import Options
from ecolang.core.reader import ReadError
from ecolang.core.suggest import nearest

FILE_NAMES = ("ecolsp.toml", "pyproject.toml")
SELECTORS = ("all", "default", *map(str, Severity), *map(str, Code))

_KEYS = ("select", "extend-select", "ignore", "error-on-warning", "exclude", "data")
_NAMED_BY_STEM = (".jshc", ".jshd", ".jshdz")


class ConfigError(Exception):
    """The settings are wrong. The message names the file and the cause."""


@dataclass(frozen=True)
class Config:
    path: str | None = None
    """The file that these came from; None for the defaults."""
    select: frozenset[str] = frozenset({"default"})
    ignore: frozenset[str] = frozenset()
    error_on_warning: bool = False
    exclude: tuple[str, ...] = ()
    """Patterns as in `.gitignore`, from the folder of `path`."""
    inputs: Options = field(default_factory=Options)
    """What the models are given."""

    @property
    def options(self) -> Options:
        return replace(self.inputs, java_engine=self._selects(Code.JAVA_ENGINE, None))

    def shows(self, diagnostic: Diagnostic) -> bool:
        return self._selects(diagnostic.code, diagnostic.severity)

    def _selects(self, code: Code, severity: Severity | None) -> bool:
        """The most exact selector decides, and between equals `ignore` does."""
        groups = () if code is Code.JAVA_ENGINE else (severity, "default")
        for selector in (code, *groups, "all"):
            if selector in self.ignore or selector in self.select:
                return selector not in self.ignore
        return False


def config_for(path: str) -> Config:
    """The settings that govern a file or a folder. Raises ConfigError."""
    path = os.path.abspath(path)
    for folder in folders_upward(path if os.path.isdir(path) else os.path.dirname(path)):
        for name in FILE_NAMES:
            candidate = os.path.join(folder, name)
            if os.path.isfile(candidate) and (config := _read(candidate)):
                return config
    return Config()


def config_from(path: str) -> Config:
    """The settings in this very file. Raises ConfigError."""
    config = _read(os.path.abspath(path))
    if config is None:
        raise ConfigError(f"{path}: it has no [tool.ecolsp] table")
    return config


def folders_upward(folder: str) -> Iterator[str]:
    yield folder
    while (parent := os.path.dirname(folder)) != folder:
        folder = parent
        yield folder


def selectors(words: Iterable[str]) -> frozenset[str]:
    """Raises ValueError for a word that is neither a code nor a group of them."""
    chosen = frozenset(words)
    for word in sorted(chosen.difference(SELECTORS)):
        advice = _did_you_mean(word, SELECTORS) or "; `ecolsp explain` lists them"
        raise ValueError(f"there is no code `{word}`{advice}")
    return chosen


def with_data(options: Options, entries: Iterable[str], folder: str) -> Options:
    """Adds entries of the forms `FOLDER`, `name=path` and `a=x;b=y`, which beat those it has.

    Paths are from `folder`. Raises ValueError for an entry in no such form.
    """
    data = dict(options.data)
    folders = []
    for entry in entries:
        is_one_path = os.path.exists(_located(entry, folder))
        for part in [entry] if is_one_path else filter(str.strip, entry.split(";")):
            name, equals, location = (word.strip() for word in part.partition("="))
            if is_one_path or not equals:
                location = _located(part.strip(), folder)
                if os.path.isfile(location):
                    data[os.path.splitext(os.path.basename(location))[0]] = location
                else:
                    folders.append(location)
            elif name and location:
                stem, extension = os.path.splitext(name)
                data[stem if extension in _NAMED_BY_STEM else name] = _located(location, folder)
            else:
                raise ValueError(
                    f"`{part}` should be a folder, or a name and a file: `rain=rain.nc`"
                )
    return replace(options, data=data, data_folders=(*folders, *options.data_folders))


def _located(location: str, folder: str) -> str:
    if location[:5].lower() == "file:":
        from ecolang.josh.locations import path_of

        location = path_of(location)
    elif "://" in location:
        return location
    if location.startswith("~") and "\0" not in location:
        location = os.path.expanduser(location)
    return os.path.normpath(os.path.join(folder, location))


def _read(path: str) -> Config | None:
    try:
        text = read_text(path).text
    except ReadError as error:
        if os.path.basename(path) == "pyproject.toml" and os.path.isfile(path):
            return None
        raise ConfigError(f"cannot read {path}: {error}") from error
    return config_in_text(path, text)


def config_in_text(path: str, text: str) -> Config | None:
    """None for a `pyproject.toml` that says nothing of us, even a broken one."""
    is_shared = os.path.basename(path) == "pyproject.toml"
    if is_shared and "tool.ecolsp" not in text and "[tool]" not in text:
        return None
    table = _parse(path, text)
    tools = table.get("tool")
    if isinstance(tools, dict) and "ecolsp" in tools:
        table = tools["ecolsp"]
    elif is_shared:
        return None
    try:
        return _from_table(path, table)
    except ValueError as error:
        raise ConfigError(f"{path}: {error}") from error


def _parse(path: str, text: str) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except RecursionError as error:
        raise ConfigError(f"{path}: its brackets are nested too deeply") from error
    except ValueError as error:
        advice = ""
        if any(quote in text for quote in "“”‘’"):
            advice = "; use straight quotes, not curly ones"
        elif "\u00a0" in text:
            advice = "; use ordinary spaces, not non-breaking ones"
        elif "\\" in text:
            advice = "; write paths with `/`, on Windows too"
        raise ConfigError(f"{path}: this is not valid TOML: {error}{advice}") from error


def _from_table(path: str, table: object) -> Config:
    if not isinstance(table, dict):
        raise ValueError("`tool.ecolsp` should be a table")
    for key in sorted(table.keys() - _KEYS):
        advice = _did_you_mean(key, _KEYS) or f"; the settings are {', '.join(_KEYS)}"
        raise ValueError(f"there is no setting `{key}`{advice}")
    error_on_warning = table.get("error-on-warning", False)
    if not isinstance(error_on_warning, bool):
        raise ValueError("`error-on-warning` should be true or false, without quotes")
    select = _texts(table, "select", "unit-mismatch") if "select" in table else ["default"]
    return Config(
        path,
        selectors([*select, *_texts(table, "extend-select", "java-engine")]),
        selectors(_texts(table, "ignore", "unused")),
        error_on_warning,
        tuple(_texts(table, "exclude", "drafts/")),
        with_data(Options(), _texts(table, "data", "rain=data/rain.nc"), os.path.dirname(path)),
    )


def _texts(table: Mapping[str, object], key: str, example: str) -> list[str]:
    value = table.get(key, [])
    values = [value] if isinstance(value, str) else value
    if not (isinstance(values, list) and all(isinstance(item, str) for item in values)):
        raise ValueError(f'`{key}` should be a list of texts, such as {key} = ["{example}"]')
    return values


def _did_you_mean(word: str, known: Iterable[str]) -> str:
    near = nearest(word, known)
    return f"; did you mean `{near}`?" if near else ""
