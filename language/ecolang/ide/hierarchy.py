"""What an attribute reads and what reads it; what a function calls and what calls it."""

import os
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ecolang.core.facts import Facts, Reference, Role, Symbol, SymbolKind
from ecolang.core.source import Span
from ecolang.ide.navigation import usages
from ecolang.ide.view import View, definitions_of

_READ_BY_ATTRIBUTES = (SymbolKind.ATTRIBUTE, SymbolKind.SETTING, SymbolKind.LAYER)
_KINDS = (*_READ_BY_ATTRIBUTES, SymbolKind.FUNCTION)


class Node(NamedTuple):
    symbol: Symbol
    owner: str
    span: Span
    """Its name, by which it can be found again."""
    extent: Span


class Call(NamedTuple):
    node: Node
    places: list[Span]
    """Where the reading or calling is written."""


def node_at(view: View, offset: int) -> Node | None:
    reference = view.reference_at(offset)
    if reference is None:
        return None
    is_user = any(found.user == reference.symbol for found in view.facts.references)
    if not is_user and view.symbol_of(reference).kind not in _KINDS:
        return None
    return _node(view.facts, reference.symbol, reference.span)


def incoming(view: View, offset: int) -> list[Call]:
    reference = view.reference_at(offset)
    if reference is None:
        return []
    return _grouped(
        (_user(usage.analysis.facts, found), found.span)
        for usage in usages(view.workspace, reference.span, view.symbol_of(reference).kind)
        for found in usage.references
        if found.role in (Role.READ, Role.CALL)
    )


def outgoing(view: View, offset: int) -> list[Call]:
    reference = view.reference_at(offset)
    if reference is None:
        return []
    kind = view.symbol_of(reference).kind
    pairs = []
    for analysis, references in usages(view.workspace, reference.span, kind):
        facts, users = analysis.facts, {found.symbol for found in references}
        pairs += [
            (_node(facts, found.symbol, found.span), found.span)
            for found in facts.references
            if found.user in users and _is_followed(facts, found, kind)
        ]
    return _grouped(pairs)


def top_level_calls(view: View) -> list[Call]:
    """Those of the file's own code, outside every function."""
    return _grouped(
        (_node(view.facts, found.symbol, found.span), found.span)
        for found in view.references
        if found.user is None and _is_followed(view.facts, found, SymbolKind.FILE)
    )


def _is_followed(facts: Facts, reference: Reference, user: SymbolKind) -> bool:
    if reference.symbol not in facts.symbols:
        return False
    is_value = facts.symbols[reference.symbol].kind in _READ_BY_ATTRIBUTES
    is_read = user is SymbolKind.ATTRIBUTE and reference.role is Role.READ and is_value
    return is_read or reference.role is Role.CALL


def _node(facts: Facts, id: str, use: Span) -> Node:
    """At its first definition, best in the file of its use. With none, at the use itself."""
    symbol = facts.symbols[id]
    owner = facts.symbols.get(symbol.parent or "")
    first = min(
        definitions_of(facts, id),
        key=lambda found: (found.span.path != use.path, found.span),
        default=None,
    )
    span = first.span if first else use
    extent = first.extent if first and first.extent and first.extent.contains(span) else span
    return Node(symbol, owner.name if owner else "", span, extent)


def _user(facts: Facts, reference: Reference) -> Node:
    """Code outside every function belongs to its file."""
    if reference.user in facts.symbols:
        return _node(facts, reference.user, reference.span)
    path = reference.span.path
    start = Span(path, 0, 0)
    return Node(Symbol(path, os.path.basename(path), SymbolKind.FILE), "", start, start)


def _grouped(pairs: Iterable[tuple[Node, Span]]) -> list[Call]:
    nodes: dict[tuple[Span, str], Node] = {}
    places = defaultdict(set)
    for node, place in pairs:
        key = (node.span, node.symbol.id)
        nodes.setdefault(key, node)
        places[key].add(place)
    calls = (Call(node, sorted(places[key])) for key, node in nodes.items())
    return sorted(calls, key=lambda call: call.places[0])
