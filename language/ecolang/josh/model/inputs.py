"""Finds the files that a model reads by name, and loads its settings."""

import os
from functools import cached_property

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.language import Options
from ecolang.core.reader import ReadError
from ecolang.core.source import Span
from ecolang.core.suggest import misspelt
from ecolang.josh.locations import candidates, scheme_of
from ecolang.josh.model.declarations import word_span
from ecolang.josh.model.loading import Files, Loaded, unreadable
from ecolang.josh.settings.file import SettingsFile, parse_jshc, parse_json

GRIDDED = (".jshd", ".jshdz")
_MOST_FOLDERS = 500
_NEVER_DATA = ("node_modules/", "__pycache__/", "venv/")


class Inputs:
    def __init__(self, root: str, files: Files, loaded: Loaded, options: Options) -> None:
        self.settings_files: dict[str, SettingsFile] = {}
        """By path."""
        self._root = root
        self.files = files
        self.options = options
        self.severity = Severity.ERROR if options.running else Severity.WARNING
        self.configs = [
            (each.name.text, self._json(each.location.text, word_span(path, each.location)))
            for path, each in loaded.configs
        ]
        """The JSON settings by the name given with `as`. None where unreadable."""

    def settings_file(self, name: str, named_in: str) -> SettingsFile | ReadError | None:
        file_name = f"{name}.jshc"
        beside = candidates(file_name, named_in, self.files.reader.working_folder)
        path = (
            self.given(file_name)
            or self.given(name, only=".jshc")
            or self.files.first([*beside, *self.in_data_folders(file_name)])
            or self._loaded_as(name)
            or self.nearby.get(file_name)
        )
        try:
            return self._settings_at(path) if path else None
        except ReadError as error:
            return error

    def _loaded_as(self, name: str) -> str | None:
        """The `.jshc` file that a `config "…" as name` line has chosen, if there is one."""
        paths = (file.source.path for each, file in self.configs if file and each == name)
        return next((path for path in paths if path.lower().endswith(".jshc")), None)

    def files_named(self, name: str, named_in: str) -> list[SettingsFile]:
        """The files in which `config name.key` looks for its key."""
        files = [self.settings_file(name, named_in)]
        files += (file for each, file in self.configs if each == name)
        return [file for file in files if isinstance(file, SettingsFile)]

    def settings_names(self) -> list[str]:
        return [name.removesuffix(".jshc") for name in self.nearby if name.endswith(".jshc")]

    def missing_settings(self, name: str, span: Span) -> Diagnostic:
        return misspelt(
            span,
            name,
            f"cannot find the settings file `{name}.jshc`",
            self.settings_names(),
            otherwise=f"put it beside the model, or give it with `--data {name}=PATH`",
            code=Code.MISSING_FILE,
            severity=self.severity,
        )

    def _json(self, location: str, span: Span) -> SettingsFile | None:
        is_local = scheme_of(location) == "file"
        path = self.given(os.path.basename(location))
        if path is None and (url := self.files.url_of(location, span.path)):
            path = self.files.download(url, span, self.severity)
            if path is None:
                return None
        path = path or (self.files.find(location, span) if is_local else None)
        if path is None:
            advice = "the path is relative to this file" if is_local else "download it first"
            self.files.diagnostics.append(self.files.missing(location, span, self.severity, advice))
            return None
        try:
            return self._settings_at(path)
        except ReadError as error:
            self.files.diagnostics.append(unreadable(path, span, error))
            return None

    def _settings_at(self, path: str) -> SettingsFile:
        self.files.sought.add(path)
        if path not in self.settings_files:
            parse = parse_jshc if path.lower().endswith(".jshc") else parse_json
            self.settings_files[path] = parse(self.files.read(path))
            self.files.diagnostics.extend(self.settings_files[path].diagnostics)
        return self.settings_files[path]

    def given(self, name: str, only: str = "") -> str | None:
        path = self.options.data.get(name)
        if path is None or not path.lower().endswith(only):
            return None
        return self._absolute(path) if scheme_of(path) == "file" else path

    def _absolute(self, path: str) -> str:
        return os.path.normpath(os.path.join(self.files.reader.working_folder, path))

    def in_data_folders(self, name: str) -> list[str]:
        return [self._absolute(os.path.join(each, name)) for each in self.options.data_folders]

    def rivals_of(self, path: str, named_in: str) -> list[str]:
        """The files that a search passed over for `path`. Empty if it was found without one."""
        usual = (os.path.dirname(self._root), os.path.dirname(named_in), os.curdir)
        folders = map(self._absolute, (*usual, *self.options.data_folders))
        named = (*map(self.given, self.options.data), *(link.target for link in self.files.links))
        if scheme_of(path) != "file" or os.path.dirname(path) in folders or path in named:
            return []
        paths = self._by_name.get(_search_name(os.path.basename(path)), [])
        return paths[1:] if paths[:1] == [path] else []

    @cached_property
    def nearby(self) -> dict[str, str]:
        """The nearest settings or data file of each name."""
        return {name: paths[0] for name, paths in self._by_name.items()}

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        """Settings and data under the data folders and the model's own, the nearest first."""
        found: dict[str, dict[str, None]] = {}
        folders = [*map(self._absolute, self.options.data_folders), os.path.dirname(self._root)]
        for folder in folders:
            for name in self.files.reader.entries(folder):
                if not name.endswith("/"):
                    if name.lower().endswith((*GRIDDED, ".jshc")):
                        found.setdefault(_search_name(name), {})[os.path.join(folder, name)] = None
                elif len(folders) < _MOST_FOLDERS and name[0] != "." and name not in _NEVER_DATA:
                    folders.append(os.path.join(folder, name[:-1]))
        return {name: list(paths) for name, paths in found.items()}


def _search_name(name: str) -> str:
    """A file's name with its extension in lower case, as the search ignores the case of that."""
    stem, extension = os.path.splitext(name)
    return stem + extension.lower()
