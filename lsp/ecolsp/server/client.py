"""What the client said that it can do."""

from typing import Any, NamedTuple

from lsprotocol import types as lsp

from ecolsp.server.positions import ENCODINGS


class Client(NamedTuple):
    encoding: str = "utf-16"
    pulls_diagnostics: bool = False
    markdown: bool = False
    snippets: bool = False
    insert_or_replace: bool = False
    label_offsets: bool = False
    nested_symbols: bool = False
    versioned_edits: bool = False
    prepares_rename: bool = False
    confirms_renames: bool = False
    """Whether it shows the annotations of a rename's edits, and asks before it makes them."""
    asks_questions: bool = False
    action_literals: bool = False
    applies_edits: bool = False
    progress: bool = False
    watches_files: bool = False
    refreshes: tuple[str, ...] = ()
    """The requests that make it ask again for what it shows."""

    @classmethod
    def of(cls, capabilities: lsp.ClientCapabilities) -> "Client":
        def get(path: str) -> Any:
            found: Any = capabilities
            for name in path.split("."):
                found = getattr(found, name, None)
            return found

        offered = (getattr(each, "value", each) for each in get("general.position_encodings") or ())
        refreshes = {
            "semantic_tokens": lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
            "inlay_hint": lsp.WORKSPACE_INLAY_HINT_REFRESH,
            "code_lens": lsp.WORKSPACE_CODE_LENS_REFRESH,
        }
        item = "text_document.completion.completion_item"
        signature = "text_document.signature_help.signature_information"
        return cls(
            encoding=next((each for each in offered if each in ENCODINGS), "utf-16"),
            # One that cannot be told to pull again would miss a change to an import.
            pulls_diagnostics=get("text_document.diagnostic") is not None
            and bool(get("workspace.diagnostics.refresh_support")),
            markdown=lsp.MarkupKind.Markdown in (get("text_document.hover.content_format") or ()),
            snippets=bool(get(f"{item}.snippet_support")),
            insert_or_replace=bool(get(f"{item}.insert_replace_support")),
            label_offsets=bool(get(f"{signature}.parameter_information.label_offset_support")),
            nested_symbols=bool(
                get("text_document.document_symbol.hierarchical_document_symbol_support")
            ),
            versioned_edits=bool(get("workspace.workspace_edit.document_changes")),
            prepares_rename=bool(get("text_document.rename.prepare_support")),
            confirms_renames=bool(get("text_document.rename.honors_change_annotations"))
            and bool(get("workspace.workspace_edit.document_changes"))
            and get("workspace.workspace_edit.change_annotation_support") is not None,
            asks_questions=get("window.show_message") is not None,
            action_literals=bool(get("text_document.code_action.code_action_literal_support")),
            applies_edits=bool(get("workspace.apply_edit")),
            progress=bool(get("window.work_done_progress")),
            watches_files=bool(get("workspace.did_change_watched_files.dynamic_registration")),
            refreshes=tuple(
                method
                for name, method in refreshes.items()
                if get(f"workspace.{name}.refresh_support")
            ),
        )
