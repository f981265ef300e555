"""Proves that a condition can never hold, from its comparisons with constants.

Each language translates its conditions into the small logic here. A comparison with a constant can
change its result only at that constant, so trying one value at, between and beyond the constants
covers every case. One subject is tried at a time, while all other tests count as unknown.
"""

import math
import operator
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ecolang.core.source import Span

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
"""The operator that says the same once its two sides have changed places."""
MOST_TESTS = 64
"""Longer conditions are not examined, as the work grows with the square of their length."""


class Comparison(NamedTuple):
    """`subject operator constant`. Equal subjects must have equal values."""

    subject: Hashable
    operator: str
    constant: float | str
    span: Span
    is_whole: bool = False
    """The subject takes only whole numbers."""


class AllOf(NamedTuple):
    parts: "Sequence[Condition]"


class AnyOf(NamedTuple):
    parts: "Sequence[Condition]"


class Not(NamedTuple):
    part: "Condition"


Condition = Comparison | AllOf | AnyOf | Not | None
"""None stands for a condition of which nothing is known."""


def contradiction(condition: Condition, *, with_missing: bool = False) -> list[Comparison]:
    """The comparisons of one subject that together rule the condition out. Empty if none do.

    `with_missing` says that a number may be missing, and then fails every comparison.
    """
    by_subject: dict[Hashable, list[Comparison]] = {}
    for test in comparisons(condition):
        by_subject.setdefault(test.subject, []).append(test)
    if sum(map(len, by_subject.values())) > MOST_TESTS:
        return []
    for subject, tests in by_subject.items():
        if len(tests) > 1 and all(
            _outcome(condition, subject, value) is False for value in _cases(tests, with_missing)
        ):
            return tests
    return []


def beaten_by(
    condition: Condition, earlier: Sequence[Condition], *, with_missing: bool = False
) -> list[int]:
    """The indexes of earlier branches that between them take every case of `condition`.

    The list is empty if the branch can be reached, and names one branch if one is enough.
    """
    subjects = {test.subject for test in comparisons(condition)}
    rivals = [
        index
        for index in range(max(0, len(earlier) - MOST_TESTS // 2), len(earlier))
        if any(test.subject in subjects for test in comparisons(earlier[index]))
    ]

    def take_all(indexes: list[int]) -> bool:
        left = AllOf([condition, *(Not(earlier[index]) for index in indexes)])
        return bool(contradiction(left, with_missing=with_missing))

    if not rivals or not take_all(rivals):
        return []
    return next(([index] for index in rivals if take_all([index])), rivals)


def comparisons(condition: Condition) -> Iterator[Comparison]:
    match condition:
        case Comparison():
            yield condition
        case Not():
            yield from comparisons(condition.part)
        case AllOf() | AnyOf():
            for part in condition.parts:
                yield from comparisons(part)


def _cases(tests: list[Comparison], with_missing: bool) -> Iterator[float | str | None]:
    """A value for each way in which the tests can come out. None is a missing number."""
    constants = {test.constant for test in tests}
    numbers = sorted(each for each in constants if not isinstance(each, str))
    if not numbers:
        yield from constants
        yield "".join(map(str, constants)) + "?"  # This text differs from all of them.
        return
    yield from (-math.inf, math.inf)
    if with_missing:
        yield None
    if tests[0].is_whole:
        yield from (math.floor(number) + step for number in numbers for step in (0, 1))
    else:
        yield from numbers
        yield from (low / 2 + high / 2 for low, high in pairwise(numbers))


def _outcome(condition: Condition, subject: Hashable, value: float | str | None) -> bool | None:
    """Whether the condition holds when the subject has this value. None if that is open."""
    match condition:
        case Comparison() if condition.subject == subject:
            if value is None:
                return False
            if isinstance(value, str) is isinstance(condition.constant, str):
                return COMPARISONS[condition.operator](value, condition.constant)
        case Not():
            inner = _outcome(condition.part, subject, value)
            return None if inner is None else not inner
        case AllOf() | AnyOf():
            decisive = isinstance(condition, AnyOf)
            outcomes = {_outcome(part, subject, value) for part in condition.parts}
            return decisive if decisive in outcomes else None if None in outcomes else not decisive
    return None
