"""Semantic tokens, inlay hints, folding, selection ranges and code lenses."""

from lsprotocol import types as lsp

from ecolang.core.facts import Role, SymbolKind
from ecolang.ide import hints, structure
from ecolang.ide.colours import Colour, colours
from ecolsp.server.features.kinds import LOOKS
from ecolsp.server.session import Session
from ecolsp.shared.text import printable

_TYPES = sorted({look.token for look in LOOKS.values()} | {"comment", "number", "string"})
LEGEND = lsp.SemanticTokensLegend(
    _TYPES, ["declaration", "modification", "readonly", "defaultLibrary"]
)


def semantic_tokens(
    session: Session, params: lsp.SemanticTokensParams | lsp.SemanticTokensRangeParams
) -> lsp.SemanticTokens:
    view = session.view(params.text_document.uri)
    lines, found = session.lines(view.source), colours(view)
    if isinstance(params, lsp.SemanticTokensRangeParams):
        _, start, end = lines.span(params.range)
        found = [colour for colour in found if start < colour.end and colour.start < end]
    data: list[int] = []
    last_line = last_column = 0
    for colour in found:
        line, column = lines.place(colour.start)
        name = LOOKS[colour.kind].token if isinstance(colour.kind, SymbolKind) else colour.kind
        data += (
            line - last_line,
            column - last_column if line == last_line else column,
            lines.width(colour.start, colour.end),
            _TYPES.index(name),
            _modifiers(colour),
        )
        last_line, last_column = line, column
    return lsp.SemanticTokens(data)


def _modifiers(colour: Colour) -> int:
    """One bit for each of the legend's modifiers."""
    return (
        (colour.role is Role.DEFINE)
        | (colour.role is Role.WRITE) << 1
        | (colour.kind in (SymbolKind.CONSTANT, SymbolKind.SETTING)) << 2
        | colour.is_built_in << 3
    )


def inlay_hints(session: Session, params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
    view = session.view(params.text_document.uri)
    lines = session.lines(view.source)
    return [
        lsp.InlayHint(
            position=lines.position(hint.span.end),
            label=printable(hint.text),
            kind=lsp.InlayHintKind.Type,
            tooltip=printable(hint.tooltip) or None,
            padding_left=not hint.text.startswith((":", " ")),
        )
        for hint in hints.inlay_hints(view, lines.span(params.range))
        if hint.kind not in session.preferences.hidden_hints
    ]


def folding_ranges(session: Session, params: lsp.FoldingRangeParams) -> list[lsp.FoldingRange]:
    return [
        lsp.FoldingRange(first, last, kind=lsp.FoldingRangeKind.Comment if is_comment else None)
        for first, last, is_comment in structure.folds(session.view(params.text_document.uri))
    ]


def selection_ranges(
    session: Session, params: lsp.SelectionRangeParams
) -> list[lsp.SelectionRange | None]:
    found = []
    for position in params.positions:
        chain = None
        for span in reversed(
            structure.selections(*session.cursor(params.text_document.uri, position))
        ):
            chain = lsp.SelectionRange(session.range(span), chain)
        found.append(chain)
    return found


def code_lenses(session: Session, params: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    uri = params.text_document.uri
    view = session.view(uri)
    lenses = []
    for span, simulation in hints.entries(view):
        if span.path == view.path:
            argument = {"uri": uri, "simulation": simulation} if simulation else {"uri": uri}
            run = lsp.Command("Run", "ecolsp.run", arguments=[argument])
            lenses.append(lsp.CodeLens(session.range(span), run))
            if session.preferences.debugger:
                debug = lsp.Command("Debug", "ecolsp.debugModel", arguments=[argument])
                lenses.append(lsp.CodeLens(session.range(span), debug))
    for span, diagram in hints.state_diagrams(view):
        argument = {"uri": uri, "title": diagram.title}
        show = lsp.Command("Show diagram", "ecolsp.diagrams", arguments=[argument])
        lenses.append(lsp.CodeLens(session.range(span), show))
    return lenses
