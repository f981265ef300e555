"""Fixes for one name that is spelt in two ways. They never spread the slip.

A checker finds a slip where two spellings fail to meet, and that may well be where the name is
spelt rightly: after `heigth.step = …`, it is each read of `height` that is unknown. So a fix goes
towards the commoner spelling, and both fixes are offered if neither is clearly that.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ecolang.core.diagnostics import (
    Code,
    Diagnostic,
    Edit,
    Fix,
    Label,
    Safety,
    Severity,
)
from ecolang.core.facts import Facts, Reference, Role
from ecolang.core.language import Analysis
from ecolang.core.source import Span
from ecolang.core.suggest import is_fumbled, is_slip, neighbours

_CLEAR_LEAD = 2
"""A spelling is clearly the commoner if it is written this many times as often."""
_FEW = 20
_LOOKUPS = (Code.UNKNOWN_NAME, Code.UNKNOWN_STATE, Code.MISSING_FILE)


@dataclass(frozen=True)
class Spelling:
    text: str
    places: Sequence[Span]
    """Where it is written, inside any quotes."""
    is_fixed: bool = False
    """Whether the language or a data file decides it, so that no fix may change it."""
    namesakes: int = 0
    """How often other things are called so, such as another species' attribute."""

    @property
    def count(self) -> int:
        return len(self.places) + self.namesakes

    def outweighs(self, other: "Spelling") -> bool:
        return self.is_fixed or self.count >= _CLEAR_LEAD * other.count

    def changed_to(self, text: str, title: str) -> Fix:
        edits = tuple(Edit(span, text) for span in dict.fromkeys(self.places))
        return Fix(title, edits, Safety.UNSAFE)


def reconciling(found: Spelling, other: Spelling, is_defined: bool = False) -> tuple[Fix, ...]:
    """Returns the fixes that make two spellings one, the likeliest first.

    `is_defined` says that `other` has a definition and `found` has none, which breaks a tie.
    """
    forwards = found.changed_to(other.text, f"Change to `{other.text}`")
    backwards = other.changed_to(found.text, f"Change `{other.text}` to `{found.text}`")
    if other.outweighs(found) or not other.places:
        return (forwards,)
    if found.outweighs(other):
        return (backwards,)
    both = (forwards, backwards) if found.count <= other.count else (backwards, forwards)
    # One of the two spreads the slip, so a person must choose.
    first, second = (fix._replace(safety=Safety.MANUAL) for fix in both)
    return (forwards if is_defined and found.count <= other.count else first), second


def advice_between(found: Spelling, other: Spelling) -> str:
    if found.outweighs(other) and not other.outweighs(found):
        return f"is `{other.text}` a slip for `{found.text}`, which is written more often?"
    return f"did you mean `{other.text}`?"


def with_other_spelling(diagnostic: Diagnostic, found: Spelling, other: Spelling) -> Diagnostic:
    """Returns a finding about `found` with the advice and the fixes that `other` calls for."""
    related = diagnostic.related
    if not other.outweighs(found):
        related += (Label(other.places[0], f"this is spelt `{other.text}`"),)
    is_defined = diagnostic.severity is Severity.ERROR
    fixes = (*reconciling(found, other, is_defined), *diagnostic.fixes)
    return diagnostic._replace(help=advice_between(found, other), related=related, fixes=fixes)


def misspelt_name(span: Span, message: str, found: Spelling, other: Spelling) -> Diagnostic:
    warning = Diagnostic(Severity.WARNING, Code.MISSPELT_NAME, span, message)
    return with_other_spelling(warning, found, other)


def places_by_text(written: Iterable[tuple[str, Span]]) -> dict[str, list[Span]]:
    places: dict[str, list[Span]] = {}
    for text, span in written:
        places.setdefault(text, []).append(span)
    return places


def stray_texts(
    name: str, given: Mapping[str, Sequence[Span]], tested: Mapping[str, Sequence[Span]]
) -> Iterator[Diagnostic]:
    """Finds an attribute that is given both `"dead"` and `"daed"`.

    `given` holds the texts that the attribute `name` may get, and `tested` those that the program
    tells apart. Each comes with its places.
    """

    def spelling(text: str) -> Spelling:
        return Spelling(text, [*given[text], *tested.get(text, ())])

    def standing(text: str) -> tuple[bool, int, int]:
        return text in tested, spelling(text).count, -given[text][0].start

    for text, near in neighbours(tuple(given)).items():
        rivals = [each for each in near if is_slip(text, each)]
        # The genotypes "AA", "Aa" and "aa" differ by their capitals alone.
        if len(text) < 3 or sum(each.lower() == text.lower() for each in rivals) > 1:
            continue
        meant = max([text, *rivals], key=standing)
        if meant != text and (text not in tested or is_fumbled(text, meant)):
            message = f'`{name}` is given "{text}" here but "{meant}" elsewhere'
            if meant in tested and text not in tested:
                message = f'`{name}` is given "{text}" here, but the model looks for "{meant}"'
            yield misspelt_name(given[text][0], message, spelling(text), spelling(meant))


def with_fair_fixes(analysis: Analysis) -> Analysis:
    """Turns round each "did you mean" where the slip may be in the name's definition."""
    unknown: dict[tuple[str, str], list[Diagnostic]] = defaultdict(list)
    for found in analysis.diagnostics:
        if found.code in _LOOKUPS and (edit := _guessed_name(found)):
            span, meant = edit
            unknown[analysis.sources[span.path].text[span.start : span.end], meant].append(found)
    # Most slips stand alone against many uses, which is plain without gathering the facts.
    if len(unknown) < _FEW and all(_is_outnumbered(analysis, *pair) for pair in unknown):
        return analysis
    defined = _spellings(analysis.facts)
    fairer: dict[Diagnostic, Diagnostic] = {}
    for (name, meant), findings in unknown.items():
        places = [each.fixes[0].edits[0].span for each in findings]
        # A species and its collection, `Tree` and `Trees`, are meant to differ so.
        elsewhere = defined[name].places if name in defined and f"{name}s" != meant else ()
        ours = Spelling(name, places, namesakes=len(set(elsewhere).difference(places)))
        if (theirs := defined.get(meant)) and not theirs.outweighs(ours):
            for found in findings:
                rest = found._replace(fixes=found.fixes[1:])
                fairer[found] = with_other_spelling(rest, ours, theirs)
    analysis.diagnostics = [fairer.get(each, each) for each in analysis.diagnostics]
    return analysis


def _guessed_name(found: Diagnostic) -> Edit | None:
    """Returns the edit of a "did you mean" that has not weighed the other spelling already."""
    edit = found.fixes[0].edits[0] if found.fixes and found.fixes[0].edits else None
    is_guess = edit and found.help == f"did you mean `{edit.text}`?"
    return edit if is_guess and not found.related else None


def _is_outnumbered(analysis: Analysis, name: str, other: str) -> bool:
    texts = [source.text for source in analysis.sources.values()]
    ours, theirs = (
        sum(len(re.findall(rf"{re.escape(word)}\b", text)) for text in texts)
        for word in (name, other)
    )
    return theirs > _CLEAR_LEAD * ours


def _spellings(facts: Facts) -> dict[str, Spelling]:
    """Returns each name with its places. One that the program does not define is fixed."""
    by_name: dict[str, list[Reference]] = defaultdict(list)
    for reference in facts.references:
        by_name[facts.symbols[reference.symbol].name].append(reference)
    found = {}
    for name, references in by_name.items():
        is_own = any(each.role in (Role.DEFINE, Role.WRITE) for each in references)
        is_own = is_own and all(facts.symbols[each.symbol].renamable for each in references)
        found[name] = Spelling(name, sorted({each.span for each in references}), not is_own)
    return found
