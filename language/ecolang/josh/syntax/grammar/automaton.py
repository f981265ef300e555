"""Steps through the LALR tables that Lark makes of josh.lark.

Lark's own loop cannot say whether a terminal would fit without taking it. Contextual keywords and
the search for repairs ask that all the time, and here it costs a few look-ups.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from ecolang.josh.syntax.grammar.builders import BUILDERS
from ecolang.josh.syntax.grammar.lalr import Rule, plain_tables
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
    plain = plain_tables()
    gotos: dict[str, dict[int, int]] = {rule.name: {} for rule in plain.rules}
    for state, row in enumerate(plain.gotos):
        for name, target in row.items():
            gotos[name][state] = target
    rules = [Reduction(rule.size, gotos[rule.name], _builder(rule)) for rule in plain.rules]
    actions: dict[int, dict[str, int | Reduction]] = {
        state: {**plain.shifts[state], **{terminal: rules[rule] for terminal, rule in row.items()}}
        for state, row in enumerate(plain.reductions)
    }
    return Tables(actions, plain.starts, frozenset(plain.finals))


def _builder(rule: Rule) -> Callable[[list[Any]], Any] | None:
    if rule.name.startswith("_"):
        return _repeat
    if rule.builder is None:
        return None
    build = BUILDERS[rule.builder]
    return (lambda parts: build(_flat(parts))) if rule.has_repeats else build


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
