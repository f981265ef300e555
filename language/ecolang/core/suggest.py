"""Finds the name that a misspelt one stands for."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property, lru_cache

from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.source import Span

_WORD = re.compile(r"\d+|[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")
"""A part of a name, which begins at a capital, a digit or an underscore."""
_NOT_DIGITS = re.compile(r"\D+")
_LABEL = re.compile(r"\d+|[A-Z]+|[a-z]|[ivx]+")
"""A part that tells members of a series apart, as in `plot2`, `seedsB` or `instar iii`."""
_LONGEST_INDEXED = 64
_REAL_WORDS = frozenset(
    word.removesuffix("s")
    for word in """
    height weight light night sight fight flight slight right length depth death dearth
    seed weed feed reed need speed seeding feeding weeding seedling
    resting nesting testing eating mating heating hunting hurting basking masting fasting lasting
    growing glowing flowing mowing sowing moving roving diving dying drying lying flying laying
    main rain gain grain drain maine min mean lean meat heat peat beat moist most host cost lost
    dead deaf head lead leaf deep deer beer bear boar year near dear pear hare mare male mole vole
    rate date mate late gate state stage shade share shape slope scope cover clover lower tower
    power mower water later fire mire mine pine vine lime time tide size site side wide wild wind
    sand land band bank rank bark dark park burnt burst burn born corn horn fern tern germ term
    wood food flood good root foot shoot soot soil salt silt snow slow flow grow crow crown brown
    grown moss mass loss grass bass beech beach birch birth girth perch patch match catch hatch
    tree free three lake cake rake rock dock flock stock block pond pool cool cold mold fold
    wet net set dry fry day hay bay jay cat rat bat fat oak oat elk elm ant age ape bee sea pea
    npp gpp nep nee pet aet par lai pai cow sow low row fox box hot pot plot plant planet
    export expert assert asset location rotation dormant dominant sapling sampling default
    """.split()  # noqa: SIM905
)
"""Words of the field that are a letter apart. Two of these are never taken for one another."""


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
        close = self.one_edit_from(name)
        return _best(name, close, min(1, allowed)) or _best(name, self._names, allowed)

    def one_edit_from(self, name: str) -> set[str]:
        variants = _with_a_letter_dropped(name.lower())
        close = {other for each in variants for other in self._index.get(each, ())}
        return {other for other in close if _is_one_edit(name.lower(), other.lower())}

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


_dictionary = lru_cache(64)(_Dictionary)


def one_edit_away(name: str, known: Iterable[str]) -> list[str]:
    """Returns the known names that differ from `name` by one slip, and not by design.

    Unlike `is_slip`, it takes in short names such as `nge` for `age`, so the caller needs some
    other sign of a mistake.
    """
    close = sorted(_dictionary(tuple(known)).one_edit_from(name))
    return [each for each in close if each != name and not _differ_by_design(name, each)]


@lru_cache(1024)  # A keystroke leaves nearly every list of names as it was.
def neighbours(names: tuple[str, ...]) -> Mapping[str, list[str]]:
    """Returns, for each name that has any, the others that are `one_edit_away` from it."""
    # Long series such as `plot1` to `plot900` would otherwise all be compared with each other.
    by_numbers: dict[str, list[str]] = {}
    for name in names:
        by_numbers.setdefault(_NOT_DIGITS.sub("", name), []).append(name)
    groups = (tuple(group) for group in by_numbers.values() if len(group) > 1)
    pairs = ((name, one_edit_away(name, group)) for group in groups for name in group)
    return {name: near for name, near in pairs if near}


def is_slip(name: str, other: str) -> bool:
    """Whether two names are so alike that they are hardly meant to differ.

    This is stricter than `nearest`, as it decides whether to warn at all. `rate1` and `rate2`,
    `minRain` and `maxRain`, and `height` and `weight` are all pairs of different names.
    """
    if name == other or _differ_by_design(name, other):
        return False
    first, second = _words(name), _words(other)
    if "".join(first) == "".join(second) or is_fumbled(name, other):
        return True
    if len(first) == len(second):
        changed = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
        return len(changed) == 1 and _is_misspelling(*changed[0])
    is_extended = set(first) < set(second) or set(second) < set(first)
    return not is_extended and _is_misspelling("".join(first), "".join(second))


def is_fumbled(name: str, other: str) -> bool:
    """Whether they differ by two letters swapped or one doubled, which seldom makes a word."""
    ours, theirs = _difference(name, other)
    if len(ours) == 2 and ours == theirs[::-1]:
        return len(name) > 2 and ours.isalpha() and not ours.isupper()
    longer, extra = max(name, other, key=len), ours + theirs
    is_doubled = len(extra) == 1 and longer[_shared_start(name, other) - 1] == extra
    return is_doubled and len(longer) > 3 and extra.isalpha()


def is_a_letter_off(name: str, other: str) -> bool:
    """Whether one small letter makes the difference, though both may be real words.

    A name of under four letters counts only if it is the other with a letter doubled.
    """
    letters = "".join(_difference(name, other))
    shorter, longer = sorted((name, other), key=len)
    is_doubled = len(letters) == 1 and letters * 2 in longer
    is_small = letters.isalpha() and letters.islower() and longer != f"{shorter}s"
    return _is_one_edit(name, other) and is_small and (len(shorter) > 3 or is_doubled)


def _differ_by_design(name: str, other: str) -> bool:
    """Whether the parts that differ are two numbers, two codes in capitals or two real words."""
    first, second = _WORD.findall(name), _WORD.findall(other)
    ours = [word for word in first if word not in second]
    theirs = [word for word in second if word not in first]
    words = [*ours, *theirs]
    if "".join(first).lower() == "".join(second).lower() or not words:
        return False
    stems = {word.lower().removesuffix("s") for word in words}
    if len(stems) == len(words) and stems <= _REAL_WORDS:
        return True
    if len(words) == 1 and is_fumbled(name, other):  # A doubled capital looks like a label.
        return False
    is_shuffled = sorted(name) == sorted(other) and words[0].isupper() and len(words[0]) > 2
    return all(map(_LABEL.fullmatch, words)) and not is_shuffled


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(name)]


def _difference(name: str, other: str) -> tuple[str, str]:
    """Returns what is left of each without the beginning and the end that they share."""
    start = _shared_start(name, other)
    end = _shared_start(name[start:][::-1], other[start:][::-1])
    return name[start : len(name) - end], other[start : len(other) - end]


def _shared_start(name: str, other: str) -> int:
    pairs = enumerate(zip(name, other, strict=False))
    return next((at for at, (ours, theirs) in pairs if ours != theirs), min(len(name), len(other)))


def _is_one_edit(name: str, other: str) -> bool:
    ours, theirs = _difference(name, other)
    return max(len(ours), len(theirs)) <= 1 or (len(ours) == 2 and ours == theirs[::-1])


def _is_misspelling(word: str, other: str) -> bool:
    shorter, longer = sorted((len(word), len(other)))
    if word.isdigit() or other.isdigit() or shorter < 2 or longer - shorter > 2:
        return False
    if shorter == longer <= 3:  # Changing a letter of a short word makes another word.
        return shorter == 3 and sorted(word) == sorted(other)
    return _is_one_edit(word, other) or (shorter >= 9 and _best(word, [other], 2) is not None)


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
