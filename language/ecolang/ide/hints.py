"""Text that an editor shows between the words, and buttons that it shows above them."""

from ecolang.core.facts import Diagram, DiagramKind, Entry, Hint
from ecolang.core.source import Span
from ecolang.ide.view import View


def inlay_hints(view: View, within: Span) -> list[Hint]:
    shown = (hint for hint in view.facts.hints if within.touches(hint.span.path, hint.span.end))
    return sorted(set(shown), key=lambda hint: (hint.span.end, -hint.span.start, hint.text))


def entries(view: View) -> list[Entry]:
    """Where a run of this file can start, its own places first and then those of its imports."""
    found = view.workspace.analysis(view.path).facts.entries
    return sorted(found, key=lambda entry: (entry.span.path != view.path, entry.span))


def state_diagrams(view: View) -> list[tuple[Span, Diagram]]:
    """The diagrams of states, each with the name in this file that it belongs to."""
    found = [
        (diagram.span, diagram)
        for diagram in view.facts.diagrams
        if diagram.kind is DiagramKind.STATES and diagram.span and diagram.span.path == view.path
    ]
    return sorted(found, key=lambda pair: pair[0])
