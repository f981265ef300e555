"""Hover, completion and signature help."""

import re

from lsprotocol import types as lsp

from ecolang.core.facts import SymbolKind
from ecolang.ide import completion as completing
from ecolang.ide import hover as hovering
from ecolang.ide import signatures
from ecolsp.server import markup
from ecolsp.server.features.kinds import LOOKS
from ecolsp.server.session import Session
from ecolsp.shared.text import printable

_STOP = re.compile(r"\$(\d+)|\$\{(\d+):([^}]*)\}")


def hover(session: Session, params: lsp.HoverParams) -> lsp.Hover | None:
    view, offset = session.cursor(params.text_document.uri, params.position)
    runs = (run for run in session.runs.values() if view.path in run.sources)
    ranges = {symbol: bounds for run in runs for symbol, bounds in run.ranges.items()}
    found = hovering.hover(view, offset, ranges)
    if found is None:
        return None
    text = markup.content(
        found.heading,
        found.paragraphs,
        view.language.name,
        markdown=session.client.markdown,
        links=[(text, session.location(span)) for text, span in found.places],
    )
    return lsp.Hover(text, session.range(found.span))


def completion(session: Session, params: lsp.CompletionParams) -> lsp.CompletionList:
    view, offset = session.cursor(params.text_document.uri, params.position)
    trigger = params.context.trigger_kind if params.context else None
    asked = trigger != lsp.CompletionTriggerKind.TriggerCharacter
    found = completing.completions(view, offset, asked=asked)
    items = [_item(session, each, offset, rank) for rank, each in enumerate(found)]
    return lsp.CompletionList(is_incomplete=False, items=items)


def _item(
    session: Session, found: completing.Completion, offset: int, rank: int
) -> lsp.CompletionItem:
    kind, text, text_format = LOOKS[found.kind].item, found.name, None
    if found.kind is SymbolKind.FILE and found.name.endswith("/"):
        kind = lsp.CompletionItemKind.Folder
    if found.snippet is not None:
        kind, text = lsp.CompletionItemKind.Snippet, found.snippet
        if session.client.snippets:
            text_format = lsp.InsertTextFormat.Snippet
        else:
            text = _filled_in(text)
    whole = session.range(found.span)
    edit: lsp.TextEdit | lsp.InsertReplaceEdit = lsp.TextEdit(whole, text)
    if session.client.insert_or_replace and offset < found.span.end:
        edit = lsp.InsertReplaceEdit(text, session.range(found.span._replace(end=offset)), whole)
    return lsp.CompletionItem(
        label=printable(found.name),
        kind=kind,
        detail=printable(found.detail) or None,
        documentation=found.explanation or None,
        sort_text=f"{rank:05}",
        insert_text_format=text_format,
        text_edit=edit,
    )


def _filled_in(snippet: str) -> str:
    """With each stop's default, for a client that has no snippets."""
    defaults = {stop[2]: stop[3] for stop in _STOP.finditer(snippet) if stop[2]}
    return _STOP.sub(lambda stop: defaults.get(stop[1] or stop[2], ""), snippet)


def signature_help(session: Session, params: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    found = signatures.signature_help(*session.cursor(params.text_document.uri, params.position))
    if found is None:
        return None
    signature, parameters = found.signature, []
    # By place, not by text: in `Func add(a)` the text `a` also stands in the name.
    done = signature.label.find(signature.name) + len(signature.name)
    for text in signature.parameters:
        match = re.compile(rf"(?<!\w){re.escape(text)}(?!\w)").search(signature.label, done)
        done = match.end() if match else done
        label = match.span() if match and session.client.label_offsets else text
        parameters.append(lsp.ParameterInformation(label))
    summary = printable(signature.summary, "\n") or None
    information = lsp.SignatureInformation(signature.label, summary, parameters)
    return lsp.SignatureHelp([information], active_signature=0, active_parameter=found.parameter)
