"""`--data` and `--set`, which mean the same to `check`, `graph` and `run`."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from dataclasses import replace

from ecolang.core.language import Options
from ecolsp.cli.failure import CommandError
from ecolsp.cli.terminal import shown_path
from ecolsp.config import Config, with_data


def add_input_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what the model is given")
    group.add_argument(
        "--data",
        action="append",
        default=[],
        metavar="DIR|NAME=PATH",
        help="a folder to search for data layers and settings files, or the file for one of them; "
        "repeat it, or join several as 'a=x;b=y'",
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        dest="settings",
        metavar="FILE.KEY=VALUE",
        help="a value that beats the one in a settings file, such as 'site.growth=0.3 m'",
    )


def given_inputs(arguments: Namespace, config: Config) -> Options:
    """The project's options with the command line's on top. Raises CommandError."""
    try:
        _require_present(with_data(Options(), arguments.data, os.getcwd()))
        options = with_data(config.options, arguments.data, os.getcwd())
    except ValueError as error:
        raise CommandError(f"--data: {error}") from error
    return replace(options, settings=dict(map(_setting, arguments.settings)))


def names_given(entries: Iterable[str]) -> frozenset[str]:
    """Those of the files in `--data` entries that `given_inputs` has accepted."""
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
    from ecolang.josh.settings.file import parse_quantity

    name, _, value = (part.strip() for part in entry.partition("="))
    if not (value and "." in name.strip(".")):
        raise CommandError(
            f"--set: `{entry}` should name a settings file, a key and a value, "
            "such as 'site.growth=0.3 m'"
        )
    if parse_quantity(value) is None:
        advice = "; write decimals with a point" if "," in value else ""
        raise CommandError(f"--set: `{name}` needs a number such as `0.3 m`, not `{value}`{advice}")
    return name, value
