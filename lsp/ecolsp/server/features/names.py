"""Definition, references, highlights and links."""

from lsprotocol import types as lsp

from ecolang.core.facts import Role
from ecolang.ide import navigation
from ecolsp.server.session import Session


def definition(session: Session, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
    found = navigation.definitions(*session.cursor(params.text_document.uri, params.position))
    return [session.location(span) for span in found] or None


def references(session: Session, params: lsp.ReferenceParams) -> list[lsp.Location]:
    session.look_at_disk()
    found = navigation.references(*session.cursor(params.text_document.uri, params.position))
    return [
        session.location(each.span)
        for each in found
        if params.context.include_declaration or each.role is not Role.DEFINE
    ]


def highlights(
    session: Session, params: lsp.DocumentHighlightParams
) -> list[lsp.DocumentHighlight]:
    found = navigation.highlights(*session.cursor(params.text_document.uri, params.position))
    read, write = lsp.DocumentHighlightKind.Read, lsp.DocumentHighlightKind.Write
    return [
        lsp.DocumentHighlight(
            session.range(each.span), write if each.role in (Role.DEFINE, Role.WRITE) else read
        )
        for each in found
    ]


def links(session: Session, params: lsp.DocumentLinkParams) -> list[lsp.DocumentLink]:
    found = navigation.links(session.view(params.text_document.uri))
    return [lsp.DocumentLink(session.range(each.span), session.uri(each.target)) for each in found]
