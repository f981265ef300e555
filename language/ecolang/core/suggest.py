"""Finds the name that a misspelt one stands for."""

import re
from collections.abc import Collection, Iterable
from functools import cache, cached_property, lru_cache

from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.source import Span

_WORD = re.compile(r"\d+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
"""A part of a name, which begins at a capital, a digit or an underscore."""
_LONGEST_INDEXED = 64


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is likeliest to be a slip for, if any is close."""
    return _dictionary(tuple(known)).nearest(name)


class _Dictionary:
    """The slips of one model are mostly compared with the same names, so the work is shared."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self._names = names
        self.nearest = cache(self._nearest)

    def _nearest(self, name: str) -> str | None:
        allowed = max(1, len(name) // 3) if len(name) > 2 else 0
        letters = set(name.lower())
        if not any(
            other != name
            and abs(len(other) - len(name)) <= allowed
            and len(letters.symmetric_difference(other.lower())) <= 2 * allowed
            for other in self._names
        ):
            return None
        # Most slips are one edit away, and the index finds those without a search.
        variants = _with_a_letter_dropped(name.lower())
        close = {other for each in variants for other in self._index.get(each, ())}
        return _best(name, close, min(1, allowed)) or _best(name, self._names, allowed)

    @cached_property
    def _index(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for name in self._names:
            for variant in _with_a_letter_dropped(name.lower()):
                index.setdefault(variant, []).append(name)
        return index


def _with_a_letter_dropped(name: str) -> set[str]:
    """Two names that are one edit apart share one of these. The whole name is among them."""
    cuts = range(len(name) + 1) if len(name) <= _LONGEST_INDEXED else ()
    return {name[:at] + name[at + 1 :] for at in cuts}


def _best(name: str, others: Collection[str], allowed: int) -> str | None:
    # Only programs with mistakes pay for the import.
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    close = extract(
        name, others, scorer=OSA.distance, processor=str.lower, score_cutoff=allowed, limit=None
    )
    ranked = [(edits, OSA.distance(name, each), each) for each, edits, _ in close if each != name]
    return min(ranked)[2] if ranked else None


_dictionary = lru_cache(8)(_Dictionary)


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
