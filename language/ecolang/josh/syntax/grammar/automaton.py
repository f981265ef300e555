"""Steps through the LALR tables that Lark makes of josh.lark.

Lark's own loop cannot say whether a terminal would fit without taking it. Contextual keywords and
the search for repairs ask that all the time, and here it costs a few look-ups.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from ecolang.josh.syntax.grammar.builders import BUILDERS
from ecolang.josh.syntax.scanner import END


class Reduction(NamedTuple):
    size: int
    goto: dict[int, int]
    """The next state, by the state that the reduction uncovers."""
    build: Callable[[list[Any]], Any] | None
    """None where the rule only passes its one part on."""


class Tables(NamedTuple):
    actions: dict[int, dict[str, int | Reduction]]
    """A keyword or symbol is keyed by its text, and any other terminal by its name."""
    starts: dict[str, int]
    finals: frozenset[int]


@cache
def tables() -> Tables:
    from ecolang.core.grammar import load_grammar

    starts = ["clause", "expression"]
    lark = load_grammar(__file__, "josh.lark", start=starts, lexer="basic")
    table = lark.parse_interactive("", "clause").parser_state.parse_conf.parse_table
    spelling = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    gotos: dict[str, dict[int, int]] = {str(rule.origin.name): {} for rule in lark.rules}
    reductions: dict[int, Reduction] = {}
    actions: dict[int, dict[str, int | Reduction]] = {}
    for state, row in table.states.items():
        actions[state] = {}
        for symbol, (_, target) in row.items():
            if symbol in gotos:
                gotos[symbol][state] = target
                continue
            if not isinstance(target, int) and id(target) not in reductions:
                reductions[id(target)] = _reduction(target, gotos)
            action = target if isinstance(target, int) else reductions[id(target)]
            actions[state][spelling.get(symbol, symbol)] = action
    return Tables(actions, table.start_states, frozenset(table.end_states.values()))


def _reduction(rule: Any, gotos: dict[str, dict[int, int]]) -> Reduction:
    name = str(rule.origin.name)
    size, goto = len(rule.expansion), gotos[name]
    if name.startswith("_"):
        return Reduction(size, goto, _repeat)
    if rule.options.expand1 and not rule.alias:
        return Reduction(size, goto, None)
    build = BUILDERS[rule.alias or name]
    if any(symbol.name.startswith("__") for symbol in rule.expansion):
        return Reduction(size, goto, lambda parts: build(_flat(parts)))
    return Reduction(size, goto, build)


def _repeat(parts: list[Any]) -> list[Any]:
    """Extends the list of a `*` or `+` in place, which keeps a long one linear."""
    first = parts[0]
    if isinstance(first, list):
        first += parts[1:]
        return first
    return parts


def _flat(parts: list[Any]) -> list[Any]:
    return [item for part in parts for item in (part if isinstance(part, list) else (part,))]


class Automaton:
    """A parse under way. Without `values` it only recognises, which is all that a trial needs."""

    __slots__ = ("actions", "finals", "states", "values")

    def __init__(self, states: list[int], values: list[Any] | None = None) -> None:
        self.actions, _, self.finals = tables()
        self.states = states
        self.values = values

    def expects(self, terminal: str) -> bool:
        """Whether the terminal can come next with nothing to finish first."""
        return isinstance(self.actions[self.states[-1]].get(terminal), int)

    def fits(self, terminal: str) -> bool:
        """Whether the terminal can come next."""
        actions, states = self.actions, self.states
        depth, state = len(states) - 1, states[-1]
        while isinstance(action := actions[state].get(terminal), Reduction):
            # No rule is empty, so a reduction replaces the top and only uncovers old states.
            depth -= action.size - 1
            state = action.goto[states[depth - 1]]
            if depth == 1 and terminal == END and state in self.finals:
                return True
        return action is not None

    def feed(self, terminal: str, value: object = None) -> bool:
        """Takes the terminal. If it does not fit, the automaton is of no further use."""
        actions, states, values = self.actions, self.states, self.values
        while isinstance(action := actions[states[-1]].get(terminal), Reduction):
            size, goto, build = action
            if build is not None:
                if values is not None:
                    values[-size:] = (build(values[-size:]),)
                del states[len(states) - size + 1 :]
            states[-1] = goto[states[-2]]
            if terminal == END and len(states) == 2 and states[-1] in self.finals:
                return True
        if action is None:
            return False
        states.append(action)
        if values is not None:
            values.append(value)
        return True
