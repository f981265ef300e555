"""A text in a table that is spelt otherwise in the model, so that the two never match."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.data.header import plain_name
from ecolang.core.diagnostics import Code, Diagnostic
from ecolang.core.source import Span
from ecolang.core.suggest import is_slip
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.program.layer_reads import LayerRead, TableLookup
from ecolang.josh.program.model import STATE, Reading
from ecolang.josh.rules.terms import Term, Terms, alternatives, guess, warning
from ecolang.josh.syntax import nodes


class _Filled(NamedTuple):
    """An attribute that a column of an inventory gives its first value."""

    attribute: AttributeDecl
    texts: frozenset[str]
    table: Span


def check(terms: Terms) -> Iterator[Diagnostic]:
    if not any(each.layer.is_text for each in terms.checked.layers.values()):
        return
    filled = list(_filled(terms.checked))
    for left, sign, right in terms.comparisons:
        for subject, other in ((left, right), (right, left)):
            text = other.resolved()
            if sign in ("==", "!=") and isinstance(text.node, nodes.Text):
                held = _held(terms, subject.resolved(), filled)
                yield from _compare(text, text.node.value, held)
    for attribute, texts, table in filled:
        if attribute.name == STATE:
            yield from _states(attribute, texts, table)


def _filled(checked: Checked) -> Iterator[_Filled]:
    for handler, record in checked.records.items():
        for use in record.layers:
            column = use.request.variable if use.request.reading is Reading.ROWS else None
            for entity, name in record.filled if column else ():
                if plain_name(name) == plain_name(column or ""):
                    table = handler.span(use.word.start, use.word.end)
                    texts = _column_texts(checked, use.request.key)
                    yield _Filled(checked.attribute(entity, name), texts, table)


def _column_texts(checked: Checked, key: str) -> frozenset[str]:
    header = checked.layers[key].header if key in checked.layers else None
    return header.selected.texts if header and header.selected else frozenset()


def _held(terms: Terms, subject: Term, filled: list[_Filled]) -> set[str]:
    """The texts that an expression is known to have. Empty if none comes from a table."""
    attributes = [terms.checked.attribute(use.entity, use.attribute) for use in subject.reads()]
    given = [
        each
        for attribute in attributes
        for handler in attribute.handlers
        for result in terms.results(handler)
        for each in _branches(result)
    ]
    held = {text for each in filled if each.attribute in attributes for text in each.texts}
    for term in (subject, *given):
        if term.value and isinstance(term.value.expr, LayerRead | TableLookup):
            held |= _column_texts(terms.checked, term.value.expr.layer)
    written = {each.node.value for each in given if isinstance(each.node, nodes.Text)}
    return held | written if held else set()


def _branches(term: Term) -> Iterator[Term]:
    choices = alternatives(term)
    yield from [term] if choices is None else (each for one in choices for each in _branches(one))


def _compare(text: Term, wanted: str, held: set[str]) -> Iterator[Diagnostic]:
    """A table may well lack a species that the model provides for, so only a slip is reported."""
    slips = [] if wanted in held else [each for each in sorted(held) if is_slip(wanted, each)]
    if slips:
        yield warning(
            Code.NEVER_TRUE,
            text.span,
            f'the table has "{slips[0]}" but not "{wanted}", so this never matches',
            "texts match only if they are spelt alike, with the same capitals",
            guess(f'Compare with "{slips[0]}"', text.replaced(f'"{slips[0]}"')),
        )


def _states(attribute: AttributeDecl, texts: frozenset[str], table: Span) -> Iterator[Diagnostic]:
    entity = attribute.entity
    declared = [section.name.text for _, section in entity.sections(STATE) if section.name]
    for text in sorted(texts.difference(declared)):
        if near := next((each for each in declared if is_slip(text, each)), None):
            message = f'{entity.name} has handlers for the state "{near}", but this has "{text}"'
            advice = "spell the two alike, with the same capitals"
            yield warning(Code.UNKNOWN_STATE, table, message, advice)
