"""Tells the user what a rename will do before it is done, by the best means that the client has."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import NamedTuple

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from ecolsp.server.client import Client
from ecolsp.server.connection import Connection

_GO_ON = lsp.MessageActionItem("Rename anyway")
_STOP = lsp.MessageActionItem("Keep the old name")
_ANNOTATION = "caution"


class Proposal(NamedTuple):
    edit: lsp.WorkspaceEdit
    caution: str


async def with_consent(
    connection: Connection, client: Client, propose: Callable[[], Awaitable[Proposal | None]]
) -> lsp.WorkspaceEdit | None:
    """The edit to answer with. It is empty if the user declines."""
    proposal = await propose()
    if proposal is None or not proposal.caution:
        return proposal.edit if proposal else None
    if client.confirms_renames:
        return _annotated(proposal)
    agrees = await _agrees(connection, proposal.caution) if client.asks_questions else None
    if agrees is None:
        warning = lsp.ShowMessageParams(lsp.MessageType.Warning, proposal.caution)
        connection.notify(lsp.WINDOW_SHOW_MESSAGE, warning)
    elif not agrees:
        return lsp.WorkspaceEdit(changes={})
    elif await propose() != proposal:
        message = "The text has changed since the rename was asked for. Ask for it again."
        raise JsonRpcException(message, lsp.LSPErrorCodes.RequestFailed.value)
    return proposal.edit


async def _agrees(connection: Connection, caution: str) -> bool | None:
    """None if the client could not put the question."""
    question = lsp.ShowMessageRequestParams(lsp.MessageType.Warning, caution, [_GO_ON, _STOP])
    asked = connection.send_request(lsp.WINDOW_SHOW_MESSAGE_REQUEST, question)
    with suppress(JsonRpcException):
        # The answer may still come after the rename has been cancelled.
        answer = await asyncio.shield(asyncio.wrap_future(asked))
        return getattr(answer, "title", None) == _GO_ON.title
    return None


def _annotated(proposal: Proposal) -> lsp.WorkspaceEdit:
    changes = [
        lsp.TextDocumentEdit(
            change.text_document,
            [
                lsp.AnnotatedTextEdit(_ANNOTATION, edit.range, edit.new_text)
                for edit in change.edits
                if isinstance(edit, lsp.TextEdit)
            ],
        )
        for change in proposal.edit.document_changes or ()
        if isinstance(change, lsp.TextDocumentEdit)
    ]
    annotation = lsp.ChangeAnnotation(proposal.caution, needs_confirmation=True)
    return lsp.WorkspaceEdit(document_changes=changes, change_annotations={_ANNOTATION: annotation})
