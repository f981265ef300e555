"""`--data` and `--set`, which mean the same to `check`, `graph` and `run`."""

from argparse import ArgumentParser, Namespace

from ecolang.core.language import Options
from ecolsp.config import Config
from ecolsp.shared.inputs import with_inputs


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
        metavar="NAME=VALUE",
        help="a value for a setting or a constant attribute, such as 'site.growth=0.3 m' or "
        "'Oak.maxHeight=20 m'",
    )


def given_inputs(arguments: Namespace, config: Config) -> Options:
    """The project's options with the command line's on top. Raises InputError."""
    return with_inputs(config, arguments.data, arguments.settings)
