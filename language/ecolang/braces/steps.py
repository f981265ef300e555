"""The parts of a checked program that the languages share. Each adds its own steps."""

from collections.abc import Iterable, Iterator

from ecolang.braces.nodes import node
from ecolang.braces.trees import walk
from ecolang.core.source import Span

NESTED_LOOPS = 20
"""Loops inside one another in one function. Python compiles no more."""


@node
class Step:
    """A statement or an expression, with its names resolved."""

    span: Span


@node
class Gap(Step):
    """A statement with an error. It may have been meant to do anything."""


@node
class Arm(Step):
    condition: Step
    body: tuple[Step, ...]


@node
class Conditional(Step):
    arms: tuple[Arm, ...]
    otherwise: tuple[Step, ...]


@node
class Loop(Step):
    head: Span
    """All but its body."""
    condition: Step
    body: tuple[Step, ...]
    update: tuple[Step, ...]


def all_steps(steps: Iterable[Step]) -> Iterator[Step]:
    for step in steps:
        yield from walk(step, Step)
