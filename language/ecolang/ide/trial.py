"""Tries edits out before they are offered, to see whether they change more than the text."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic, Edit, Severity
from ecolang.core.language import Analysis
from ecolang.core.source import Span
from ecolang.fixing import apply_edits
from ecolang.ide.view import length
from ecolang.ide.workspace import Workspace


class Change(NamedTuple):
    """A difference that the edits would make to a run."""

    clause: str
    """Such as "`Rain` would no longer read rain.tif"."""
    keeps_meaning: bool


class Trial:
    def __init__(self, workspace: Workspace, before: Analysis, edits: Iterable[Edit]) -> None:
        self.before = before
        self._edits: dict[str, list[Edit]] = defaultdict(list)
        for edit in sorted(each for each in edits if each.span.path in before.sources):
            self._edits[edit.span.path].append(edit)
        self._growth = {
            path: [0, *accumulate(len(text) - length(span) for span, text in own)]
            for path, own in self._edits.items()
        }
        texts = {path: apply_edits(before.sources[path], own) for path, own in self._edits.items()}
        self.after = workspace.trial(before.root, texts)

    def moved(self, span: Span) -> Span:
        """The place that a span has after the edits."""
        edits, growth = self._edits.get(span.path, []), self._growth.get(span.path, [0])
        start, end = (
            offset + growth[bisect_left(edits, offset, key=lambda edit: edit.span.start)]
            for offset in (span.start, span.end)
        )
        return Span(span.path, start, end)

    def new_error(self) -> Diagnostic | None:
        old, new = errors(self.before), errors(self.after)
        known = {(found.code, self.moved(found.span)) for found in old}
        more = Counter(found.code for found in new) - Counter(found.code for found in old)
        return next((it for it in new if it.code in more and (it.code, it.span) not in known), None)

    def changes(self) -> Iterator[Change]:
        now = {(tie.span, tie.topic): tie for tie in self.after.facts.ties}
        for old in self.before.facts.ties:
            new = now.get((self.moved(old.span), old.topic), old)
            if new.value != old.value:
                effect = f"no longer {old.effect}" if old.effect else new.effect
                yield Change(f"{old.subject} would {effect}", old.keeps_meaning)


def errors(analysis: Analysis) -> list[Diagnostic]:
    return [found for found in analysis.diagnostics if found.severity is Severity.ERROR]
