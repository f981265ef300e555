"""Checks and runs the programs that the manual and the rules show."""

from ecolang.core.diagnostics import Code, has_errors
from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.languages import language_named
from ecorun.job import Observer, RunOptions
from ecorun.reader import DataReader
from ecorun.run import run
from tests.support.command import write_files

# With one of these a program would not end, or would stop for want of its data.
_NOT_RUN = {Code.ENDLESS_LOOP, Code.MISSING_FILE}


def diagnose(language_name, text, folder, others=None, looking_for=None):
    """What a check finds in the program, then what a run of each of its simulations does."""
    name = f"model.{language_name}"
    write_files({**(others or {}), name: text}, folder)
    language, path = language_named(language_name), str(folder / name)
    reader = DataReader(working_folder=str(folder))
    options = Options(java_engine=looking_for == Code.JAVA_ENGINE)
    analysis = language.analyze(path, reader, options, Memo())
    found = list(analysis.diagnostics)
    if has_errors(found) or any(one.code in (*_NOT_RUN, looking_for) for one in found):
        return found
    for entry in analysis.facts.entries:
        asked = RunOptions(entry.simulation, seed=1, jobs=1, timeout=60)
        found += run(language, path, reader, asked, Observer()).diagnostics
    return list(dict.fromkeys(found))
