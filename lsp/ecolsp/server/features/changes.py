"""Rename, code actions and formatting."""

import os
from collections.abc import Iterable, Iterator

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from ecolang.core.diagnostics import Diagnostic
from ecolang.ide import rename as renaming
from ecolang.ide.actions import ActionKind, actions, meets
from ecolang.ide.findings import findings
from ecolang.ide.formatting import format_file, format_lines
from ecolsp.config import ConfigError
from ecolsp.server import uris
from ecolsp.server.commands import Argument
from ecolsp.server.consent import Proposal
from ecolsp.server.data_files import missing_name, remember
from ecolsp.server.diagnostics import translated
from ecolsp.server.session import Session
from ecolsp.shared.text import printable

APPLY_EDIT = "ecolsp.applyEdit"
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


def rename(session: Session, params: lsp.RenameParams) -> Proposal:
    session.look_at_disk()
    view, offset = session.cursor(params.text_document.uri, params.position)
    try:
        edits, caution = renaming.rename(view, offset, params.new_name)
    except renaming.RenameError as error:
        raise _refusal(error) from error
    return Proposal(session.workspace_edit(edits), printable(caution))


def _refusal(error: Exception) -> JsonRpcException:
    return JsonRpcException(printable(str(error)), lsp.LSPErrorCodes.RequestFailed.value)


def code_actions(
    session: Session, params: lsp.CodeActionParams
) -> list[lsp.CodeAction] | list[lsp.Command]:
    found = _code_actions(session, params)
    if session.client.action_literals:
        return found
    # An older client knows only commands. For each, the server asks it to apply the edit.
    return [
        each.command or lsp.Command(each.title, APPLY_EDIT, arguments=[each.edit])
        for each in found
        if each.command or session.client.applies_edits
    ]


def _code_actions(session: Session, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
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
    shows = session.config(view.path).shows
    offered = [
        lsp.CodeAction(
            title=printable(action.title),
            kind=ACTION_KINDS[action.kind],
            diagnostics=[translated(session, action.diagnostic)] if action.diagnostic else None,
            is_preferred=action.is_preferred or None,
            edit=session.workspace_edit(action.edits),
        )
        for action in actions(view, selected, shows, kinds)
    ]
    if session.preferences.file_picker and ActionKind.FIX in kinds:
        found = findings(view.path, view.analyses, shows)
        here = (each for each in found if meets(each.span, selected))
        return [*_file_pickers(session, params.text_document.uri, here), *offered]
    return offered


def _file_pickers(
    session: Session, uri: str, found: Iterable[Diagnostic]
) -> Iterator[lsp.CodeAction]:
    for each in found:
        if name := missing_name(each):
            title = f"Choose the file for `{printable(name)}`…"
            command = lsp.Command(
                title, "ecolsp.chooseData", arguments=[{"uri": uri, "name": name}]
            )
            kind = ACTION_KINDS[ActionKind.FIX]
            yield lsp.CodeAction(title, kind, [translated(session, each)], command=command)


def use_data(session: Session, argument: Argument) -> dict[str, str]:
    """The command that follows `ecolsp.chooseData`, once the user has picked a file."""
    model, file = session.view(argument.text("uri")), uris.path_of(argument.text("file"))
    if file is None or not os.path.isfile(file):
        raise JsonRpcInvalidParams("Choose a file that is on this computer.")
    try:
        settings = remember(model.analyses[0].root, argument.text("name"), file)
    except ConfigError as error:
        raise _refusal(error) from error
    session.look_at_disk()
    return {"uri": uris.uri_of(settings)}


def formatting(session: Session, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    return list(map(session.text_edit, format_file(session.view(params.text_document.uri))))


def range_formatting(
    session: Session, params: lsp.DocumentRangeFormattingParams
) -> list[lsp.TextEdit]:
    view = session.view(params.text_document.uri)
    selected = session.lines(view.source).span(params.range)
    return list(map(session.text_edit, format_lines(view, selected)))
