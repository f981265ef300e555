"""A misspelt `--data name=path` would otherwise change nothing, and say nothing."""

import os
from collections.abc import Iterator

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.language import Analysis
from ecolang.core.source import Span
from ecolang.core.suggest import misspelt
from ecolang.josh.program.model import Program
from ecorun.job import RunOptions


def unread_data(analysis: Analysis, program: Program, options: RunOptions) -> Iterator[Diagnostic]:
    """Only warnings, since one script may hand the same data to several models."""
    layers = {layer.name for layer in program.layers.values()}
    known = sorted({*layers, *_settings_names(analysis)})
    listed = ", ".join(f"`{name}`" for name in known) or "no data"
    for name in sorted(options.data_meant.difference(layers)):
        if options.data[name] not in analysis.sources:
            found = misspelt(
                Span(analysis.root, 0, 0),
                name,
                f"`--data` gives `{name}`, which the model does not read",
                known,
                otherwise=f"it reads {listed}",
                severity=Severity.WARNING,
            )
            yield found._replace(fixes=())


def _settings_names(analysis: Analysis) -> Iterator[str]:
    """As `--data` spells them, of the files that were read or looked for."""
    for name in map(os.path.basename, (*analysis.sources, *analysis.dependencies)):
        if name.endswith((".jshc", ".json")):
            yield name.removesuffix(".jshc")
