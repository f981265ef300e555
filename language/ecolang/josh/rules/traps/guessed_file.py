"""`guessed-file`: a search of the folders below a model picked one of several files."""

import os
from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.model.editing import append_stanza
from ecolang.josh.model.layer_stanza import stanza_of
from ecolang.josh.rules.terms import Terms, guess, warning
from ecolang.josh.settings.file import SettingsFile
from ecolang.josh.syntax import nodes

_MOST_LISTED = 5


def check(terms: Terms) -> Iterator[Diagnostic]:
    checked = terms.checked
    first_reads: dict[str, Span] = {}
    for term, node in terms.of_kind(nodes.Setting):
        if f"{node.file.text}.{node.key.text}" not in checked.options.settings:
            first_reads.setdefault(
                node.file.text, term.handler.span(node.file.start, node.file.end)
            )
    for name, span in first_reads.items():
        file = checked.inputs.settings_file(name, span.path)
        if isinstance(file, SettingsFile) and (paths := _choices(checked, file.source.path, span)):
            fixes = [_name_settings(checked, name, path, span) for path in paths]
            yield _report(name, span, paths, fixes)
    files = (found.layer for found in checked.layers.values())
    for name, location, span in dict.fromkeys(
        (each.name, each.location, each.span) for each in files
    ):
        if location and (paths := _choices(checked, location, span)):
            can_add = stanza_of(name, checked.model) is None
            fixes = [_name_layer(checked, name, path, span) for path in paths if can_add]
            yield _report(name, span, paths, fixes)


def _choices(checked: Checked, chosen: str, named_at: Span) -> list[str]:
    """The chosen file and its rivals, as paths from the model. Empty if it has no rival."""
    rivals = checked.inputs.rivals_of(chosen, named_at.path)
    folder = os.path.dirname(named_at.path)
    return [_relative(path, folder) for path in (chosen, *rivals)] if rivals else []


def _relative(path: str, folder: str) -> str:
    try:
        return os.path.relpath(path, folder).replace(os.sep, "/")
    except ValueError:  # On Windows, it may be on another drive.
        return path


def _report(name: str, span: Span, paths: list[str], fixes: list[Fix]) -> Diagnostic:
    others = ", ".join(f"`{path}`" for path in paths[1:_MOST_LISTED])
    if len(paths) > _MOST_LISTED:
        others += f" and {len(paths) - _MOST_LISTED} more"
    return warning(
        Code.GUESSED_FILE,
        span,
        f"`{paths[0]}` is used for `{name}` only because it was found before {others}",
        f"put the one you mean beside the model, or give it with `--data {name}=PATH`",
        *fixes[:_MOST_LISTED],
    )


def _name_settings(checked: Checked, name: str, path: str, span: Span) -> Fix:
    source = checked.files.sources[span.path]
    first = checked.loaded.trees[span.path].items[0].start
    line = f'config "file://{path}" as {name}{source.newline * 2}'
    return guess(f"Use `{path}`", Edit(source.span(first, first), line))


def _name_layer(checked: Checked, name: str, path: str, span: Span) -> Fix:
    source, line = checked.files.sources[span.path], f'source.location = "file://{path}"'
    return guess(f"Use `{path}`", append_stanza(source, "external", name, line))
