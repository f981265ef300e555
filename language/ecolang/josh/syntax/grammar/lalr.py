"""The LALR tables of josh.lark as plain data.

They are cached as JSON, because importing Lark takes longer than checking a model does.
"""

import json
import os
from contextlib import suppress
from typing import Any, NamedTuple

from ecolang.core.grammar import cache_file, grammar_text

_CACHE = "josh.tables.1.json"


class Rule(NamedTuple):
    name: str
    size: int
    builder: str | None
    """None where the rule only passes its one part on."""
    has_repeats: bool


class PlainTables(NamedTuple):
    """The lists of dictionaries are by state."""

    rules: list[Rule]
    shifts: list[dict[str, int]]
    """The next state. A keyword or symbol is keyed by its text, and any other terminal by name."""
    reductions: list[dict[str, int]]
    """The number of the rule, by terminal."""
    gotos: list[dict[str, int]]
    """The next state, by the name of the rule."""
    starts: dict[str, int]
    finals: list[int]


def plain_tables() -> PlainTables:
    grammar, path = grammar_text(__file__, "josh.lark"), cache_file(_CACHE)
    if path is None:
        return _generate(grammar)
    with suppress(OSError, ValueError, TypeError), open(path, "rb") as file:
        source, (rules, *rest) = json.load(file)
        if source == grammar:
            return PlainTables([Rule(*rule) for rule in rules], *rest)
    tables = _generate(grammar)
    with suppress(OSError):
        with open(draft := f"{path}.{os.getpid()}", "w", encoding="utf-8") as file_being_written:
            json.dump([grammar, tables], file_being_written)
        os.replace(draft, path)
    return tables


def _generate(grammar: str) -> PlainTables:
    from lark import Lark

    lark = Lark(grammar, parser="lalr", start=["clause", "expression"], lexer="basic")
    table = lark.parse_interactive("", "clause").parser_state.parse_conf.parse_table
    spelling = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    rules = [_rule(rule) for rule in lark.rules]
    names = {rule.name for rule in rules}
    found = PlainTables(rules, [], [], [], table.start_states, list(table.end_states.values()))
    for state in range(len(table.states)):
        shifts, reductions, gotos = {}, {}, {}
        for symbol, (_, target) in table.states[state].items():
            if symbol in names:
                gotos[str(symbol)] = target
            elif isinstance(target, int):
                shifts[spelling.get(symbol, symbol)] = target
            else:
                reductions[spelling.get(symbol, symbol)] = numbers[target]
        found.shifts.append(shifts)
        found.reductions.append(reductions)
        found.gotos.append(gotos)
    return found


def _rule(rule: Any) -> Rule:
    name = str(rule.origin.name)
    builder = None if rule.options.expand1 and not rule.alias else str(rule.alias or name)
    has_repeats = any(symbol.name.startswith("__") for symbol in rule.expansion)
    return Rule(name, len(rule.expansion), builder, has_repeats)
