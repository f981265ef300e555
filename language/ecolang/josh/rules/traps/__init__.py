"""Lines that run as written, but that most people would read another way.

Each warning says what the line does, and offers a fix for each plausible reading.
"""

from collections.abc import Iterator

from ecolang.core.diagnostics import Diagnostic
from ecolang.josh.checked import Checked
from ecolang.josh.program.model import Program
from ecolang.josh.rules.terms import Terms
from ecolang.josh.rules.traps import (
    bounds,
    clocks,
    greedy_operand,
    guessed_file,
    idle_words,
    implicit_draw,
    lone_value,
    percentages,
    powers,
    ratio_layers,
    redrawn,
    replaced_agents,
    rounded_down,
    same_as_prior,
    shared_draw,
    spinup_clock,
    stale_neighbours,
    table_texts,
    texts,
    unknown_setting,
    unpaired_members,
)

_RULES = (
    percentages,
    ratio_layers,
    shared_draw,
    redrawn,
    greedy_operand,
    idle_words,
    lone_value,
    replaced_agents,
    texts,
    table_texts,
    bounds,
    powers,
    same_as_prior,
    rounded_down,
    unknown_setting,
    guessed_file,
)
_RULES_OF_THE_PROGRAM = (implicit_draw, unpaired_members, stale_neighbours, clocks, spinup_clock)


def check(checked: Checked, program: Program) -> Iterator[Diagnostic]:
    terms = Terms(checked)
    for rule in _RULES:
        yield from rule.check(terms)
    for rule in _RULES_OF_THE_PROGRAM:
        yield from rule.check(terms, program)
