"""Checks a model as a run would, and keeps what is needed to check variations of it."""

from typing import NamedTuple

from ecolang.core.language import Analysis, Language, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecorun.job import RunOptions


class CheckedModel(NamedTuple):
    analysis: Analysis
    reader: Reader
    given: Options
    memo: Memo


def check_for_run(
    language: Language, path: str, reader: Reader, options: RunOptions, memo: Memo | None = None
) -> CheckedModel:
    """Raises ReadError if `path` cannot be read."""
    given = Options(
        options.data, options.data_folders, options.settings, options.simulation, running=True
    )
    memo = memo or Memo()
    return CheckedModel(language.analyze(path, reader, given, memo), reader, given, memo)
