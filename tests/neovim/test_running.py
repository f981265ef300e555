""":EcoRun and :EcoStop, against the real server."""

from tests.neovim.editor import until

ENDLESS = 'Init a (("n", 1));\nPrint("begun");\nWhile (a->n > 0) Attribute(a, ("n", a->n + 1));\n'

SECOND_SIMULATION = """start simulation Brief
  grid.size = 10 m
  steps.low = 0 count
  steps.high = 1 count
end simulation

start patch"""


def test_josh_gives_progress_and_sparklines(editor):
    editor.open("heath.josh")
    editor.nvim.exec_lua("""
        titles = {}
        vim.api.nvim_create_autocmd("LspProgress", { callback = function()
          vim.schedule(function() table.insert(titles, require("ecolsp").status()) end)
        end })
    """)
    answer = editor.run("EcoRun Main seed=7 replicates=2")
    assert (answer["ok"], answer["seed"], answer["replicates"]) == (True, 7, 2)
    # Each plant gains a metre in each of eight steps.
    assert "height  ▁▂▃▄▅▆▇█  1 → 8 m" in editor.panel()
    assert any(title.startswith("Running heath.josh") for title in editor.lua("titles"))
    assert editor.lua("require('ecolsp').status()") == ""
    assert editor.nvim.current.buffer.name.endswith("heath.josh")
    assert len(editor.nvim.windows) == 2


def test_what_a_program_prints_replaces_the_last_output(editor):
    editor.open("pond.ecomod")
    assert editor.run()["ok"]
    assert editor.panel()[:2] == ["hatched {", "age 3"]

    editor.open("dunes.tbsl")
    editor.change("Turns 3", "Turns 5")
    assert editor.run()["ok"]
    assert editor.panel()[:2] == ["calm", "dune: height = 6"]
    assert len(editor.nvim.windows) == 2


def test_faults_fill_the_quickfix_list_until_they_are_mended(editor):
    editor.open("zero.tbsl", 'Init a (("n", 0));\nPrint("é"); Print(1 / a->n);\n')
    assert not editor.run()["ok"]
    (fault,) = editor.nvim.funcs.getqflist()
    assert (fault["lnum"], fault["type"]) == (2, "E")
    assert "zero" in fault["text"]
    editor.command("cfirst")
    assert editor.place_of("‸1 / a") <= editor.cursor <= editor.place_of("/ ‸a->n")

    editor.change('"n", 0', '"n", 4')
    assert editor.run()["ok"]
    assert editor.nvim.funcs.getqflist() == []
    assert len(editor.nvim.windows) == 2


def test_a_failed_assertion_leads_into_the_imported_file(editor):
    editor.open("heath.josh")
    editor.change("  height.init", "  assert.short.step = height < 3 m\n  height.init")
    editor.command("write")
    line, _ = editor.place_of("‸assert.short")
    editor.open("main.josh", 'import "heath.josh"\n')
    assert not editor.run()["ok"]
    editor.command("cfirst")
    assert editor.nvim.current.buffer.name.endswith("heath.josh")
    assert editor.cursor[0] == line
    assert "[assertion-failed]" in editor.nvim.funcs.getqflist()[0]["text"]


def test_a_good_run_leaves_another_quickfix_list_alone(editor):
    editor.open("dunes.tbsl")
    editor.command("vimgrep /Raise/ %")
    assert editor.run()["ok"]
    assert len(editor.nvim.funcs.getqflist()) == 2


def test_several_simulations_are_completed_and_offered(editor):
    editor.open_with_server("heath.josh")
    editor.change("start patch", SECOND_SIMULATION)
    editor.nvim.exec_lua("vim.ui.select = function(names, _, choose) choose(names[2]) end")
    assert editor.run()["simulation"] == "Brief"
    assert until(lambda: editor.nvim.funcs.getcompletion("EcoRun B", "cmdline")) == ["Brief"]


def test_the_code_lens_shows_its_results(editor):
    editor.open_with_server("heath.josh")
    editor.lua("vim.lsp.codelens.refresh()")
    editor.wait_for("#vim.lsp.codelens.get(0) > 0")
    editor.move_to("‸start simulation")
    editor.nvim.exec_lua("vim.ui.select = function(lenses, _, choose) choose(lenses[1]) end")
    assert editor.run("lua vim.lsp.codelens.run()")["ok"]
    assert any("▁▂▃▄▅▆▇█" in line for line in editor.panel())


def begin_endless_run(editor):
    editor.open("endless.tbsl", ENDLESS)
    editor.command("EcoRun")
    until(lambda: "begun" in editor.panel())


def test_stopping(editor):
    begin_endless_run(editor)
    editor.command("EcoRun")
    assert "still running" in editor.notice()
    assert editor.run("EcoStop")["cancelled"]
    editor.command("EcoStop")
    assert editor.notice() == "ecolsp: nothing is running."


def test_the_output_may_be_deleted_during_a_run(editor):
    begin_endless_run(editor)
    editor.command("bwipeout ecolsp://run")
    answer = editor.run("EcoStop")
    assert editor.notice() == "ecolsp: " + answer["message"]
    editor.open("dunes.tbsl")
    editor.run()
    assert "calm" in editor.panel()


def test_a_lost_server_ends_the_run_and_the_next_run_starts_another(editor):
    begin_endless_run(editor)
    assert not editor.run("lua vim.lsp.stop_client(vim.lsp.get_clients())")["ok"]
    editor.change("a->n > 0", "a->n < 3")
    assert editor.run()["ok"]


def test_wrong_calls_are_explained(plain_editor):
    for line, explanation in [
        ("EcoRun", "not a Josh, EcoMod or TBSL file"),
        ("set filetype=josh | EcoRun", "give this buffer a name"),
        ("EcoRun seed=many", "seed needs a whole number from 0, not `many`"),
        ("EcoRun replicates=0", "replicates needs a whole number from 1"),
        ("EcoRun --seed 3", "`--seed` does not fit"),
    ]:
        plain_editor.command(line)
        assert explanation in plain_editor.notice()


def test_why_explains_the_latest_run_and_leads_to_the_source(editor):
    editor.open("heath.josh")
    editor.run("EcoRun Main seed=7")
    editor.command("EcoWhy export.height step=2 cell=0,0")
    until(lambda: any("export.height = 3 m" in line for line in editor.panel("why")))
    editor.press("gg<CR>")
    assert "export.height" in editor.nvim.current.line


def test_the_adapter_is_registered_if_nvim_dap_is_there(editor):
    editor.nvim.exec_lua("package.loaded.dap = { adapters = {}, configurations = {} }")
    editor.open("heath.josh")
    assert editor.lua("require('dap').adapters.ecolsp.args") == ["debug"]
    assert editor.lua("require('dap').configurations.josh[1].type") == "ecolsp"
