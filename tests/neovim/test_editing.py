"""The real server, through Neovim's own features."""

from typing import NamedTuple

import pytest

from tests.neovim.editor import until
from tests.support.cursor import tree


class Tour(NamedTuple):
    name: str
    right: str
    wrong: str
    hover: str
    hover_says: str
    use: str
    definition: str
    word: str


TOURS = [
    Tour("heath.josh", "+ gain", "+ ‸gian", "Plants.‸height", "number in m",
         '= "‸mature"', 'state "‸mature', "mature"),
    Tour("pond.ecomod", "newt.age", "newt.‸aeg", "newt.‸age", "int",
         "goto ‸adult", "egg, ‸adult", "adult"),
    Tour("dunes.tbsl", "Print(dune)", "Print(‸dnue)", "Print(‸dune)", "height",
         "‸Raise(dune)", "Func ‸Raise", "Raise"),
]  # fmt: skip

FLOATING_TEXT = """vim.iter(vim.api.nvim_list_wins()):map(function(window)
  if vim.api.nvim_win_get_config(window).relative ~= "" then
    return table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, "$"), " ")
  end
end):next()"""


def errors(editor):
    found = editor.lua("vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })")
    return [(one["code"], (one["lnum"] + 1, one["col"])) for one in found]


@pytest.mark.parametrize("tour", TOURS, ids=lambda tour: tour.name)
def test_diagnostics_hover_jump_and_rename(editor, tour):
    editor.open_with_server(tour.name)
    original = editor.text

    editor.change(tour.right, tour.wrong.replace("‸", ""))
    assert until(lambda: errors(editor)) == [("unknown-name", editor.place_of(tour.wrong))]
    editor.press("u")
    until(lambda: not errors(editor))

    editor.move_to(tour.hover)
    editor.press("K")
    assert tour.hover_says in editor.wait_for(FLOATING_TEXT)

    editor.move_to(tour.use)
    editor.lua("vim.lsp.buf.definition()")  # CTRL-] would give a busy machine only a second.
    until(lambda: editor.cursor != editor.place_of(tour.use))
    assert editor.cursor == editor.place_of(tour.definition)

    editor.lua("vim.lsp.buf.rename('Other')")
    until(lambda: editor.text != original)
    assert editor.text == original.replace(tour.word, "Other")


def test_a_rename_that_changes_the_draws_waits_for_an_answer(editor):
    text = tree("luck.step = sample uniform from 0 to 1", "plain.step = luck")
    editor.open_with_server("luck.josh", text)
    editor.nvim.exec_lua("""
        questions = {}
        vim.ui.select = function(actions, options, choose)
          table.insert(questions, options.prompt)
          answer = function(index) choose(actions[index]) end
        end
        local handler = vim.lsp.handlers["textDocument/rename"]
        vim.lsp.handlers["textDocument/rename"] = function(...)
          handler(...)
          vim.notify("answered")
        end
    """)
    for choice, outcome in ((2, text), (1, text.replace("luck", "fortune"))):
        editor.move_to("‸luck")
        editor.lua("vim.lsp.buf.rename('fortune')")
        assert "the same random numbers" in editor.wait_for("table.remove(questions)")
        assert editor.text == text
        editor.lua(f"answer({choice})")
        assert editor.notice() == "answered"
        assert editor.text == outcome


def test_a_fix_lands_in_place_after_wide_characters(editor):
    text = 'Init a (("é🌳", 1)); Init tree (("n", 1)); Print(tere);\n'
    editor.open_with_server("wide.tbsl", text)
    assert until(lambda: errors(editor)) == [("unknown-name", editor.place_of("‸tere"))]
    editor.move_to("‸tere")
    editor.nvim.exec_lua("vim.ui.select = function(actions, _, choose) choose(actions[1]) end")
    editor.press("gra")
    until(lambda: editor.text != text)
    assert editor.text == text.replace("tere", "tree")


def test_settings_files_are_checked(editor):
    editor.open_with_server("site.jshc", "rain = 2 mm\nheat =\n")
    assert [(code, line) for code, (line, _) in until(lambda: errors(editor))] == [("syntax", 2)]


def test_a_diagram_leads_to_the_source(editor):
    editor.open_with_server("pond.ecomod")
    transition_line, _ = editor.place_of("‸if age >= 2")
    editor.command("EcoDiagram")
    editor.wait_for("vim.bo.filetype == 'ecolsp-diagram'")
    editor.move_to("‸egg → ")
    assert "adult" in editor.nvim.current.line
    editor.press("<CR>")
    assert editor.nvim.current.buffer.name.endswith("pond.ecomod")
    assert editor.cursor[0] == transition_line


def test_a_new_model_runs_before_it_is_saved(editor):
    editor.command(r"EcoNew first\ try.josh")
    until(lambda: "start simulation" in editor.text)
    assert editor.run()["ok"]
    assert not (editor.folder / "first try.josh").exists()


def test_a_new_model_never_replaces_a_file(plain_editor):
    plain_editor.open("heath.josh")
    plain_editor.command("EcoNew heath.josh")
    assert plain_editor.notice() == "ecolsp: heath.josh exists already."
    plain_editor.command("EcoNew notes.txt")
    assert "must end in .josh" in plain_editor.notice()
