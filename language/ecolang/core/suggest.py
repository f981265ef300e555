"""Finds the name that a misspelt one stands for."""

import re
from collections.abc import Iterable

from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.source import Span

_WORD = re.compile(r"\d+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
"""A part of a name, which begins at a capital, a digit or an underscore."""


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is likeliest to be a slip for, if any is close."""
    allowed = max(1, len(name) // 3) if len(name) > 2 else 0
    letters = set(name.lower())
    possible = [
        other
        for other in known
        if other != name
        and abs(len(other) - len(name)) <= allowed
        and len(letters.symmetric_difference(other.lower())) <= 2 * allowed
    ]
    if not possible:
        return None
    from rapidfuzz.distance import OSA  # Only programs with mistakes pay for the import.

    distance, _, best = min(
        (OSA.distance(name.lower(), other.lower()), OSA.distance(name, other), other)
        for other in possible
    )
    return best if distance <= allowed else None


def is_slip(name: str, other: str) -> bool:
    """Whether two names are so alike that they are hardly meant to differ.

    This is stricter than `nearest`, as it decides whether to warn at all. `rate1` and `rate2`,
    `minRain` and `maxRain`, and `seedsA` and `seedsB` are all pairs of different names.
    """
    first, second = _words(name), _words(other)
    if "".join(first) == "".join(second):
        return name != other
    if len(first) == len(second):
        changed = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
        return len(changed) == 1 and _is_misspelling(*changed[0])
    is_extended = set(first) < set(second) or set(second) < set(first)
    return not is_extended and _is_misspelling("".join(first), "".join(second))


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def _is_misspelling(word: str, other: str) -> bool:
    if word.isdigit() or other.isdigit():
        return False
    from rapidfuzz.distance import OSA

    shorter, longer = sorted((len(word), len(other)))
    if shorter == longer <= 3:  # Changing a letter of a short word makes another word.
        return shorter == 3 and sorted(word) == sorted(other)
    return shorter > 1 and OSA.distance(word, other) <= (2 if shorter >= 9 else 1)


def misspelt(
    span: Span,
    name: str,
    message: str,
    known: Iterable[str],
    *,
    near: str | None = None,
    otherwise: str = "",
    code: Code = Code.UNKNOWN_NAME,
    severity: Severity = Severity.ERROR,
) -> Diagnostic:
    """A finding that offers the nearest known name, or the help `otherwise` if none is near."""
    near = near or nearest(name, known)
    if near is None:
        return Diagnostic(severity, code, span, message, help=otherwise)
    fix = replacement(span, near, Safety.UNSAFE)
    return Diagnostic(severity, code, span, message, help=f"did you mean `{near}`?", fixes=(fix,))
