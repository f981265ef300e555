"""Gathers the facts about a checked model."""

import re
from collections.abc import Iterator, Mapping
from functools import partial

from ecolang.core.facts import Facts, Hint, HintKind, Note, Reference, Role, Symbol, SymbolKind
from ecolang.core.source import Span
from ecolang.josh.checked import Checked, is_everywhere
from ecolang.josh.editor import diagrams, symbols
from ecolang.josh.editor.choices import Choices
from ecolang.josh.editor.extraction import extractions
from ecolang.josh.editor.guesses import add_guesses
from ecolang.josh.editor.inputs import inputs
from ecolang.josh.editor.outline import add_outline
from ecolang.josh.editor.ties import ties
from ecolang.josh.inference.handlers import check_handler
from ecolang.josh.inference.record import Record
from ecolang.josh.inference.values import Ty, describe
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl, attribute_symbol, state_symbol
from ecolang.josh.program.model import STATE, Simulation
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.loops import Loop
from ecolang.josh.rules.states import Machine
from ecolang.josh.units.algebra import show


def gather(
    checked: Checked,
    simulations: Mapping[str, Simulation],
    machines: Mapping[str, Machine],
    loops: list[Loop],
) -> Facts:
    facts = Facts(links=list(dict.fromkeys(checked.files.links)))
    symbols.add_definitions(facts, checked, simulations, machines)
    choices = Choices(checked, machines)
    defined = {each.symbol for each in facts.references if each.role is Role.DEFINE}
    for entity, handler, record in _handlers(checked):
        _add_handler(facts, entity, handler, record)
        if entity:
            _add_states(facts, entity, handler, record, defined)
            if handler.broken:
                add_guesses(facts, checked, entity, handler, _user(facts, entity, handler))
            source = checked.files.sources[handler.path]
            facts.extractors.append(partial(extractions, source, handler, record))
        facts.choices += choices.in_handler(entity, handler, record)
    add_outline(facts, checked, choices)
    symbols.add_implied(facts, checked)
    facts.references = [each for each in facts.references if each.symbol in facts.symbols]
    facts.diagrams = [
        *diagrams.of_states(machines),
        *diagrams.of_dependencies(checked, loops, facts),
    ]
    facts.inputs = inputs(checked)
    facts.find_ties = partial(ties, checked, simulations, machines)
    return facts


def _handlers(checked: Checked) -> Iterator[tuple[EntityDecl | None, HandlerDecl, Record]]:
    for entity in checked.model.entities.values():
        yield from ((entity, *each) for each in checked.records_of(entity))
        for handler in entity.extras.values():
            if not is_everywhere(handler):
                yield entity, handler, checked.records[handler]
        # They never run, but a rename must reach them.
        for index, handler in enumerate(entity.overridden):
            handler.name = f"{entity.key}.{handler.attribute} (overridden {index})"
            yield entity, handler, check_handler(checked.queries, entity, handler, None)
    yield from ((None, each.handler, each.record) for each in checked.conversions)


def _add_handler(
    facts: Facts, entity: EntityDecl | None, handler: HandlerDecl, record: Record
) -> None:
    span = handler.span
    user = _user(facts, entity, handler)
    for start, end, symbol, role in dict.fromkeys(record.mentions):
        facts.references.append(Reference(span(start, end), symbol, role, user))
    for constant in record.constants:
        name = span(constant.name.start, constant.name.end)
        rivals = frozenset(each.name.text for each in record.constants if each is not constant)
        facts.symbols[constant.symbol] = Symbol(
            constant.symbol, constant.name.text, SymbolKind.CONSTANT, describe(constant.ty),
            parent=f"{user}/{handler.name}", rivals=rivals,
        )  # fmt: skip
        extent = span(constant.start, constant.end)
        facts.references.append(Reference(name, constant.symbol, Role.DEFINE, user, extent))
        facts.hints += _unit_hint(
            name, constant.ty, [handler.placed.text[constant.start : constant.end]]
        )
    for (start, end), ty in record.types.items():
        facts.nodes.append(place := span(start, end))
        if ty.kind is not Kind.UNKNOWN:
            facts.notes.append(Note(place, describe(ty)))
    for start, end, unit, _ in dict.fromkeys(record.conversions):
        shown = show(unit)
        facts.hints.append(
            Hint(span(start, end), f"→ {shown}", f"converted to {shown}", HintKind.CONVERSION)
        )
    for start, end, written, _ in record.percentages:
        why = f"read as {written:g}%, since it meets a layer in percent, which holds 0 to 100"
        facts.notes.append(Note(span(start, end), why))
        facts.hints.append(Hint(span(start, end), "%", why, HintKind.CONVERSION))
    handlers = (
        entity.attributes[handler.attribute].handlers
        if entity and handler.attribute in entity.attributes
        else []
    )
    if handlers[:1] == [handler] and not handler.broken:
        facts.hints += _unit_hint(handler.head, record.ty, [each.placed.text for each in handlers])


def _user(facts: Facts, entity: EntityDecl | None, handler: HandlerDecl) -> str | None:
    symbol = attribute_symbol(entity.key, handler.attribute) if entity else None
    return symbol if symbol in facts.symbols else None


def _unit_hint(span: Span, ty: Ty, texts: list[str]) -> Iterator[Hint]:
    """Only a unit that none of the texts spells out is news."""
    unit = show(ty.unit) if ty.kind is Kind.NUMBER and ty.unit else ""
    spelt = rf'(?:[\d%]\s*|\bas\s+)"?{re.escape(unit)}s?(?!\w)' if unit != "%" else r"%|\bpercent\b"
    if unit and not any(re.search(spelt, text) for text in texts):
        yield Hint(span, f"in {unit}", describe(ty))


def _add_states(
    facts: Facts, entity: EntityDecl, handler: HandlerDecl, record: Record, defined: set[str]
) -> None:
    user = _user(facts, entity, handler)
    for species, word in record.state_tests:
        place = handler.span(word.start, word.end)
        for key in sorted(species):
            facts.references.append(Reference(place, state_symbol(key, word.text), Role.READ, user))
    if handler.attribute == STATE:
        for word in record.texts or ():
            symbol = state_symbol(entity.key, word.text)
            # A state with no section of its own is defined where it is first entered.
            role = Role.WRITE if symbol in defined else Role.DEFINE
            defined.add(symbol)
            facts.references.append(
                Reference(handler.span(word.start, word.end), symbol, role, user)
            )
