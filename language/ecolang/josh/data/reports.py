"""The words for what is wrong with a data file, the same in a check and in a run."""

import os

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.josh.data.slices import Doubt
from ecolang.josh.locations import scheme_of
from ecolang.josh.program.model import Layer


def cannot_read(layer: Layer, location: str, cause: str) -> str:
    return f"cannot read `{layer.name}` from `{file_name(location)}`: {cause}"


def doubt_about(layer: Layer, location: str, doubt: Doubt) -> Diagnostic:
    message = f"`{layer.name}` is read from `{file_name(location)}`, but {doubt.clause}"
    return Diagnostic(Severity.WARNING, Code.SUSPECT_DATA, layer.span, message)


def file_name(location: str) -> str:
    """A URL is shown without its query, which may hold a key."""
    if scheme_of(location) == "file":
        return os.path.basename(location)
    return location.partition("?")[0]
