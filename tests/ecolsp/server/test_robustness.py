import asyncio

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from ecolang.core import limits
from tests.support.cursor import PATCH, SIMULATION
from tests.support.editor import capabilities, server_with, shares_a_server, started, until

pytestmark = shares_a_server


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\r"), ("utf-16", "\r\n"), ("utf-32", "\n")]
)
async def test_places_are_right_in_every_encoding_and_line_end(tmp_path, encoding, newline):
    text = '\ufeff/* 🌳\u2028\f é */ Init a (("x", 1));\n/* 🦌🦌 */ Print(a->x);'
    async with started(tmp_path, capabilities(encoding=encoding)) as editor:
        assert editor.server.position_encoding == encoding
        editor.open("a.tbsl", text.replace("\n", newline))
        editor.replace("a.tbsl", "é", "é🌲")
        editor.replace("a.tbsl", "a->x", 'a->x); Print("🌿"); Print(a->yew')
        [found] = [each for each in await editor.diagnostics("a.tbsl") if each.severity == 1]
        assert found.range == editor.range("a.tbsl", "yew")
        [place] = await editor.ask(lsp.TEXT_DOCUMENT_DEFINITION, **editor.at("a.tbsl", "a->|x"))
        assert place.range == editor.range("a.tbsl", '"|x|"')


async def test_a_bare_client_with_no_workspace(tmp_path):
    async with started(tmp_path, lsp.ClientCapabilities(), workspace_folders=None) as editor:
        editor.save("main.josh", 'import "lib/tree.josh"' + PATCH + SIMULATION)
        editor.open("lib/tree.josh", "start organism Tree\nend organism\n")
        at = editor.at("lib/tree.josh", "|Tree")
        renamed = await editor.ask(lsp.TEXT_DOCUMENT_RENAME, new_name="Oak", **at)
        assert set(renamed.changes) == {editor.uri("main.josh"), editor.uri("lib/tree.josh")}
        hover = await editor.ask(lsp.TEXT_DOCUMENT_HOVER, **at)
        assert hover.contents.kind == lsp.MarkupKind.PlainText
        [symbol] = await editor.ask(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, "lib/tree.josh")
        assert symbol.location.uri == editor.uri("lib/tree.josh")
        end = lsp.Position(2, 0)
        found = await editor.ask(lsp.TEXT_DOCUMENT_COMPLETION, "lib/tree.josh", position=end)
        texts = {each.label: each.text_edit.new_text for each in found.items}
        assert texts["start unit"] == "start unit year\n\talias years\nend unit"
        assert "\theight.step = prior.height + 1 m\n" in texts["start organism"]


async def test_folders_come_and_go(editor, tmp_path):
    other = tmp_path / "other"
    other.mkdir()
    (other / "pond.TBSL").write_text("List herons;")
    for added, removed, expected in (([other], [], ["herons"]), ([], [other], [])):
        editor.change_folders(added, removed)
        found = await editor.ask(lsp.WORKSPACE_SYMBOL, query="heron")
        assert [each.name for each in found] == expected


async def test_buffers_with_odd_names(editor):
    editor.save("tree.josh", "start organism Tree\nend organism")
    editor.open("untitled:Untitled-1", 'import "tree.josh"' + PATCH + SIMULATION, "josh")
    editor.open("git:/tree.josh?old", "start organism Shrub\nend organism", "josh")
    [place] = await editor.ask(
        lsp.TEXT_DOCUMENT_DEFINITION, **editor.at("untitled:Untitled-1", "of |Tree")
    )
    assert place.uri == editor.uri("tree.josh")
    for uri in ("untitled:Untitled-2", "file:///c%3A/Users/Zo%C3%AB/pond.tbsl", "notes.txt"):
        editor.open(uri, "Print(a);", "tbsl")
        assert [each.code for each in await editor.diagnostics(uri)] == ["unknown-name"]
    editor.open("big.tbsl", " " * (limits.SOURCE_BYTES + 1))
    assert [each.code for each in await editor.diagnostics("big.tbsl")] == ["too-large"]


async def test_files_that_it_knows_nothing_of_have_nothing_to_offer(editor):
    editor.open("notes.md", "# Notes", "markdown")
    for name in ("notes.md", "absent.josh", "untitled:never-opened"):
        position = lsp.Position(3, 3)
        assert await editor.ask(lsp.TEXT_DOCUMENT_HOVER, name, position=position) is None
        assert await editor.ask(lsp.TEXT_DOCUMENT_CODE_LENS, name) is None
        assert await editor.command("ecolsp.entries", uri=editor.uri(name)) == []


@pytest.mark.parametrize(
    ("command", "argument", "reason"),
    [
        ("ecolsp.dance", {}, "no command"),
        ("ecolsp.run", {}, "`uri` must be given"),
        ("ecolsp.run", {"uri": "untitled:a", "seed": "one"}, "`seed` must be a whole number"),
        ("ecolsp.run", {"uri": "untitled:a", "replicates": 0}, "`replicates` must be at least 1"),
        ("ecolsp.template", {"language": "cobol"}, "no starter model"),
    ],
)
async def test_a_wrong_command_is_told_why(editor, command, argument, reason):
    editor.open("untitled:a", "Print(1);", "tbsl")
    with pytest.raises(JsonRpcException, match=reason):
        await editor.command(command, **argument)


async def test_a_fault_in_one_feature_is_answered_and_the_rest_go_on(tmp_path, capfd):
    patch = "import ecolang.ide.hover as h\nh.hover = lambda *_: print('stray') or 1 / 0"
    async with started(tmp_path, command=server_with(patch)) as editor:
        editor.open("a.tbsl", "List a; Print(a);")
        at = editor.at("a.tbsl", "(|a")
        with pytest.raises(JsonRpcException, match="ZeroDivisionError"):
            await editor.ask(lsp.TEXT_DOCUMENT_HOVER, **at)
        assert await editor.ask(lsp.TEXT_DOCUMENT_DEFINITION, **at)
        await until(lambda: "textDocument/hover failed" in capfd.readouterr().err)


async def test_a_waiting_request_can_be_cancelled_and_is_else_answered_for_its_own_text(tmp_path):
    gate = tmp_path / "gate"
    patch = (
        "import os, time, ecolang.ide.hover as h\n"
        f"def hover(*_):\n    while not os.path.exists({str(gate)!r}): time.sleep(0.01)\n"
        "h.hover = hover"
    )
    async with started(tmp_path, command=server_with(patch)) as editor:
        editor.open("a.tbsl", "List a; Print(a);")
        at, send = editor.at("a.tbsl", "(|a"), editor.send
        busy = send(lsp.TEXT_DOCUMENT_HOVER, lsp.HoverParams(**at))
        stale = send(lsp.TEXT_DOCUMENT_CODE_LENS, lsp.CodeLensParams(editor.document("a.tbsl")))
        asked = send(lsp.TEXT_DOCUMENT_DEFINITION, lsp.DefinitionParams(**at))
        place = editor.range("a.tbsl", "List |a|")
        editor.splice("a.tbsl", 0, 0, "\n")
        unwanted = send(lsp.TEXT_DOCUMENT_DEFINITION, lsp.DefinitionParams(**at), "unwanted")
        editor.client.cancel_request(lsp.CancelParams("unwanted"))
        [cancelled] = await asyncio.gather(unwanted, return_exceptions=True)
        gate.touch()
        _, [lens], [found] = await asyncio.gather(busy, stale, asked, return_exceptions=True)
        assert cancelled.code == lsp.LSPErrorCodes.RequestCancelled
        assert lens.range.start.line == 0
        assert found.range == place
