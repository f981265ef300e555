"""What `why`, `sweep` and `fit` share: the options that say which run is meant, and its check."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from ecolang.core.diagnostics import has_errors
from ecolang.core.reader import ReadError
from ecolsp.cli.argument_types import GREATEST_SEED, whole
from ecolsp.cli.failure import CommandError
from ecolsp.cli.files import require_model
from ecolsp.cli.inputs import add_input_arguments, given_inputs
from ecolsp.cli.run.console import Console
from ecolsp.config import config_for
from ecolsp.shared.inputs import names_given
from ecorun.checking import CheckedModel, check_for_run
from ecorun.job import RunOptions
from ecorun.josh.study.factors import Factor, at_first_levels
from ecorun.reader import DataReader


def add_model_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed",
        type=whole(0, GREATEST_SEED),
        metavar="N",
        help="the seed of the run (default: the model's randSeed, else a new one)",
    )
    add_input_arguments(parser)
    parser.add_argument(
        "--allow-network", action="store_true", help="download data from https:// locations"
    )


def checked_josh_model(
    arguments: Namespace, command: str, factors: Sequence[Factor] = ()
) -> tuple[CheckedModel | None, RunOptions, Console]:
    """Checks the model and reports its errors, in which case there is no checked model.

    It is checked with the first level of each factor, which it may not be able to do without.
    """
    language = require_model(arguments.file)
    if language.name != "josh":
        raise CommandError(
            f"`ecolsp {command}` is for Josh models, and {arguments.file} is not one"
        )
    path = os.path.abspath(arguments.file)
    config = config_for(path)
    inputs = given_inputs(arguments, config)
    options = RunOptions(
        simulation=arguments.simulation,
        seed=arguments.seed,
        data=inputs.data,
        data_meant=names_given(arguments.data),
        data_folders=inputs.data_folders,
        settings=inputs.settings,
        allow_network=arguments.allow_network,
    )
    reader = DataReader(allow_network=options.allow_network)
    console = Console(config, "full", quiet=False, seed=options.seed)
    try:
        checked = check_for_run(language, path, reader, at_first_levels(options, factors))
    except ReadError as error:
        raise CommandError(f"cannot read {arguments.file}: {error}") from error
    console.checked(checked.analysis.diagnostics, checked.analysis.sources)
    return None if has_errors(checked.analysis.diagnostics) else checked, options, console
