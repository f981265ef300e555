"""Checks the program that a debugger is asked to launch."""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ecolang.core.diagnostics import Severity
from ecolang.core.language import Analysis
from ecolang.core.reader import ReadError
from ecolsp.config import ConfigError, config_for
from ecolsp.shared.inputs import InputError, require_language, with_inputs
from ecolsp.shared.places import place_of
from ecolsp.shared.text import counted
from ecorun.checking import check_for_run
from ecorun.debugging import DebugError, Debuggee
from ecorun.job import RunError, RunOptions, UsageError
from ecorun.reader import DataReader

_KINDS = {
    "program": str,
    "simulation": str,
    "seed": int,
    "replicate": int,
    "settings": dict,
    "data": list,
}


def launch(arguments: dict[str, Any]) -> tuple[Debuggee, Analysis]:
    """Raises DebugError."""
    for name, kind in _KINDS.items():
        if type(arguments.get(name)) not in (kind, type(None)):
            raise DebugError(f"`{name}` in the launch configuration is of the wrong kind")
    if not arguments.get("program"):
        raise DebugError("the launch configuration needs `program`, the path of a model")
    path = os.path.abspath(arguments["program"])
    try:
        return _checked(path, arguments)
    except ReadError as error:
        raise DebugError(f"cannot read {path}: {error}") from error
    except RunError as error:
        raise DebugError(error.diagnostic.message) from error
    except (InputError, ConfigError, UsageError) as error:
        raise DebugError(str(error)) from error


def _checked(path: str, arguments: dict[str, Any]) -> tuple[Debuggee, Analysis]:
    language = require_language(path)
    settings = [f"{name}={value}" for name, value in (arguments.get("settings") or {}).items()]
    inputs = with_inputs(config_for(path), list(map(str, arguments.get("data") or ())), settings)
    options = RunOptions(
        arguments.get("simulation") or None,
        arguments.get("seed"),
        first_replicate=max(arguments.get("replicate") or 0, 0),
        data=inputs.data,
        data_folders=inputs.data_folders,
        settings=inputs.settings,
    )
    checked = check_for_run(language, path, DataReader(), options)
    analysis = checked.analysis
    if errors := [found for found in analysis.diagnostics if found.severity is Severity.ERROR]:
        file, line, *_ = place_of(errors[0].span, analysis.sources)
        raise DebugError(
            f"the model has {counted(len(errors), 'error')}, so it cannot run. "
            f"{os.path.basename(file)}, line {line}: {errors[0].message}"
        )
    if analysis.program is None or not find_spec(f"ecorun.{language.name}"):
        raise DebugError("this file holds nothing to run")
    return import_module(f"ecorun.{language.name}.debuggee").Debuggee(checked, options), analysis
