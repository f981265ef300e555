"""Runs of neighbouring operands in a flat chain, such as `b + c` in `a + b + c + d`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ecolang.core.source import Span


class Run(NamedTuple):
    span: Span
    first: int
    last: int
    """The index of its last operand."""

    def can_be_bracketed(self, signs: Sequence[str], *, are_whole: bool = False) -> bool:
        """Whether brackets round it leave the value of a chain of numbers as it is."""
        if self.first == 0:
            return True
        regrouping = {"+": {"+", "-"}, "*": {"*"} if are_whole else {"*", "/"}}
        return set(signs[self.first : self.last]) <= regrouping.get(signs[self.first - 1], set())


def runs_holding(selected: Span, operands: Sequence[Span]) -> Iterator[Run]:
    """Yields the shortest run that holds the selection, then the one from the chain's start.

    Neither a lone operand nor the whole chain counts as a run.
    """
    starts = [index for index, each in enumerate(operands) if each.start <= selected.start]
    ends = [index for index, each in enumerate(operands) if each.end >= selected.end]
    if starts and ends and starts[-1] < (last := ends[0]):
        for first in dict.fromkeys((starts[-1], 0)):
            if last - first + 1 < len(operands):
                yield Run(operands[first]._replace(end=operands[last].end), first, last)
