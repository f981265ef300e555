"""The changes that can be offered at a selection."""

from collections.abc import Collection, Iterator, Mapping
from enum import StrEnum
from itertools import count
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Safety, Severity
from ecolang.core.source import Span
from ecolang.fixing import Findings, fix_all, usable_fix
from ecolang.ide.findings import Shows, findings
from ecolang.ide.formatting import differences
from ecolang.ide.trial import Trial
from ecolang.ide.view import View
from ecolang.silence import silencing_edit

_NEW_NAME = "newValue"
_LONGEST_EXCERPT = 40


class ActionKind(StrEnum):
    FIX = "fix"
    FIX_ALL = "fix-all"
    EXTRACT = "extract"


class Action(NamedTuple):
    title: str
    kind: ActionKind
    edits: tuple[Edit, ...]
    diagnostic: Diagnostic | None = None
    is_preferred: bool = False


def actions(
    view: View, selected: Span, shows: Shows, kinds: Collection[ActionKind] = tuple(ActionKind)
) -> list[Action]:
    """Mending comes first, and silencing last."""
    found = findings(view.path, view.analyses, shows)
    here = [each for each in found if meets(each.span, selected)]
    offered: list[Action] = []
    if ActionKind.FIX in kinds:
        offered += [action for each in here for action in _fixes(each)]
    if ActionKind.FIX_ALL in kinds:
        offered += _fix_all(view, found, shows)
    if ActionKind.EXTRACT in kinds:
        offered += _extraction(view, selected)
    if ActionKind.FIX in kinds:
        offered += [_silence(view, each) for each in here if _can_be_silenced(each)]
    first: dict[object, Action] = {}
    for action in offered:
        first.setdefault((action.title, action.edits), action)
    return list(first.values())


def meets(span: Span, selected: Span) -> bool:
    return span.start <= selected.end and selected.start <= span.end


def _fixes(diagnostic: Diagnostic) -> Iterator[Action]:
    for index, fix in enumerate(diagnostic.fixes):
        is_preferred = index == 0 and fix.safety is not Safety.MANUAL
        yield Action(fix.title, ActionKind.FIX, fix.edits, diagnostic, is_preferred)


def _can_be_silenced(diagnostic: Diagnostic) -> bool:
    return diagnostic.code is not Code.SYNTAX or diagnostic.severity is not Severity.ERROR


def _silence(view: View, diagnostic: Diagnostic) -> Action:
    edit = silencing_edit(diagnostic, view.source)
    return Action(f"Silence `{diagnostic.code}` on this line", ActionKind.FIX, (edit,), diagnostic)


def _fix_all(view: View, found: list[Diagnostic], shows: Shows) -> Iterator[Action]:
    """As `ecolsp check --fix` does it, for this file."""
    safe, paths = {Safety.SAFE}, {view.path}
    if not any(usable_fix(each, safe, paths) for each in found):
        return

    def check(texts: Mapping[str, str]) -> Findings:
        programs = [view.workspace.trial(each.root, texts) for each in view.analyses]
        return Findings(findings(view.path, programs, shows), programs[0].sources)

    fixed = fix_all(Findings(found, {view.path: view.source}), check, safe, paths)
    if view.path in fixed.texts:
        edits = tuple(differences(view, fixed.texts[view.path]))
        yield Action("Apply every safe fix in this file", ActionKind.FIX_ALL, edits)


def _extraction(view: View, selected: Span) -> Iterator[Action]:
    """Names what is selected, or else the least that holds it and can be named without harm."""
    text = view.text_of(selected)
    if not text.strip():
        return
    start = selected.start + len(text) - len(text.lstrip())
    trimmed = view.source.span(start, start + len(text.strip()))
    taken = {symbol.name for symbol in view.facts.symbols.values()}
    names = (f"{_NEW_NAME}{number if number > 1 else ''}" for number in count(1))
    name = next(name for name in names if name not in taken and name not in view.source.text)
    for extraction in view.facts.extractions(trimmed):
        edits = extraction.edits(name)
        trials = (Trial(view.workspace, analysis, edits) for analysis in view.analyses)
        if not any(trial.new_error() or any(trial.changes()) for trial in trials):
            title = f"Extract into a constant `{name}`"
            if extraction.span != trimmed:
                title += f", taking more than is selected: `{_excerpt(view, extraction.span)}`"
            yield Action(title, ActionKind.EXTRACT, edits)
            return


def _excerpt(view: View, span: Span) -> str:
    """The text on one line. Of a long one, both ends, since those tell how far it reaches."""
    text = " ".join(view.text_of(span).split())
    half = _LONGEST_EXCERPT // 2
    return text if len(text) <= _LONGEST_EXCERPT else f"{text[:half]}…{text[-half:]}"
