"""The outline, the search for symbols, and the call hierarchy."""

from lsprotocol import types as lsp

from ecolang.ide import hierarchy
from ecolang.ide import outline as outlining
from ecolsp.server.features.kinds import LOOKS
from ecolsp.server.session import Session
from ecolsp.shared.text import printable


def outline(
    session: Session, params: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    view = session.view(params.text_document.uri)
    items, lines = outlining.outline(view), session.lines(view.source)

    def nested(item: outlining.Item) -> lsp.DocumentSymbol:
        return lsp.DocumentSymbol(
            name=printable(item.symbol.name),
            kind=LOOKS[item.symbol.kind].outline,
            range=lines.range(item.extent),
            selection_range=lines.range(item.span),
            detail=printable(item.symbol.detail) or None,
            children=[nested(child) for child in item.children] or None,
        )

    if session.client.nested_symbols:
        return [nested(item) for item in items]
    return [
        _information(session, outlining.Match(item.symbol, container, item.extent, view.source))
        for item, container in outlining.flattened(items)
    ]


def workspace_symbols(
    session: Session, params: lsp.WorkspaceSymbolParams
) -> list[lsp.SymbolInformation]:
    return [_information(session, match) for match in session.index.search(params.query)]


def _information(session: Session, match: outlining.Match) -> lsp.SymbolInformation:
    place = session.lines(match.source).range(match.span)
    return lsp.SymbolInformation(
        location=lsp.Location(session.uri(match.span.path), place),
        name=printable(match.symbol.name),
        kind=LOOKS[match.symbol.kind].outline,
        container_name=printable(match.container) or None,
    )


def prepare_call_hierarchy(
    session: Session, params: lsp.CallHierarchyPrepareParams
) -> list[lsp.CallHierarchyItem] | None:
    node = hierarchy.node_at(*session.cursor(params.text_document.uri, params.position))
    return [_item(session, node)] if node else None


def incoming_calls(
    session: Session, params: lsp.CallHierarchyIncomingCallsParams
) -> list[lsp.CallHierarchyIncomingCall]:
    if params.item.kind == lsp.SymbolKind.File:
        return []
    calls = hierarchy.incoming(*session.cursor(params.item.uri, params.item.selection_range.start))
    return [
        lsp.CallHierarchyIncomingCall(
            _item(session, call.node), _ranges(session, call, call.node.span.path)
        )
        for call in calls
    ]


def outgoing_calls(
    session: Session, params: lsp.CallHierarchyOutgoingCallsParams
) -> list[lsp.CallHierarchyOutgoingCall]:
    view, offset = session.cursor(params.item.uri, params.item.selection_range.start)
    is_file = params.item.kind == lsp.SymbolKind.File
    calls = hierarchy.top_level_calls(view) if is_file else hierarchy.outgoing(view, offset)
    return [
        lsp.CallHierarchyOutgoingCall(_item(session, call.node), _ranges(session, call, view.path))
        for call in calls
    ]


def _item(session: Session, node: hierarchy.Node) -> lsp.CallHierarchyItem:
    return lsp.CallHierarchyItem(
        name=printable(node.symbol.name),
        kind=LOOKS[node.symbol.kind].outline,
        uri=session.uri(node.span.path),
        range=session.range(node.extent),
        selection_range=session.range(node.span),
        detail=printable(node.owner) or None,
    )


def _ranges(session: Session, call: hierarchy.Call, path: str) -> list[lsp.Range]:
    """The protocol has room only for those in the caller's file."""
    return [session.range(place) for place in call.places if place.path == path]
