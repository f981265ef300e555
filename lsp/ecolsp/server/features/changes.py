"""Rename, code actions and formatting."""

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from ecolang.ide import rename as renaming
from ecolang.ide.actions import ActionKind, actions
from ecolang.ide.formatting import format_file, format_lines
from ecolsp.cli.terminal import printable
from ecolsp.server.diagnostics import translated
from ecolsp.server.session import Session

ACTION_KINDS = {
    ActionKind.FIX: "quickfix",
    ActionKind.FIX_ALL: "source.fixAll.ecolsp",
    ActionKind.EXTRACT: "refactor.extract.constant",
}


def prepare_rename(session: Session, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    view, offset = session.cursor(params.text_document.uri, params.position)
    if view.reference_at(offset) is None:
        return None
    try:
        return session.range(renaming.renamable(view, offset).span)
    except renaming.RenameError as error:
        raise _refusal(error) from error


def rename(session: Session, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    session.look_at_disk()
    view, offset = session.cursor(params.text_document.uri, params.position)
    try:
        return session.workspace_edit(renaming.rename(view, offset, params.new_name))
    except renaming.RenameError as error:
        raise _refusal(error) from error


def _refusal(error: renaming.RenameError) -> JsonRpcException:
    return JsonRpcException(printable(str(error)), lsp.LSPErrorCodes.RequestFailed.value)


def code_actions(session: Session, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    view = session.view(params.text_document.uri)
    only = [getattr(kind, "value", kind) for kind in params.context.only or ()]
    kinds = [
        kind
        for kind, name in ACTION_KINDS.items()
        if not only or any(f"{name}.".startswith(f"{wanted}.") or not wanted for wanted in only)
    ]
    if not only and params.context.trigger_kind == lsp.CodeActionTriggerKind.Automatic:
        kinds.remove(ActionKind.FIX_ALL)  # It is costly, and no light bulb shows it.
    selected = session.lines(view.source).span(params.range)
    return [
        lsp.CodeAction(
            title=printable(action.title),
            kind=ACTION_KINDS[action.kind],
            diagnostics=[translated(session, action.diagnostic)] if action.diagnostic else None,
            is_preferred=action.is_preferred or None,
            edit=session.workspace_edit(action.edits),
        )
        for action in actions(view, selected, session.config(view.path).shows, kinds)
    ]


def formatting(session: Session, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    return list(map(session.text_edit, format_file(session.view(params.text_document.uri))))


def range_formatting(
    session: Session, params: lsp.DocumentRangeFormattingParams
) -> list[lsp.TextEdit]:
    view = session.view(params.text_document.uri)
    selected = session.lines(view.source).span(params.range)
    return list(map(session.text_edit, format_lines(view, selected)))
