"""`unknown-setting`: a misspelt key, which a default keeps from being noticed."""

import os
import re
from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Label
from ecolang.core.reader import ReadError
from ecolang.core.source import Span
from ecolang.core.suggest import is_slip
from ecolang.josh.checked import Checked
from ecolang.josh.rules.setting_reads import SettingRead, setting_reads
from ecolang.josh.rules.terms import Terms, guess, warning
from ecolang.josh.settings.file import Setting, SettingsFile
from ecolang.josh.syntax import nodes

_MOST_MODELS = 200


def check(terms: Terms) -> Iterator[Diagnostic]:
    checked, reads = terms.checked, setting_reads(terms)
    used = {read.in_file for read in reads}
    unmet: dict[tuple[str, str], list[tuple[SettingRead, nodes.Setting]]] = {}
    for read in reads:
        node = read.term.node
        if isinstance(node, nodes.Setting) and node.default and not (read.in_file or read.override):
            unmet.setdefault((node.file.text, read.key), []).append((read, node))
    misnamed: set[str] = set()
    for (name, key), places in unmet.items():
        read = places[0][0]
        files = checked.inputs.files_named(name, read.term.handler.path)
        for setting in (each for file in files for each in file.settings.values()):
            is_stray = setting not in used and is_slip(setting.key, key)
            if is_stray and not _is_read_elsewhere(checked, name, setting):
                used.add(setting)
                spans = [each.term.handler.span(n.key.start, n.key.end) for each, n in places]
                yield _misspelt_key(setting, read, spans)
                break
        if not files and name not in misnamed and (near := _misspelt_file(checked, name, read)):
            misnamed.add(name)
            spans = [
                each.term.handler.span(node.file.start, node.file.end)
                for (other, _), group in unmet.items()
                for each, node in (group if other == name else ())
            ]
            yield warning(
                Code.UNKNOWN_SETTING,
                spans[0],
                f"there is no `{name}.jshc`, so `{key}` keeps its default, "
                f"though `{near}.jshc` sets it",
                f"did you mean `{near}`?",
                guess(f"Change to `{near}`", *(Edit(span, near) for span in spans)),
            )


def _is_read_elsewhere(checked: Checked, file: str, setting: Setting) -> bool:
    """Whether another model, beside this one or beside the settings, reads the key."""
    reader = checked.files.reader
    read = re.compile(rf"\b(?:{re.escape(file)}|config)\s*\.\s*{re.escape(setting.key)}\b")
    folders = dict.fromkeys(map(os.path.dirname, (checked.root, setting.key_span.path)))
    beside = (os.path.join(folder, name) for folder in folders for name in reader.entries(folder))
    models = [
        path for path in beside if path.endswith(".josh") and path not in checked.loaded.trees
    ]
    for path in models[:_MOST_MODELS]:
        checked.files.sought.add(path)
        try:
            if read.search(reader.text(path)):
                return True
        except ReadError:
            continue
    return False


def _misspelt_key(setting: Setting, read: SettingRead, in_model: list[Span]) -> Diagnostic:
    file = os.path.basename(setting.key_span.path)
    default = f", {read.default.quoted}" if read.default else ""
    return warning(
        Code.UNKNOWN_SETTING,
        setting.key_span,
        f"nothing reads `{setting.key}` in `{file}`, so `{read.key}` keeps its default{default}",
        f"did you mean `{read.key}`?",
        guess(f"Change the settings file to `{read.key}`", Edit(setting.key_span, read.key)),
        guess(
            f"Change the model to `{setting.key}`", *(Edit(each, setting.key) for each in in_model)
        ),
        related=(Label(in_model[0], f"the model asks for `{read.key}` here"),),
    )


def _misspelt_file(checked: Checked, name: str, read: SettingRead) -> str | None:
    """A settings file with almost this name, which has the key."""
    for other in checked.inputs.settings_names():
        if is_slip(name, other):
            file = checked.inputs.settings_file(other, read.term.handler.path)
            if isinstance(file, SettingsFile) and read.key in file.settings:
                return other
    return None
