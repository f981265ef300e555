"""The requests of the protocol, each as a function of the session and the parameters."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types as lsp

from ecolsp.server import diagnostics
from ecolsp.server.client import Client
from ecolsp.server.features import assistance, changes, display, names, symbols
from ecolsp.server.session import Session

Handler = Callable[[Session, Any], object]

ASKED: dict[str, Handler] = {
    lsp.TEXT_DOCUMENT_DIAGNOSTIC: diagnostics.pull,
    lsp.TEXT_DOCUMENT_HOVER: assistance.hover,
    lsp.TEXT_DOCUMENT_COMPLETION: assistance.completion,
    lsp.TEXT_DOCUMENT_SIGNATURE_HELP: assistance.signature_help,
    lsp.TEXT_DOCUMENT_DEFINITION: names.definition,
    lsp.TEXT_DOCUMENT_REFERENCES: names.references,
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: changes.prepare_rename,
    lsp.TEXT_DOCUMENT_CODE_ACTION: changes.code_actions,
    lsp.TEXT_DOCUMENT_FORMATTING: changes.formatting,
    lsp.TEXT_DOCUMENT_RANGE_FORMATTING: changes.range_formatting,
    lsp.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY: symbols.prepare_call_hierarchy,
    lsp.CALL_HIERARCHY_INCOMING_CALLS: symbols.incoming_calls,
    lsp.CALL_HIERARCHY_OUTGOING_CALLS: symbols.outgoing_calls,
    lsp.TEXT_DOCUMENT_SELECTION_RANGE: display.selection_ranges,
}
"""Someone is waiting for these. Each is answered for the text as it stood when it was asked."""

AMBIENT: dict[str, Handler] = {
    lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: names.highlights,
    lsp.TEXT_DOCUMENT_DOCUMENT_LINK: names.links,
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: symbols.outline,
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: display.semantic_tokens,
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: display.semantic_tokens,
    lsp.TEXT_DOCUMENT_INLAY_HINT: display.inlay_hints,
    lsp.TEXT_DOCUMENT_FOLDING_RANGE: display.folding_ranges,
    lsp.TEXT_DOCUMENT_CODE_LENS: display.code_lenses,
}
"""An editor sends these by itself. They wait for the diagnostics, or for the next edit."""


def capabilities(client: Client, commands: list[str]) -> lsp.ServerCapabilities:
    pull = lsp.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=False)
    folders = lsp.WorkspaceFoldersServerCapabilities(supported=True, change_notifications=True)
    return lsp.ServerCapabilities(
        position_encoding=client.encoding,
        text_document_sync=lsp.TextDocumentSyncOptions(
            open_close=True, change=lsp.TextDocumentSyncKind.Incremental, save=True
        ),
        diagnostic_provider=pull if client.pulls_diagnostics else None,
        hover_provider=True,
        completion_provider=lsp.CompletionOptions(trigger_characters=[".", ">", '"', "/"]),
        signature_help_provider=lsp.SignatureHelpOptions(["(", ",", " "], [")", "]"]),
        definition_provider=True,
        references_provider=True,
        document_highlight_provider=True,
        rename_provider=lsp.RenameOptions(prepare_provider=True)
        if client.prepares_rename
        else True,
        code_action_provider=lsp.CodeActionOptions(list(changes.ACTION_KINDS.values()))
        if client.action_literals
        else True,
        document_formatting_provider=True,
        document_range_formatting_provider=True,
        call_hierarchy_provider=True,
        document_symbol_provider=True,
        workspace_symbol_provider=True,
        selection_range_provider=True,
        document_link_provider=lsp.DocumentLinkOptions(),
        semantic_tokens_provider=lsp.SemanticTokensOptions(display.LEGEND, range=True, full=True),
        inlay_hint_provider=True,
        folding_range_provider=True,
        code_lens_provider=lsp.CodeLensOptions(),
        execute_command_provider=lsp.ExecuteCommandOptions(commands),
        workspace=lsp.WorkspaceOptions(workspace_folders=folders),
    )
