"""What a settings file holds, in either format."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity, in_reading_order
from ecolang.core.source import Source, Span
from ecolang.josh.settings.values import Content
from ecolang.josh.syntax.problems import Problem


class Setting(NamedTuple):
    key: str
    content: Content
    key_span: Span
    value_span: Span
    extent: Span


class SettingsFile(NamedTuple):
    source: Source
    settings: Mapping[str, Setting]
    diagnostics: tuple[Diagnostic, ...]
    broken: frozenset[str]
    """Keys whose value has an error, so that reading one need not be a second."""


def gathered(
    source: Source, found: Iterable[Setting], problems: Iterable[Problem], broken: Iterable[str]
) -> SettingsFile:
    """Of two settings with one key, the later counts."""
    diagnostics = [problem.placed(source) for problem in problems]
    settings: dict[str, Setting] = {}
    for setting in found:
        if earlier := settings.get(setting.key):
            diagnostics.append(
                Diagnostic(
                    Severity.WARNING,
                    Code.DUPLICATE_DEFINITION,
                    setting.key_span,
                    f"`{setting.key}` is set twice, and only the later value counts",
                    related=(Label(earlier.key_span, "this value is never used"),),
                )
            )
        settings[setting.key] = setting
    ordered = tuple(in_reading_order(diagnostics))
    return SettingsFile(source, settings, ordered, frozenset(broken).difference(settings))
