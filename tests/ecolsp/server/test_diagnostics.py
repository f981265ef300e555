import struct

from lsprotocol import types as lsp

from tests.support.cursor import PATCH, SIMULATION, hare, tree
from tests.support.editor import capabilities, shares_a_server, started, until

pytestmark = shares_a_server

MODEL = 'import "lib/tree.josh"' + PATCH + SIMULATION
LIBRARY = "start organism Tree\n  height.init = 1 m\nend organism\n"


async def test_a_diagnostic_has_related_places_and_tags(editor):
    editor.open("a.ecomod", hare("int n = 0; int n = 1; return; print(n);"))
    found = {each.code: each for each in await editor.diagnostics("a.ecomod")}
    [related] = found["duplicate-definition"].related_information
    assert related.location.range == editor.range("a.ecomod", "int |n| = 0")
    assert list(found["unreachable-code"].tags) == [lsp.DiagnosticTag.Unnecessary]
    assert found["duplicate-definition"].code_description is None
    editor.close("a.ecomod")
    await until(lambda: not editor.published[editor.uri("a.ecomod")].diagnostics)


async def test_an_importer_follows_its_import_saved_or_not(editor):
    editor.open("main.josh", MODEL)
    await until(lambda: "missing-file" in editor.errors("main.josh"))
    editor.save("lib/tree.josh", LIBRARY)
    await until(lambda: not editor.errors("main.josh"))
    editor.open("lib/tree.josh", LIBRARY)
    editor.replace("lib/tree.josh", "Tree", "Shrub")
    await until(lambda: editor.errors("main.josh") == ["unknown-name"])
    editor.close("lib/tree.josh")
    await until(lambda: not editor.errors("main.josh"))
    assert lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH in editor.requests


async def test_errors_show_in_closed_imports_and_importers(editor):
    editor.save("main.josh", MODEL)
    editor.open("lib/tree.josh", LIBRARY.replace("Tree", "Shrub"))
    await until(lambda: editor.errors("main.josh") == ["unknown-name"])
    editor.close("lib/tree.josh")
    await until(lambda: not editor.errors("main.josh"))
    editor.save("lib/tree.josh", LIBRARY.replace("1 m", "here.nothing"))
    editor.open("main.josh", MODEL)
    await until(lambda: editor.errors("lib/tree.josh") == ["unknown-name"])


async def test_a_model_follows_its_settings_and_its_data(editor):
    def layer(unit):
        header = struct.pack(">i6qi", 1, 0, 2, 0, 1, 0, 3, len(unit)) + unit
        (editor.folder / "rain.jshd").write_bytes(header + bytes(8 * 3 * 2 * 4))
        change = lsp.FileEvent(editor.uri("rain.jshd"), lsp.FileChangeType.Changed)
        editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([change]))

    editor.save("site.jshc", "gain = 1 m")
    layer(b"m")
    editor.open("a.josh", tree("a.step = 1 m + config site.gain", "b.step = 1 m + external rain"))
    await editor.diagnostics("a.josh")
    assert editor.errors("a.josh") == []
    editor.open("site.jshc", "gain = 1 year")
    await until(lambda: editor.errors("a.josh") == ["unit-mismatch"])
    layer(b"year")
    await until(lambda: editor.errors("a.josh") == ["unit-mismatch"] * 2)
    assert lsp.CLIENT_REGISTER_CAPABILITY in editor.requests


async def test_the_projects_settings_and_silencing_comments_hold(editor):
    def codes():
        return [each.code for each in editor.published[editor.uri("a.tbsl")].diagnostics]

    editor.open("a.tbsl", "Print(a);\nPrint(b); /* ecolsp: ignore[unknown-name] */")
    await editor.diagnostics("a.tbsl")
    assert codes() == ["unknown-name"]
    editor.save("ecolsp.toml", 'ignore = ["unknown-name"]')
    await until(lambda: codes() == [])
    editor.save("ecolsp.toml", 'ignor = ["unknown-name"]')
    await until(lambda: codes() == ["unknown-name"])
    await until(
        lambda: any("did you mean `ignore`" in each.message for each in editor.client.messages)
    )


async def test_only_the_last_of_a_burst_of_edits_matters(editor):
    editor.open("a.tbsl", "")
    for offset, character in enumerate('Init a (("x", 1));\nPrint(a->y);'):
        editor.splice("a.tbsl", offset, offset, character)
    [found] = [each for each in await editor.diagnostics("a.tbsl") if each.severity == 1]
    assert found.range == editor.range("a.tbsl", "y")


async def test_a_client_that_pulls_is_told_when_to_pull_again(tmp_path):
    abilities = capabilities()
    abilities.text_document.diagnostic = lsp.DiagnosticClientCapabilities()
    abilities.workspace.diagnostics = lsp.DiagnosticWorkspaceClientCapabilities(
        refresh_support=True
    )

    async def pulled():
        report = await editor.ask(lsp.TEXT_DOCUMENT_DIAGNOSTIC, "main.josh")
        return [each.code for each in report.items if each.severity == 1]

    async with started(tmp_path, abilities) as editor:
        assert editor.server.diagnostic_provider.inter_file_dependencies
        editor.save("lib/tree.josh", LIBRARY)
        editor.open("main.josh", MODEL)
        assert await pulled() == []
        editor.open("lib/tree.josh", "")
        await until(lambda: editor.client.diagnostic_refresh_count)
        assert await pulled() == ["unknown-name"]
        assert editor.published == {}


async def test_a_client_that_cannot_be_told_gets_them_pushed(tmp_path):
    async with started(tmp_path, capabilities("neovim")) as editor:
        assert editor.server.diagnostic_provider is None
        editor.open("a.tbsl", "Print(a);")
        assert [each.code for each in await editor.diagnostics("a.tbsl")] == ["unknown-name"]
