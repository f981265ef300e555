"""The columns of a table, as an editor sees them."""

import pytest
from lsprotocol import types as lsp

from tests.support.cursor import tree
from tests.support.editor import shares_a_server, until

pytestmark = shares_a_server

STANZA = 'start external Weather\n  source.location = "weather.csv"\nend external\n'
MODEL = tree("wet.step = 1 mm + external Weather.rain") + STANZA
TABLE = "# Station \u00c9tang\r\nyear,Frost days,rain (mm)\r\n0,3,400\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
async def test_a_column_is_defined_at_its_heading(editor, encoding):
    (editor.folder / "weather.csv").write_bytes(TABLE.encode(encoding))
    editor.open("a.josh", MODEL)
    [place] = await editor.ask(lsp.TEXT_DOCUMENT_DEFINITION, **editor.at("a.josh", "Weather.|rain"))
    assert place.uri == editor.uri("weather.csv")
    assert place.range == lsp.Range(lsp.Position(1, 16), lsp.Position(1, 25))


async def test_columns_are_offered_and_described(editor):
    editor.save("weather.csv", TABLE)
    editor.open("a.josh", MODEL)
    at = editor.at("a.josh", "Weather.|rain")
    offered = await editor.ask(lsp.TEXT_DOCUMENT_COMPLETION, **at)
    assert {"rain", "frostDays"} <= {item.label for item in offered.items}
    assert "data in mm" in (await editor.ask(lsp.TEXT_DOCUMENT_HOVER, **at)).contents.value


async def test_the_model_is_checked_again_when_its_table_changes(editor):
    editor.save("weather.csv", TABLE)
    editor.open("a.josh", MODEL)
    await editor.diagnostics("a.josh")
    assert editor.errors("a.josh") == []
    editor.save("weather.csv", TABLE.replace("(mm)", "(kg)"))
    change = lsp.FileEvent(editor.uri("weather.csv"), lsp.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([change]))
    await until(lambda: editor.errors("a.josh") == ["unit-mismatch"])
