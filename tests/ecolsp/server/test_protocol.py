"""What the protocol asks of a server, and what an editor's plugin may ask of ours."""

import asyncio
import os
import re
from fnmatch import fnmatch

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from ecolsp.server.disk import identity
from tests.support.cursor import PATCH, SIMULATION, tree
from tests.support.editor import capabilities, server_with, shares_a_server, started, until

pytestmark = shares_a_server
needs_links = pytest.mark.skipif(os.name != "posix", reason="needs links")

LIBRARY = "start organism Tree\n  height.init = 1 m\nend organism\n"


async def test_the_watched_patterns_match_without_nested_braces(tmp_path):
    abilities, patterns = capabilities(), []
    async with started(tmp_path, abilities) as editor:
        [registration] = (await until(lambda: editor.registrations))[0].registrations
    for watcher in registration.register_options["watchers"]:
        before, choices, after = re.fullmatch(
            r"([^{}]*)\{([^{}]*)\}([^{}]*)", watcher["globPattern"]
        ).groups()
        patterns += (before + choice + after for choice in choices.split(","))
    for name in ("a.josh", "a.eco", "site.jshc", "rain.nc", "trees.csv", "ecolsp.toml"):
        assert any(fnmatch(f"project/{name}", pattern) for pattern in patterns), name


async def test_an_untitled_buffer_can_be_saved_under_its_own_name(editor):
    editor.open("untitled:Untitled-1", "Print(1);", "tbsl")
    await editor.diagnostics("untitled:Untitled-1")
    editor.save("Untitled-1.tbsl", "Print(1);")
    editor.open("Untitled-1.tbsl", "Print(1);")
    editor.close("untitled:Untitled-1")
    editor.replace("Untitled-1.tbsl", "1", "42")
    assert await editor.diagnostics("Untitled-1.tbsl") == []
    await editor.command("ecolsp.run", uri=editor.uri("Untitled-1.tbsl"))
    assert "42" in editor.output


async def test_a_client_without_literals_gets_commands_that_apply_the_edit(tmp_path):
    abilities = capabilities()
    abilities.text_document.code_action = None
    async with started(tmp_path, abilities) as editor:
        applied = []
        editor.client.protocol.fm.features[lsp.WORKSPACE_APPLY_EDIT] = lambda params: (
            applied.append(params.edit) or lsp.ApplyWorkspaceEditResult(True)
        )
        editor.open("a.tbsl", "List pond; Print(pnod);")
        asked = {"range": editor.range("a.tbsl", "pnod"), "context": lsp.CodeActionContext([])}
        found = await editor.ask(lsp.TEXT_DOCUMENT_CODE_ACTION, "a.tbsl", **asked)
        assert editor.server.code_action_provider is True
        assert {type(each) for each in found} == {lsp.Command}
        await editor.command(found[0].command, **found[0].arguments[0])
        [change] = (await until(lambda: applied))[0].document_changes
        assert editor.edited("a.tbsl", change.edits) == "List pond; Print(pond);"


async def test_a_search_for_symbols_gives_way_and_can_be_cancelled(tmp_path):
    log = tmp_path / "indexed"
    patch = (
        "import time\nfrom ecolang.ide.outline import SymbolIndex\n"
        f"def indexed(self, path):\n    print(path, file=open({str(log)!r}, 'a'), flush=True)\n"
        "    time.sleep(0.1)\n    return '', []\nSymbolIndex._indexed = indexed"
    )
    async with started(tmp_path, command=server_with(patch)) as editor:
        for number in range(500):
            editor.save(f"{number}.tbsl", "")
        editor.open("a.tbsl", "List a; Print(a);")
        search = editor.send(lsp.WORKSPACE_SYMBOL, lsp.WorkspaceSymbolParams(""), "search")
        await until(log.exists)
        assert await editor.ask(lsp.TEXT_DOCUMENT_HOVER, **editor.at("a.tbsl", "(|a"))
        editor.client.cancel_request(lsp.CancelParams("search"))
        [cancelled] = await asyncio.gather(search, return_exceptions=True)
        assert cancelled.code == lsp.LSPErrorCodes.RequestCancelled
        assert await editor.ask(lsp.TEXT_DOCUMENT_HOVER, **editor.at("a.tbsl", "(|a"))
        assert len(log.read_text().splitlines()) < 500


@needs_links
@pytest.mark.parametrize(
    ("link", "target", "imported"),
    [("shared", "lib", "shared/tree.josh"), ("oak.josh", "lib/tree.josh", "oak.josh")],
)
async def test_a_file_is_the_same_file_through_a_link(editor, link, target, imported):
    editor.save("lib/tree.josh", LIBRARY)
    os.symlink(target, editor.folder / link)
    os.symlink(".", editor.folder / "loop")
    editor.save("linked.josh", f'import "{imported}"' + PATCH + SIMULATION)
    editor.open("lib/tree.josh", LIBRARY)
    editor.replace("lib/tree.josh", "1 m", "here.rain")
    assert [each.code for each in await editor.diagnostics("lib/tree.josh")] == ["unknown-name"]
    assert editor.uri(imported) not in editor.published

    editor.save("direct.josh", 'import "lib/tree.josh"' + PATCH + SIMULATION)
    at = editor.at("lib/tree.josh", "|Tree")
    renamed = await editor.ask(lsp.TEXT_DOCUMENT_RENAME, new_name="Oak", **at)
    edited = [(each.text_document.uri, len(each.edits)) for each in renamed.document_changes]
    assert edited == [
        (editor.uri(name), 1) for name in ("direct.josh", "lib/tree.josh", "linked.josh")
    ]


async def test_letter_case_matters_only_where_the_disk_says_so(tmp_path, monkeypatch):
    upper, lower = str(tmp_path / "Oak.josh"), str(tmp_path / "oak.josh")
    monkeypatch.setattr(os.path, "samefile", lambda one, other: one == other)
    assert identity(upper) != identity(lower)
    monkeypatch.setattr(os.path, "samefile", lambda one, other: one.lower() == other.lower())
    assert identity(upper) == identity(lower)


async def test_a_closed_draft_puts_no_errors_on_a_library_but_is_renamed(editor):
    editor.save("ecolsp.toml", 'exclude = ["drafts/"]')
    editor.save("drafts/a.josh", 'import "../tree.josh"' + PATCH + SIMULATION)
    editor.save("tree.josh", LIBRARY)
    editor.open("tree.josh", LIBRARY.replace("1 m", "here.rain"))
    assert [each for each in await editor.diagnostics("tree.josh") if each.severity == 1] == []
    at = editor.at("tree.josh", "|Tree")
    renamed = await editor.ask(lsp.TEXT_DOCUMENT_RENAME, new_name="Oak", **at)
    assert len(renamed.document_changes) == 2


async def test_each_kind_of_inlay_hint_can_be_turned_off(tmp_path):
    options = {"inlayHints": {"units": False}}
    async with started(tmp_path, initialization_options=options) as editor:
        editor.open("a.josh", tree("a.init = 1 m", "b.init = a * a", "c.init = a + 1 km"))
        everything = lsp.Range(lsp.Position(0, 0), lsp.Position(99, 0))

        async def tooltips():
            found = await editor.ask(lsp.TEXT_DOCUMENT_INLAY_HINT, "a.josh", range=everything)
            return {each.tooltip.split()[0] for each in found}

        assert await tooltips() == {"converted"}
        settings = {"ecolsp": {"inlayHints": {"units": True, "conversions": False}}}
        editor.client.workspace_did_change_configuration(lsp.DidChangeConfigurationParams(settings))
        assert await tooltips() == {"number"}


async def test_help_for_missing_data_names_no_flag(editor):
    editor.open("a.josh", tree("a.init = config site.rate"))
    [found] = [each for each in await editor.diagnostics("a.josh") if each.code == "missing-file"]
    assert 'add `data = ["site=PATH"]` to ecolsp.toml' in found.message


async def test_a_plugin_shows_rules_and_picks_files(tmp_path):
    options = {"ruleLink": "editor://rule/{code}", "filePicker": True}
    abilities = capabilities()
    abilities.text_document.code_action = None  # pygls cannot read a literal that has a command.
    async with started(tmp_path / "project", abilities, initialization_options=options) as editor:
        editor.save("../far away/dry.jshc", "rate = 2")
        editor.save("a.josh", "")
        editor.open("a.josh", tree("a.init = config site.rate + external rain"))
        found = [each for each in await editor.diagnostics("a.josh") if each.code == "missing-file"]
        assert [each.code_description.href for each in found] == ["editor://rule/missing-file"] * 2
        assert all("choose the file" in each.message for each in found)
        asked = {"range": found[0].range, "context": lsp.CodeActionContext([])}
        command = (await editor.ask(lsp.TEXT_DOCUMENT_CODE_ACTION, "a.josh", **asked))[0]
        assert command.command == "ecolsp.chooseData"
        with pytest.raises(JsonRpcException, match="on this computer"):
            await editor.command(
                "ecolsp.useData", file=editor.uri("no.jshc"), **command.arguments[0]
            )
        file = (tmp_path / "far away/dry.jshc").as_uri()
        await editor.command("ecolsp.useData", file=file, **command.arguments[0])
        assert (
            editor.folder / "ecolsp.toml"
        ).read_text() == 'data = ["site=../far away/dry.jshc"]\n'
        await until(lambda: found[0] not in editor.published[editor.uri("a.josh")].diagnostics)
