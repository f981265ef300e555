"""The numbers that a run can be given in place of the model's own: settings and constants."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ecolang.core.facts import Input
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.model.summary import sole_value, ungrouped
from ecolang.josh.program.model import ASSERTION, EXPORT, SETUP, EntityKind
from ecolang.josh.settings.file import SettingsFile, setting_symbol
from ecolang.josh.settings.quantity import Quantity
from ecolang.josh.simulation_keys import is_setting
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk

_NUMERAL = re.compile(r"(?:[-+]\s*)?[\d.]+(?:[eE][-+]?\d+)?")


def inputs(checked: Checked) -> list[Input]:
    reads = [
        (handler, node)
        for handler in checked.records
        if "config" in handler.placed.text
        for node in walk(handler.placed.handler)
        if isinstance(node, nodes.Setting)
    ]
    settings = {each.name: each for each in _settings(checked, reads)}
    defaults = _defaults([read for read in reads if _name(read[1]) not in settings], checked)
    constants = filter(None, (constant(checked, each) for each in checked.model.attributes()))
    return [*settings.values(), *defaults, *constants]


def constant(checked: Checked, attribute: AttributeDecl) -> Input | None:
    """The attribute as an input, if it is only ever a number that is written with no event."""
    kind, handlers = attribute.entity.kind, attribute.handlers
    is_reserved = (
        kind is EntityKind.EXTERNAL
        or (kind is EntityKind.SIMULATION and is_setting(attribute.name))
        or attribute.name.startswith((EXPORT, ASSERTION))
    )
    if is_reserved or len(handlers) != 1:
        return None
    [handler] = handlers
    if (handler.event, handler.state, handler.origin) != (SETUP, None, None):
        return None
    return _literal(checked, attribute.title, handler, sole_value(handler.placed.handler))


def _settings(checked: Checked, reads: list[tuple[HandlerDecl, nodes.Setting]]) -> Iterator[Input]:
    """Those that a file gives and that the model reads."""
    read = {mention.symbol for record in checked.records.values() for mention in record.mentions}
    names = dict.fromkeys((node.file.text, handler.path) for handler, node in reads)
    files = [(name, checked.inputs.settings_file(name, path)) for name, path in names]
    for name, file in [*files, *checked.inputs.configs]:
        if isinstance(file, SettingsFile):
            for setting in file.settings.values():
                content, symbol = setting.content, setting_symbol(file.source.path, setting)
                if isinstance(content, Quantity) and symbol.id in read:
                    spans = _numeral(checked, setting.value_span)
                    yield Input(f"{name}.{setting.key}", content.value, content.unit, spans)


def _defaults(reads: list[tuple[HandlerDecl, nodes.Setting]], checked: Checked) -> Iterator[Input]:
    """Settings that no file gives, where every `else` has the same number."""
    by_name: defaultdict[str, list[Input | None]] = defaultdict(list)
    for handler, node in reads:
        by_name[_name(node)].append(_literal(checked, _name(node), handler, node.default))
    for first, *others in by_name.values():
        if first and all(each and each[:3] == first[:3] for each in others):
            more = (span for each in others if each for span in each.spans)
            yield first._replace(spans=(*first.spans, *more))


def _name(node: nodes.Setting) -> str:
    return f"{node.file.text}.{node.key.text}"


def _literal(
    checked: Checked, name: str, handler: HandlerDecl, node: nodes.Expression | None
) -> Input | None:
    node = node and ungrouped(node)
    number = node.operand if isinstance(node, nodes.Negate) else node
    if node is None or not isinstance(number, nodes.Number):
        return None
    value = number.value if number is node else -number.value
    spans = _numeral(checked, handler.span(node.start, node.end))
    return Input(name, value, number.unit.text if number.unit else "", spans)


def _numeral(checked: Checked, quantity: Span) -> tuple[Span, ...]:
    """The place of the number without its unit. There is none if it is spelt in an odd way."""
    text = checked.files.sources[quantity.path].text
    found = _NUMERAL.match(text, quantity.start, quantity.end)
    return (Span(quantity.path, *found.span()),) if found else ()
