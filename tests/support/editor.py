"""An editor that talks to the real server process, through pytest-lsp."""

import asyncio
import re
import sys
from contextlib import asynccontextmanager

import pytest
from lsprotocol import types as lsp
from pytest_lsp import ClientServerConfig, client_capabilities

SERVER = [sys.executable, "-m", "ecolsp", "serve", "--stdio"]
PATIENCE = 90

shares_a_server = pytest.mark.asyncio(loop_scope="module")
"""For a test that takes the `editor` fixture."""


def capabilities(name="visual-studio-code", encoding=None):
    found = client_capabilities(name)
    if encoding:
        found.general = lsp.GeneralClientCapabilities(position_encodings=[encoding])
    return found


def server_with(patch):
    """The real server, with one part replaced."""
    return [sys.executable, "-c", f"{patch}\nfrom ecolsp.cli.main import main\nmain(['serve'])"]


async def until(condition):
    """Waits for something that the server does in its own time."""
    async with asyncio.timeout(PATIENCE):
        while not (result := condition()):
            await asyncio.sleep(0.01)
    return result


class Editor:
    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.server = None
        self.texts = {}
        self.versions = {}
        self.published = {}
        self.output = ""
        self.requests = []
        self.registrations = []
        features = client.protocol.fm.features
        features[lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = self._hear_diagnostics
        features["ecolsp/output"] = self._hear_output
        features[lsp.CLIENT_REGISTER_CAPABILITY] = self._hear_registration
        for method in (
            lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
            lsp.WORKSPACE_INLAY_HINT_REFRESH,
            lsp.WORKSPACE_CODE_LENS_REFRESH,
        ):
            features[method] = lambda params, method=method: self.requests.append(method)

    def _hear_diagnostics(self, params):
        self.published[params.uri] = params

    def _hear_registration(self, params):
        self.requests.append(lsp.CLIENT_REGISTER_CAPABILITY)
        self.registrations.append(params)

    def _hear_output(self, params):
        self.output += params.text

    async def move_to(self, folder):
        """Starts afresh in another folder, which is much quicker than starting another server."""
        await self.command("ecolsp.stop")
        for uri in list(self.texts):
            self.close(uri)
        self.change_folders([folder], [self.folder])
        await self.ask(
            lsp.TEXT_DOCUMENT_CODE_LENS, "untitled:none"
        )  # It waits for the diagnostics.
        self.folder, self.output = folder, ""
        for record in (self.published, self.client.messages, self.client.progress_reports):
            record.clear()

    def change_folders(self, added, removed):
        lists = (
            [lsp.WorkspaceFolder(each.as_uri(), each.name) for each in one]
            for one in (added, removed)
        )
        params = lsp.DidChangeWorkspaceFoldersParams(lsp.WorkspaceFoldersChangeEvent(*lists))
        self.client.workspace_did_change_workspace_folders(params)

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def document(self, name):
        return lsp.TextDocumentIdentifier(self.uri(name))

    def save(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())

    def open(self, name, text, language=None):
        uri = self.uri(name)
        self.texts[uri], self.versions[uri] = text, self.versions.get(uri, 0) + 1
        item = lsp.TextDocumentItem(uri, language or name.split(".")[-1], self.versions[uri], text)
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))

    def close(self, name):
        del self.texts[self.uri(name)]
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(self.document(name)))

    def replace(self, name, old, new):
        """Types `new` over the first `old`."""
        start = self.texts[self.uri(name)].index(old)
        self.splice(name, start, start + len(old), new)

    def splice(self, name, start, end, new):
        uri = self.uri(name)
        place = lsp.Range(self.position(name, start), self.position(name, end))
        self.texts[uri] = self.texts[uri][:start] + new + self.texts[uri][end:]
        self.versions[uri] += 1
        document = lsp.VersionedTextDocumentIdentifier(self.versions[uri], uri)
        change = lsp.TextDocumentContentChangePartial(place, new)
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))

    def position(self, name, offset):
        lines = re.split(r"\r\n|\r|\n", self.texts[self.uri(name)][:offset])
        codec, unit = {
            "utf-8": ("utf-8", 1),
            "utf-16": ("utf-16-le", 2),
            "utf-32": ("utf-32-le", 4),
        }[self.server.position_encoding]
        return lsp.Position(len(lines) - 1, len(lines[-1].encode(codec)) // unit)

    def range(self, name, marked):
        """Of the part between two `|` in a piece of the text, or else of all that piece."""
        before, inside, *_ = marked.split("|") if "|" in marked else ("", marked)
        start = self.texts[self.uri(name)].index(marked.replace("|", "")) + len(before)
        return lsp.Range(self.position(name, start), self.position(name, start + len(inside)))

    def at(self, name, marked):
        """The parameters for a cursor at the `|` in a piece of the text."""
        return {"text_document": self.document(name), "position": self.range(name, marked).start}

    async def ask(self, method, name=None, **fields):
        if name:
            fields["text_document"] = self.document(name)
        params = lsp.METHOD_TO_TYPES[method][2](**fields)
        return await self.client.protocol.send_request_async(method, params)

    def command(self, command, token=None, request_id=None, **argument):
        params = lsp.ExecuteCommandParams(command, [argument] if argument else None, token)
        return self.send(lsp.WORKSPACE_EXECUTE_COMMAND, params, request_id)

    def send(self, method, params, request_id=None):
        """At once, whether or not the answer is awaited."""
        answer = self.client.protocol.send_request(method, params, msg_id=request_id)
        return asyncio.wrap_future(answer)

    async def diagnostics(self, name):
        """Those of the text as it now stands."""
        uri = self.uri(name)
        await until(
            lambda: uri in self.published and self.published[uri].version == self.versions[uri]
        )
        return list(self.published[uri].diagnostics)

    def errors(self, name):
        """The codes of the errors that are showing."""
        shown = self.published.get(self.uri(name))
        return [each.code for each in shown.diagnostics if each.severity == 1] if shown else []

    def edited(self, name, edits):
        """For ASCII text."""
        text = self.texts.get(self.uri(name)) or (self.folder / name).read_text()
        starts = [0, *(match.end() for match in re.finditer(r"\r\n|\r|\n", text))]
        places = [
            (
                *(starts[end.line] + end.character for end in (each.range.start, each.range.end)),
                each,
            )
            for each in edits
        ]
        for start, end, edit in sorted(places, key=lambda place: place[:2])[::-1]:
            text = text[:start] + edit.new_text + text[end:]
        return text


@asynccontextmanager
async def started(folder, abilities=None, command=SERVER, **params):
    client = await ClientServerConfig(command).start()
    editor = Editor(client, folder)
    params.setdefault("workspace_folders", [lsp.WorkspaceFolder(folder.as_uri(), "project")])
    try:
        answer = await client.initialize_session(
            lsp.InitializeParams(abilities or capabilities(), **params)
        )
        editor.server = answer.capabilities
        yield editor
    finally:
        await client.shutdown_session()
        await client.stop()
