"""Lines of a `unit` stanza that have no effect, or that make two different units one."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import HandlerDecl, word_span
from ecolang.josh.model.merging import given_twice
from ecolang.josh.program.evaluate import evaluate
from ecolang.josh.rules.terms import warning
from ecolang.josh.units.algebra import show
from ecolang.josh.units.known import known_name


def check(checked: Checked) -> Iterator[Diagnostic]:
    yield from _false_aliases(checked)
    last: dict[object, HandlerDecl] = {}
    for source, target, context, handler, _, formula in checked.conversions:
        key = source, target, context, _stanza_start(checked, handler), handler.path
        if key in last:
            yield given_twice(f"conversion to `{show(target)}`", last[key].head, handler.head)
        last[key] = handler
        if source == target and formula and evaluate(formula, 2.0) != 2.0:
            message = (
                f"this conversion is never used, since `{handler.attribute}` is this very unit"
            )
            advice = "an `alias` makes two names one unit, with nothing to convert"
            yield warning(Code.SUSPECT_CONVERSION, handler.head, message, advice)


def _stanza_start(checked: Checked, handler: HandlerDecl) -> int:
    starts = (stanza.start for path, stanza in checked.model.units if path == handler.path)
    return max(start for start in starts if start <= handler.placed.offset)


def _false_aliases(checked: Checked) -> Iterator[Diagnostic]:
    """Finds `alias mm` for `cm`, and `alias ha` for `m2`."""
    for path, stanza in checked.model.units:
        name = stanza.name.text if stanza.name else ""
        for alias in stanza.aliases if (unit := known_name(name)) else ():
            other = known_name(alias.text)
            if unit and other and other.quantity == unit.quantity and other != unit:
                yield warning(
                    Code.SUSPECT_CONVERSION,
                    word_span(path, alias),
                    f"this makes {other.spoken} the same as {unit.spoken}, with no conversion",
                    f"give `{alias.text}` a `unit` stanza of its own, which says how it converts",
                )
