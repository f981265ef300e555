"""Finding the server, building the parsers, and what :checkhealth says of both."""

import shutil

import pytest

from tests.neovim.editor import PLUGIN, SCRIPTS
from tests.tree_sitter.grammars import GRAMMARS

HIGHLIGHTED = "vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()] ~= nil"


@pytest.fixture
def clone(home):
    """A copy of the plugin and the grammars, with no environment beside them."""
    shutil.copytree(PLUGIN, home / "a clone" / "neovim")
    shutil.copytree(GRAMMARS, home / "a clone" / "language" / "tree-sitter")
    return home / "a clone"


def health(editor):
    editor.command("checkhealth ecolsp")
    return editor.text


def test_a_linked_package_builds_its_parsers_and_keeps_them(start_editor, home, clone):
    packages = home / "data" / "nvim" / "site" / "pack" / "mine" / "start"
    packages.mkdir(parents=True)
    (packages / "ecolsp").symlink_to(clone / "neovim")

    first = start_editor(plugin=None)
    first.open("heath.josh")
    assert not first.lua(HIGHLIGHTED)
    first.command("EcoBuildParsers")
    assert first.notice() == "ecolsp: parsers built."
    assert first.lua(HIGHLIGHTED)

    with open(clone / "language/tree-sitter/tbsl/queries/highlights.scm", "a") as queries:
        queries.write("(a_node_of_a_later_grammar) @type\n")
    second = start_editor(plugin=None)
    for name, marked, capture in [
        ("heath.josh", "cover.‸end", "attribute"),
        ("pond.ecomod", "goto ‸adult", "label"),
        ("dunes.tbsl", "‸Relation", "keyword.function"),
    ]:
        second.open(name)
        line, column = second.place_of(marked)
        second.lua("vim.treesitter.get_parser():parse() and nil")
        found = second.lua("vim.treesitter.get_captures_at_pos(0, ...)", line - 1, column)
        assert found[-1]["capture"] == capture
        for query in ("folds", "indents", "locals"):
            assert second.lua("vim.treesitter.query.get(vim.bo.filetype, ...) ~= nil", query)

    report = health(second)
    assert "OK josh: built" in report
    assert "WARNING tbsl: built from an older grammar" in report


def test_a_failed_build_says_why_and_leaves_basic_highlighting(start_editor, clone):
    (clone / "language/tree-sitter/josh/src/parser.c").write_text("#error out of order\n")
    editor = start_editor(plugin=clone / "neovim")
    editor.command("EcoBuildParsers")
    assert "out of order" in editor.notice()
    editor.open("heath.josh")
    assert editor.lua("vim.b.current_syntax") == "josh"


def test_with_no_server_or_compiler_it_says_what_to_install(start_editor, home, clone):
    editor = start_editor(plugin=clone / "neovim", environment={"PATH": str(home)})
    planted = editor.folder / ".venv" / "bin" / "ecolsp"
    planted.parent.mkdir(parents=True)
    planted.symlink_to(f"{SCRIPTS}/ecolsp")

    editor.open("heath.josh")
    editor.open("dunes.tbsl")
    assert editor.notice() == "ecolsp: cannot find `ecolsp`. See :checkhealth ecolsp"
    editor.command("EcoBuildParsers")
    assert "no C compiler" in editor.notice()
    editor.command("EcoRun")
    assert "cannot find `ecolsp`" in editor.notice()
    assert f'pipx install "{clone}[all]"' in health(editor)


def test_the_server_can_be_named(start_editor, home, clone):
    configuration = f"vim.lsp.config('ecolsp', {{ cmd = {{ [[{SCRIPTS}/ecolsp]], 'serve' }} }})"
    editor = start_editor(configuration, clone / "neovim", {"PATH": str(home)})
    editor.open_with_server("heath.josh")
    report = health(editor)
    assert f"from {SCRIPTS}/ecolsp" in report
    assert f"running in {editor.folder}" in report
    assert "ERROR" not in report
