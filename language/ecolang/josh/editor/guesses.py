"""The names in a handler that did not parse, told from its words alone.

The handler that is being typed is broken most of the time. Without these its names would lose
their colours and hovers, and a rename would pass them by.
"""

from collections.abc import Iterator, Sequence

from ecolang.core.facts import Facts, Reference, Role, Symbol, SymbolKind
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import (
    AttributeDecl,
    EntityDecl,
    HandlerDecl,
    entity_symbol,
    unit_symbol,
)
from ecolang.josh.program.model import EntityKind
from ecolang.josh.syntax.scanner import NUMBER, WORD, Lexeme, scan

_AROUND = {"here": EntityKind.PATCH, "meta": EntityKind.SIMULATION}
_ITSELF = ("prior", "current")


def add_guesses(
    facts: Facts, checked: Checked, entity: EntityDecl, handler: HandlerDecl, user: str | None
) -> None:
    def refer(start: int, end: int, symbol: str, role: Role = Role.READ) -> None:
        facts.references.append(Reference(handler.span(start, end), symbol, role, user))

    constants: dict[str, str] = {}
    for before, path in _paths(handler):
        _, name, start, end, _ = path[0]
        if before.text == "const":
            constants[name] = symbol = f"constant:{handler.name}@{start}"
            parent = f"{user}/{handler.name}"
            facts.symbols[symbol] = Symbol(symbol, name, SymbolKind.CONSTANT, parent=parent)
            refer(start, end, symbol, Role.DEFINE)
        elif name in checked.units.canonical and (before.kind == NUMBER or before.text == "as"):
            refer(start, end, unit_symbol(name))
        elif name in checked.model.entities and before.text in ("of", "create"):
            refer(start, end, entity_symbol(name))
        elif name in constants:
            refer(start, end, constants[name])
        elif before.text not in (".", "config", "external"):
            for word, attribute in _attributes(checked, entity, path):
                refer(word.start, word.end, attribute.symbol)


def _paths(handler: HandlerDecl) -> Iterator[tuple[Lexeme, list[Lexeme]]]:
    """Each run of words joined by dots after the head, with the lexeme before it."""
    lexemes, head_end = scan(handler.placed.text).lexemes, handler.placed.handler.head[-1].end
    first = 1
    while first < len(lexemes):
        past = first + 1
        if lexemes[first].kind == WORD and lexemes[first].start >= head_end:
            while [each.kind for each in lexemes[past : past + 2]] == [".", WORD]:
                past += 2
            is_called = past < len(lexemes) and lexemes[past].kind == "("
            if not is_called:
                yield lexemes[first - 1], lexemes[first:past:2]
        first = past


def _attributes(
    checked: Checked, entity: EntityDecl, path: Sequence[Lexeme]
) -> Iterator[tuple[Lexeme, AttributeDecl]]:
    """Follows a path such as `here.Trees.height` as far as it is plain."""
    owners = [entity]
    for word in path:
        found = [each.attributes[word.text] for each in owners if word.text in each.attributes]
        if word.text in _AROUND:
            owners = list(checked.model.of_kind(_AROUND[word.text]))
        elif word.text not in _ITSELF:
            yield from ((word, attribute) for attribute in found)
            species = {key for attribute in found for key in checked.types[attribute].ty.species}
            owners = [checked.model.entities[key] for key in sorted(species)]
