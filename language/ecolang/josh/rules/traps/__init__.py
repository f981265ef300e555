"""Lines that run as written, but that most people would read another way.

Each warning says what the line does, and offers a fix for each plausible reading.
"""

from collections.abc import Collection, Iterator

from ecolang.core.diagnostics import Diagnostic
from ecolang.josh.checked import Checked
from ecolang.josh.program.model import Simulation
from ecolang.josh.rules.terms import Terms
from ecolang.josh.rules.traps import (
    bounds,
    clocks,
    guessed_file,
    percentages,
    powers,
    ratio_layers,
    redrawn,
    rounded_down,
    same_as_prior,
    shared_draw,
    table_texts,
    texts,
    unknown_setting,
)

_RULES = (
    percentages,
    ratio_layers,
    shared_draw,
    redrawn,
    texts,
    table_texts,
    bounds,
    powers,
    same_as_prior,
    rounded_down,
    unknown_setting,
    guessed_file,
)


def check(checked: Checked, simulations: Collection[Simulation]) -> Iterator[Diagnostic]:
    terms = Terms(checked)
    for rule in _RULES:
        yield from rule.check(terms)
    yield from clocks.check(terms, simulations)
