"""The files that a call names: one by one, by folder, or on standard input."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ecolang.core import limits
from ecolang.core.data.header import Header
from ecolang.core.disk import DiskReader, WriteError, decode_source, read_text, replace_text
from ecolang.core.encoding import Decoded, Encoding
from ecolang.core.language import Language
from ecolang.core.reader import ReadError
from ecolang.core.suggest import nearest
from ecolang.project import is_source
from ecolsp.cli.failure import CommandError
from ecolsp.cli.terminal import complain
from ecolsp.config import Config, config_for, config_from
from ecolsp.shared.ignores import is_excluded
from ecolsp.shared.inputs import InputError, extensions_in_words, require_language
from ecolsp.shared.text import shown_path
from ecolsp.shared.walk import walk

STDIN = "-"


def add_file_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files, folders, or - for standard input (default: the working folder)",
    )
    group = parser.add_argument_group("which files")
    group.add_argument(
        "--stdin-filename",
        metavar="PATH",
        help="the file that standard input stands for; it gives the language (default: Josh) "
        "and the folder for imports",
    )
    group.add_argument(
        "--force-exclude",
        action="store_true",
        help="apply the `exclude` setting even to files and folders that are named",
    )
    group.add_argument(
        "--config", metavar="PATH", help="a settings file to use, not the nearest ecolsp.toml"
    )


class _LateDataReader(DiskReader):
    """Loads the interpreter's readers only for a model that has a raster, polygons or a URL."""

    def kept_copy(self, url: str) -> str | None:
        from ecorun.reader import DataReader

        return DataReader().kept_copy(url)

    def layer(self, path: str, variable: str | None) -> Header | None:
        from ecorun.reader import DataReader

        return DataReader().layer(path, variable)


class Configs:
    """The settings of each folder, looked up once."""

    def __init__(self, given: str | None) -> None:
        self._given = config_from(given) if given else None
        self._by_folder: dict[str, Config] = {}

    def in_folder(self, folder: str) -> Config:
        if folder not in self._by_folder:
            self._by_folder[folder] = self._given or config_for(folder)
        return self._by_folder[folder]

    def exclude(self, path: str) -> bool:
        """Whether a file's own settings exclude it."""
        return is_excluded(path, self.in_folder(os.path.dirname(path)))


@dataclass
class Files:
    configs: Configs
    paths: list[str] = field(default_factory=list)
    """Absolute, each once."""
    piped: dict[str, Decoded] = field(default_factory=dict)
    """Standard input, by the path that it stands for. That path may be excluded from `paths`."""
    failed: bool = False
    """Whether something named could not be read or written. The user has been told."""

    def reader(self, changed: Mapping[str, str] | None = None) -> DiskReader:
        piped = {path: decoded.text for path, decoded in self.piped.items()}
        return _LateDataReader({**piped, **(changed or {})})

    def fail(self, message: str) -> None:
        complain(message)
        self.failed = True

    def encoding(self, path: str) -> Encoding:
        try:
            return (self.piped.get(path) or read_text(path)).encoding
        except ReadError:
            return Encoding()

    def save(self, path: str, old: str, new: str) -> bool:
        """Replaces a file. What came from standard input goes to standard output."""
        try:
            if path in self.piped:
                sys.stdout.buffer.write(self.piped[path].encoding.encode(new))
            elif new != old:
                replace_text(path, old, new)
        except (WriteError, UnicodeEncodeError) as error:
            self.fail(f"cannot write {shown_path(path)}: {error}")
            return False
        return True


def named_files(arguments: Namespace) -> Files:
    """Raises CommandError and ConfigError."""
    files = Files(Configs(arguments.config))
    if STDIN in arguments.paths or arguments.stdin_filename:
        if set(arguments.paths) - {STDIN}:
            raise CommandError("give either standard input or paths, not both")
        path = os.path.abspath(arguments.stdin_filename or "stdin.josh")
        require_language(path)
        files.piped = {path: _standard_input()}
        files.paths = [] if arguments.force_exclude and files.configs.exclude(path) else [path]
        return files

    found: list[str] = []
    for name in _expanded(arguments.paths or [os.curdir]):
        path = os.path.abspath(name)
        try:
            if name and os.path.isdir(path):
                found += walk(path, files.configs.in_folder, files.fail)
                continue
            require_model(name)
        except (CommandError, InputError) as error:
            files.fail(str(error))
            continue
        found.append(path)
    if arguments.force_exclude:
        found = [path for path in found if not files.configs.exclude(path)]
    files.paths = _each_once(found)
    if not (files.paths or files.failed or arguments.force_exclude):
        complain(f"found no files that end in {extensions_in_words()}", prefix="warning")
    return files


def require_model(name: str) -> Language:
    """The language of a file that the user named. Raises CommandError if it cannot be opened."""
    path = os.path.abspath(name)
    try:
        DiskReader().head(path, 0)
    except ReadError as error:
        raise CommandError(f"cannot read {name}: {error}{_near_miss(name)}") from error
    return require_language(path)


def _each_once(paths: list[str]) -> list[str]:
    """A file that is also reached through a link goes by its own name."""
    by_target: dict[str, str] = {}
    for path in sorted(paths, key=os.path.islink):
        by_target.setdefault(os.path.normcase(os.path.realpath(path)), path)
    return list(by_target.values())


def _near_miss(name: str) -> str:
    if os.path.lexists(name):
        return ""
    folder, missing = os.path.split(name)
    present = DiskReader().entries(folder or os.curdir)
    # Windows hides extensions, so Notepad's `oak.josh.txt` looks right to whoever saved it.
    longer = (other for other in present if os.path.splitext(other)[0] == missing)
    near = next(longer, None) or nearest(missing, filter(is_source, present))
    return f"; did you mean {os.path.join(folder, near)}?" if near else ""


def _expanded(names: list[str]) -> Iterator[str]:
    """Windows shells leave `*.josh` to the program."""
    for name in names:
        if ("*" in name or "?" in name) and not os.path.lexists(name):
            from glob import glob

            yield from sorted(glob(name, recursive=True)) or [name]
        else:
            yield name


def _standard_input() -> Decoded:
    if sys.stdin is None:
        raise CommandError("cannot read standard input: it is closed")
    try:
        return decode_source(sys.stdin.buffer.read(limits.SOURCE_BYTES + 1))
    except ReadError as error:
        raise CommandError(f"cannot read standard input: {error}") from error
