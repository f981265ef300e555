"""Applies fixes to texts in memory, round after round, until none is left."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Safety
from ecolang.core.source import LINE_BREAK, Source, Span

ROUNDS = 50
"""Ends the work if each fix keeps on calling for another."""


class Findings(NamedTuple):
    diagnostics: Sequence[Diagnostic]
    sources: Mapping[str, Source]
    hidden: Sequence[Diagnostic] = ()
    """Silenced or not selected."""


class Fixed(NamedTuple):
    texts: dict[str, str]
    """The new text of each file that changed."""
    fixes: Counter[str]
    """How many were applied, by file."""
    remaining: Findings


def usable_fix(
    diagnostic: Diagnostic, allowed: Collection[Safety], paths: Collection[str]
) -> Fix | None:
    """The likeliest fix that is allowed and edits only those files."""
    for fix in diagnostic.fixes:
        if fix.safety in allowed and fix.edits and all(e.span.path in paths for e in fix.edits):
            return fix
    return None


def apply_edits(source: Source, edits: Iterable[Edit]) -> str:
    """The edits must not overlap. New lines end as the file's own do."""
    pieces = []
    done = 0
    for span, text in sorted(edits, key=lambda edit: edit.span):
        pieces += [source.text[done : span.start], LINE_BREAK.sub(source.newline, text)]
        done = span.end
    return "".join([*pieces, source.text[done:]])


def fix_all(
    findings: Findings,
    check: Callable[[Mapping[str, str]], Findings],
    allowed: Collection[Safety],
    paths: Collection[str],
) -> Fixed:
    """`check` finds what is left when some files have new texts. Only `paths` are changed."""
    fixed = Fixed({}, Counter(), findings)
    seen = {(path, source.text) for path, source in findings.sources.items()}
    open_paths = set(paths)
    for _ in range(ROUNDS):
        before = fixed.remaining
        fixes = compatible(usable_fix(found, allowed, open_paths) for found in before.diagnostics)
        changes = _changed_texts(fixes, before.sources)
        if not changes:
            break
        after = check({**fixed.texts, **changes})
        # Leave a file be once its fixes go round in a circle, or break its syntax.
        spoilt = {path for path, _ in seen & changes.items()}
        spoilt |= (_unparsable(after) - _unparsable(before)) & changes.keys()
        if spoilt:
            open_paths -= spoilt
            continue
        seen |= changes.items()
        applied = Counter(fix.edits[0].span.path for fix in fixes)
        fixed = Fixed({**fixed.texts, **changes}, fixed.fixes + applied, after)
    return fixed


def compatible(fixes: Iterable[Fix | None]) -> list[Fix]:
    """Those that touch no earlier one, and so can be applied together."""
    chosen = []
    taken: list[Span] = []
    for fix in filter(None, fixes):
        if not any(_touches(edit.span, taken) for edit in fix.edits):
            chosen.append(fix)
            for edit in fix.edits:
                taken.insert(bisect_left(taken, edit.span), edit.span)
    return chosen


def _touches(span: Span, taken: list[Span]) -> bool:
    index = bisect_left(taken, span)
    return any(
        other.path == span.path and other.start <= span.end and span.start <= other.end
        for other in taken[max(index - 1, 0) : index + 1]
    )


def _changed_texts(fixes: Iterable[Fix], sources: Mapping[str, Source]) -> dict[str, str]:
    edits = defaultdict(list)
    for fix in fixes:
        for edit in fix.edits:
            edits[edit.span.path].append(edit)
    return {path: apply_edits(sources[path], edits[path]) for path in edits}


def _unparsable(findings: Findings) -> set[str]:
    everything = (*findings.diagnostics, *findings.hidden)
    return {found.span.path for found in everything if found.code is Code.SYNTAX}
