"""Checks the reads of settings, from `.jshc` and JSON files."""

from collections.abc import Sequence

from ecolang.core.diagnostics import Code, Label, Severity
from ecolang.core.reader import ReadError
from ecolang.core.suggest import misspelt
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.inference.distributions import distribution
from ecolang.josh.inference.queries import Queries, SettingValue
from ecolang.josh.inference.record import Sought
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import Located, Offsets, Ty, Value, literal, unknown
from ecolang.josh.locations import GAP
from ecolang.josh.model.loading import unreadable
from ecolang.josh.program.types import Kind
from ecolang.josh.settings.file import SettingsFile, setting_symbol
from ecolang.josh.settings.quantity import Quantity
from ecolang.josh.settings.values import Content
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.nodes import Word
from ecolang.josh.units.algebra import PLAIN, show


def config_symbol(name: str) -> str:
    return f"config:{name}"


def check_setting(scope: HandlerScope, node: nodes.Setting) -> Value:
    file, key, path = node.file.text, node.key.text, scope.handler.path
    found = _find(scope, node.file, node.key)
    if node.default is not None:
        if found is None:
            return scope.check(node.default)
        with scope.restoring_guard():
            scope.guard_with(scope.clock_reads)
            scope.check(node.default)
    if found is not None:
        return _setting(scope, found, node.key, node)
    settings = scope.queries.inputs.settings_file(file, path)
    if isinstance(settings, SettingsFile):
        message = f"`{file}.jshc` has no setting named `{key}`"
        advice = f"add `{key} = …` to that file, or give a default here with `else`"
        span = scope.span(node.key)
        scope.report(misspelt(span, key, message, settings.settings, otherwise=advice))
    elif isinstance(settings, ReadError):
        scope.report(unreadable(f"{file}.jshc", scope.span(node.file), settings))
    else:
        scope.report(scope.queries.inputs.missing_settings(file, scope.span(node.file)))
    return _unknown_number(scope, node)


def _find(scope: HandlerScope, file: Word, key: Word) -> SettingValue | None:
    scope.look_up(file, Sought.SETTINGS_FILE)
    scope.look_up(key, Sought.SETTING, prefix=file.text)
    found = scope.ask(Queries.setting, file.text, key.text, scope.handler.path)
    if found is None and scope.ask(Queries.is_config, file.text):
        return scope.ask(Queries.config, file.text, key.text)
    return found


def check_settings_in_path(scope: HandlerScope, node: nodes.Text) -> None:
    """Reads the `plan.scale` of `"out_{plan.scale}.csv"`. The run fills the gap."""
    for gap in GAP.finditer(node.value):
        name, _, rest = gap[1].partition(".")
        if not all(part.isidentifier() for part in (name, *rest.split("."))):
            continue
        start = node.start + 1 + gap.start(1)
        file = Word(start, start + len(name), name)
        key = Word(file.end + 1, file.end + 1 + len(rest), rest)
        if found := _find(scope, file, key):
            if found.symbol:
                scope.mention(key, found.symbol)
        # With no such file, the gap may be meant for `--custom-tag`.
        elif files := scope.queries.inputs.files_named(name, scope.handler.path):
            span, keys = scope.span(key), [each for it in files for each in it.settings]
            message = f"`{name}` has no setting named `{rest}`, so `{gap[0]}` has no value"
            scope.report(misspelt(span, rest, message, keys, severity=Severity.WARNING))


def _unknown_number(scope: HandlerScope, at: Located) -> Value:
    scope.record.is_blind = True
    return Value(unknown(at).expr, Ty(Kind.NUMBER, unit=None))


def config_value(scope: HandlerScope, name: str | None, words: Sequence[Word]) -> Value:
    """`config.key`, or `name.key` for JSON settings loaded under that name."""
    at, key_at = Offsets(words[0].start, words[-1].end), Offsets(words[1].start, words[-1].end)
    key = ".".join(word.text for word in words[1:])
    scope.look_up(key_at, Sought.SETTING, (name or "",))
    if name:
        scope.mention(words[0], config_symbol(name))
    found = scope.ask(Queries.config, name, key)
    if found is not None:
        return _setting(scope, found, key_at, at)
    configs = [file for each, file in scope.queries.inputs.configs if file and name in (None, each)]
    if scope.ask(Queries.has_configs) or not scope.ask(Queries.may_define_more):
        keys = [each for file in configs for each in file.settings]
        advice = "" if configs else 'load settings first, with `config "file://….json" as name`'
        message = f"there is no setting named `{key}`"
        scope.report(misspelt(scope.span(key_at), key, message, keys, otherwise=advice))
    return unknown(at)


def _setting(scope: HandlerScope, found: SettingValue, key: Located, at: Located) -> Value:
    if found.symbol:
        scope.mention(key, found.symbol)
    if found.content is None:
        return _unknown_number(scope, at)
    value = setting_value(scope, found.content, at)
    for path, file in scope.queries.inputs.settings_files.items():
        setting = file.settings.get(scope.text(key))
        if setting and setting_symbol(path, setting).id == found.symbol:
            about = f"the setting is in {show(value.ty.unit or PLAIN)}"
            value.origin = Label(setting.value_span, about)
    return value


def setting_value(scope: HandlerScope, content: Content, at: Located) -> Value:
    """The number or the distribution that a setting holds, as if it were written at `at`."""
    if isinstance(content, Quantity):
        unit, scale, _ = scope.ask(Queries.unit, content.unit)
        ty = Ty(Kind.NUMBER, unit=unit if scope.entity else PLAIN)
        return literal(content.value * scale, ty, at)
    if scope.entity is None:
        message = "this setting is a distribution, but a conversion needs one fixed number"
        return scope.error(Code.TYPE_MISMATCH, at, message)
    parameters = [setting_value(scope, each, at) for each in content.parameters]
    for parameter, written in zip(parameters, content.parameters, strict=True):
        parameter.bare = not written.unit and written.value == 0
    return distribution(scope, DISTRIBUTIONS[content.family], parameters, at)
