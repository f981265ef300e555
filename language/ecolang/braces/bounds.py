"""What a condition says about the least and the greatest value of the things that it tests."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ecolang.braces.steps import Step, all_steps

MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}
SAME = "same"
"""The subject of the old value that an assignment such as `+=` reads."""


class Arithmetic(ABC):
    """Shows the expressions of one language to the rules that the languages share."""

    @abstractmethod
    def number(self, step: Step) -> float | None:
        """Its value, if it is a number that is written out."""

    @abstractmethod
    def text(self, step: Step) -> str | None:
        """Its value, if it is a text that is written out."""

    @abstractmethod
    def name(self, step: Step) -> str | None:
        """That of the variable or attribute which it reads or sets, whoever owns that."""

    @abstractmethod
    def subject(self, step: Step) -> Hashable | None:
        """Equal for two reads of the same variable or attribute. None for anything else."""

    @abstractmethod
    def operations(self, step: Step) -> tuple[Step, Sequence[tuple[str, Step]]]:
        """The first operand, then each operator with its operand. A lone value has none."""

    @abstractmethod
    def conjuncts(self, step: Step) -> Sequence[Step]:
        """The conditions that an `and` joins. Empty for any other step."""

    @abstractmethod
    def assignment(self, step: Step) -> tuple[Step, Step] | None:
        """What it changes, and the new value."""

    @abstractmethod
    def is_opaque(self, step: Step) -> bool:
        """Whether it may change anything or leave the block, as a call or a mistake may."""

    def is_whole(self, step: Step) -> bool:
        return False

    def is_pure(self, step: Step) -> bool:
        return not any(self.is_opaque(it) or self.assignment(it) for it in all_steps([step]))

    def comparison(self, step: Step) -> tuple[Step, str, Step] | None:
        first, operations = self.operations(step)
        if len(operations) == 1 and operations[0][0] in MIRRORED:
            return first, *operations[0]
        return None


class Range(NamedTuple):
    """Both ends are included."""

    low: float = -math.inf
    high: float = math.inf

    def narrowed(self, sign: str, limit: float, is_whole: bool) -> "Range":
        above = math.floor(limit) + 1 if is_whole else math.nextafter(limit, math.inf)
        below = math.ceil(limit) - 1 if is_whole else math.nextafter(limit, -math.inf)
        low = {">": above, ">=": limit, "==": limit}.get(sign, self.low)
        high = {"<": below, "<=": limit, "==": limit}.get(sign, self.high)
        return Range(max(low, self.low), min(high, self.high))


class Bounds:
    """The ranges within which a condition can hold."""

    def __init__(self, condition: Step, arithmetic: Arithmetic) -> None:
        self.ranges: dict[Hashable, Range] = {}
        self.impossible: Step | None = None
        """A value for which no range is left."""
        self.is_exact = arithmetic.is_pure(condition)
        """The condition holds everywhere in the ranges."""
        pending = [condition] if self.is_exact else []
        while pending:
            part = pending.pop()
            pending += (inner := arithmetic.conjuncts(part))
            if not inner and not self._narrow(part, arithmetic):
                self.is_exact = False

    def _narrow(self, test: Step, arithmetic: Arithmetic) -> bool:
        found = arithmetic.comparison(test)
        if found is None:
            return bool(arithmetic.number(test))
        left, sign, right = found
        if arithmetic.number(right) is None:
            left, sign, right = right, MIRRORED[sign], left
        subject, limit = arithmetic.subject(left), arithmetic.number(right)
        if subject is None or limit is None or not math.isfinite(limit):
            return False
        now = self.ranges.get(subject, Range()).narrowed(sign, limit, arithmetic.is_whole(left))
        self.ranges[subject] = now
        self.impossible = left if now.low > now.high else self.impossible
        return True

    def covers(self, other: "Bounds") -> bool:
        """Whether this condition holds wherever the other does."""
        inner = ((own, other.ranges.get(key, Range())) for key, own in self.ranges.items())
        return self.is_exact and all(a.low <= b.low and b.high <= a.high for a, b in inner)
