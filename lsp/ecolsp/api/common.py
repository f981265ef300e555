"""The arguments, findings and errors that the functions of the Python interface share."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.language import Language
from ecolang.core.source import Source
from ecolsp.config import Config, ConfigError, config_for
from ecolsp.shared.inputs import require_language, with_inputs
from ecolsp.shared.places import place_of
from ecolsp.shared.text import printable

Path = str | os.PathLike[str]
Data = Path | Iterable[Path] | Mapping[str, Path]
"""One folder to search or several, or the file for each layer or settings file by its name."""


@dataclass(frozen=True)
class Finding:
    """One diagnostic. Lines and columns count from 1."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int
    severity: str
    code: str
    message: str
    help: str

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}:{self.column}"
        return printable(f"{place}: {self.severity}[{self.code}] {self.message}")


class ModelError(Exception):
    """The model has errors, or its run failed."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(findings)
        self.findings = list(findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def open_model(
    path: Path, data: list[str], settings: Mapping[str, object]
) -> tuple[str, Language, Config]:
    file = os.path.abspath(os.path.expanduser(path))
    os.stat(file)  # So that a missing file raises what Python's own functions do.
    assignments = [f"{name}={value}" for name, value in settings.items()]
    try:
        language, config = require_language(file), config_for(file)
        inputs = with_inputs(config, data, assignments)
    except ConfigError as error:
        raise ValueError(str(error)) from error
    return file, language, replace(config, inputs=inputs)


def data_entries(data: Data) -> list[str]:
    """As `--data` takes them."""
    if isinstance(data, Mapping):
        return [f"{name}={os.fspath(file)}" for name, file in data.items()]
    if isinstance(data, str | os.PathLike):
        return [os.fspath(data)]
    return [os.fspath(folder) for folder in data]


def finding(found: Diagnostic, sources: Mapping[str, Source]) -> Finding:
    place = place_of(found.span, sources)
    return Finding(*place, found.severity.value, found.code.value, found.message, found.help)


def raise_or_warn(found: Iterable[Diagnostic], sources: Mapping[str, Source]) -> None:
    """Errors become one ModelError, and warnings become those of Python."""
    findings = [finding(each, sources) for each in found]
    if errors := [each for each in findings if each.severity == Severity.ERROR]:
        raise ModelError(errors)
    for each in findings:
        if each.severity == Severity.WARNING:
            warnings.warn("; ".join(filter(None, (str(each), each.help))), stacklevel=3)
