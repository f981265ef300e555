"""The diagnostics of a file that may be part of several programs."""

from collections import Counter
from collections.abc import Callable, Sequence

from ecolang.core.diagnostics import Code, Diagnostic, in_reading_order
from ecolang.core.language import Analysis
from ecolang.silence import without_silenced

Shows = Callable[[Diagnostic], bool]
"""Whether the project's settings select a diagnostic."""


def findings(path: str, analyses: Sequence[Analysis], shows: Shows) -> list[Diagnostic]:
    """What the programs that include a file find in it, but for what is silenced."""
    programs = [analysis for analysis in analyses if path in analysis.sources]
    each = [[found for found in one.diagnostics if found.span.path == path] for one in programs]
    merged = each[0] if len(each) == 1 else _merged(each)
    return without_silenced(filter(shows, merged), programs[0].sources) if programs else []


def _merged(each: list[list[Diagnostic]]) -> list[Diagnostic]:
    votes = Counter(key for one in each for key in {(found.span, found.code) for found in one})
    first: dict[object, Diagnostic] = {}
    for found in (found for one in each for found in one):
        # What one program leaves unused, another may use.
        if found.code is not Code.UNUSED or votes[found.span, found.code] == len(each):
            first.setdefault((found.span, found.code, found.message), found)
    return in_reading_order(first.values())
