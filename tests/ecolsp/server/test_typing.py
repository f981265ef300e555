"""Types the examples character by character, with slips, asking for every feature on the way.

Set ECOLSP_TYPING_SEED to try other slips and places.
"""

import json
import os
import random
from contextlib import suppress

import pytest
from lsprotocol import converters
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from ecolang.core.disk import DiskReader
from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.languages import language_of
from ecolsp.server import commands
from ecolsp.server.client import Client
from ecolsp.server.features import AMBIENT, ASKED
from ecolsp.server.features.changes import rename
from ecolsp.server.session import Session
from tests.support.analysis import REPOSITORY

SEED = os.environ.get("ECOLSP_TYPING_SEED", "1")
EXAMPLES = sorted(path for path in (REPOSITORY / "examples").rglob("*.*") if language_of(path.name))
SHORTEST = {
    path.suffix: path
    for path in sorted(EXAMPLES, key=lambda path: -path.stat().st_size)
    if path.parent.name in ("examples", "ecomod", "tbsl")
}
SLIPS = [*'🌳é"“(){}[].,;:=#\n\r\t\u2028\u00a0', "👩‍🔬", "\r\n", "->", "/*", "start ", "end ", "1e"]
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
CONVERTER = converters.get_converter()


class Typist:
    def __init__(self, path, text, seed):
        self.random = random.Random(f"{SEED} {path.name} {seed}")
        self.path, self.uri, self.text = str(path), path.as_uri(), text
        self.encoding = self.random.choice(list(CODECS))
        client = Client(self.encoding, markdown=True, nested_symbols=True, label_offsets=True)
        self.session = Session(client, [str(path.parent)], DiskReader(), warn=pytest.fail)
        self.session.open(lsp.TextDocumentItem(self.uri, "", 0, text))

    def type(self, offset, text, pauses):
        """At each of the pauses, every feature is asked, before a slip and after it."""
        pausing = self.random.sample(range(offset, offset + len(text)), min(pauses, len(text)))
        for place, character in enumerate(text, offset):
            self.splice(place, place, character)
            if self.random.random() < 0.25:  # The server, too, checks a burst of keys at once.
                self.session.workspace.analysis(self.path)
            if place in pausing:
                self.examine(place + 1)
                self.slip()

    def slip(self):
        start = self.boundary(self.random.randrange(len(self.text)))
        end = self.boundary(min(len(self.text), start + self.random.choice([0, 0, 1, 5, 40])))
        before, new = self.text, self.random.choice(["", *SLIPS])
        self.splice(start, end, new)
        self.examine(self.boundary(start + len(new)))
        self.change(lsp.TextDocumentContentChangeWholeDocument(before), before)

    def boundary(self, offset):
        """No editor puts its cursor inside a CRLF."""
        return offset - (offset > 0 and self.text.startswith("\r\n", offset - 1))

    def position(self, offset):
        lines = self.text[:offset].replace("\r\n", "\n").replace("\r", "\n").split("\n")
        codec, unit = CODECS[self.encoding]
        return lsp.Position(len(lines) - 1, len(lines[-1].encode(codec)) // unit)

    def splice(self, start, end, new):
        place = lsp.Range(self.position(start), self.position(end))
        change = lsp.TextDocumentContentChangePartial(place, new)
        self.change(change, self.text[:start] + new + self.text[end:])

    def change(self, change, text):
        self.text = text
        document = lsp.VersionedTextDocumentIdentifier(1, self.uri)
        self.session.change(lsp.DidChangeTextDocumentParams(document, [change]))
        assert self.session.view(self.uri).source.text == text

    def examine(self, cursor):
        for offset in (cursor, self.boundary(self.random.randrange(len(self.text) + 1))):
            self.ask_everything(offset)
        for kept in self.session.workspace.contexts(self.path):
            reader = DiskReader({self.path: self.text}, os.path.dirname(self.path))
            fresh = language_of(kept.root).analyze(kept.root, reader, Options(), Memo())
            assert summary(kept) == summary(fresh), self.text

    def ask_everything(self, offset):
        position = self.position(offset)
        end = self.position(self.boundary(min(len(self.text), offset + self.random.randrange(20))))
        known = {
            "text_document": lsp.TextDocumentIdentifier(self.uri),
            "position": position,
            "positions": [position],
            "range": lsp.Range(position, end),
            "new_name": self.random.choice(["fresh", "age", "🌳", "a.b"]),
            "options": lsp.FormattingOptions(2, insert_spaces=True),
            "query": "e",
            "item": lsp.CallHierarchyItem(
                "item", lsp.SymbolKind.Function, self.uri, *[lsp.Range(position, end)] * 2
            ),
        }
        contexts = {
            lsp.TEXT_DOCUMENT_REFERENCES: {"context": lsp.ReferenceContext(True)},
            lsp.TEXT_DOCUMENT_CODE_ACTION: {"context": lsp.CodeActionContext([])},
        }
        for method, handler in {**ASKED, **AMBIENT, lsp.TEXT_DOCUMENT_RENAME: rename}.items():
            kind = lsp.METHOD_TO_TYPES[method][2]
            fields = {name: known[name] for name in kind.__annotations__ if name in known}
            with suppress(JsonRpcException):  # A refused rename.
                result = handler(self.session, kind(**fields, **contexts.get(method, {})))
                self.check_ranges(json.loads(json.dumps(result, default=CONVERTER.unstructure)))
        for query in (commands.entries, commands.diagrams):
            query(self.session, commands.Argument("", [{"uri": self.uri}]))

    def check_ranges(self, value):
        """None runs backwards, and each lies in the one that is said to hold it."""
        if isinstance(value, dict):
            if value.keys() == {"start", "end"}:
                assert ends(value) == sorted(ends(value))
            for inner, outer in (
                (value.get("selectionRange"), value.get("range")),
                (value.get("range"), value.get("parent", {}).get("range")),
            ):
                if inner and outer:
                    places = [ends(outer)[0], *ends(inner), ends(outer)[1]]
                    assert places == sorted(places)
            value = list(value.values())
        for each in value if isinstance(value, list) else ():
            self.check_ranges(each)


def ends(place):
    return [(place[end]["line"], place[end]["character"]) for end in ("start", "end")]


def summary(analysis):
    facts = analysis.facts
    lists = (facts.references, facts.notes, facts.hints, facts.links, facts.entries, facts.diagrams)
    return list(analysis.diagnostics), facts.symbols, *map(set, (*lists, facts.nodes, facts.blocks))


def test_there_are_examples_of_every_kind():
    assert {path.suffix for path in EXAMPLES} == {".josh", ".jshc", ".ecomod", ".tbsl"}
    assert SHORTEST.keys() == {".josh", ".ecomod", ".tbsl"}


@pytest.mark.parametrize("path", SHORTEST.values(), ids=lambda path: path.name)
def test_typing_a_whole_file(path):
    typist = Typist(path, "", "whole")
    typist.type(0, path.read_text(encoding="utf-8"), pauses=8)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_typing_in_the_middle(path):
    text = path.read_text(encoding="utf-8")
    start = random.Random(f"{SEED} {path.name}").randrange(len(text))
    typist = Typist(path, text[:start] + text[start + 150 :], "middle")
    typist.type(start, text[start : start + 150], pauses=2)
    assert typist.text == text
