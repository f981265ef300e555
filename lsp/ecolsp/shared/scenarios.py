"""Reads `--data site.jshc=a.jshc,b.jshc`, by which a sweep varies a file."""

import os
from collections.abc import Sequence

from ecolsp.config import Config
from ecolsp.shared.inputs import names_given, with_inputs
from ecorun.josh.study.factors import Factor, file_factor


def split_scenarios(entries: Sequence[str], config: Config) -> tuple[list[str], list[Factor]]:
    """The entries with only the first file of each list, and a factor for each list.

    Raises InputError and UsageError.
    """
    plain, factors = [], []
    parts = (
        part for each in entries for part in ([each] if os.path.exists(each) else each.split(";"))
    )
    for part in filter(str.strip, parts):
        name, _, files = part.partition("=")
        if "," not in files or os.path.exists(files.strip()):
            plain.append(part)
            continue
        singles = [f"{name}={file}" for file in files.split(",")]
        given = [with_inputs(config, [single], ()).data for single in singles]
        (key,) = names_given(singles[:1])
        paths = [each[key] for each in given]
        plain.append(singles[0])
        factors.append(file_factor(key, paths))
    return plain, factors
