"""What works with neither the server nor tree-sitter."""

import re

import pytest

from tests.neovim.editor import PLUGIN, SAMPLES

NAMES = sorted(path.name for path in SAMPLES.iterdir())


def test_file_types_and_comments(plain_editor):
    for name, filetype, commented in [
        ("a.josh", "josh", "# x"),
        ("B.JOSH", "josh", "# x"),
        ("a.jshc", "jshc", "# x"),
        ("a.ecomod", "ecomod", "// x"),
        ("a.eco", "ecomod", "// x"),
        ("b.Tbsl", "tbsl", "/* x */"),
    ]:
        plain_editor.open(name, "x\n")
        plain_editor.press("gcc")
        assert plain_editor.lua("vim.bo.filetype") == filetype
        assert plain_editor.text == commented + "\n"


def test_changing_the_file_type_undoes_our_settings(plain_editor):
    plain_editor.open("heath.josh")
    plain_editor.command("set filetype=text")
    assert plain_editor.lua("{ vim.bo.indentexpr, vim.bo.shiftwidth }") == ["", 8]


GROUPS = {
    "heath.josh": {
        "‸start organism": "Statement",
        "start organism ‸Heather": "Type",
        "3 ‸count": "Type",
        "count ‸of": "Keyword",
        "m ‸latitude": "Keyword",
        "height.‸step = {": "PreProc",
        "‸state.step": "Identifier",
        "grid.‸end": None,
        "‸mean(": "Function",
        "‸if (prior": "Conditional",
        "‸prior.height": "Special",
        '‸"young"': "String",
        "unmatched ‸(": "Comment",
    },
    "pond.ecomod": {"‸System": "Keyword", "goto ‸adult": "Label", "‸\\n": "SpecialChar"},
    "dunes.tbsl": {"‸Relation": "Keyword", "pile->‸height": "Identifier", "‸Sand": "Comment"},
    "site.jshc": {"‸rain": "Identifier", "‸2.5": "Number", "‸mm": "Type", "‸Wet": "Comment"},
}


@pytest.mark.parametrize("name", GROUPS)
def test_basic_highlighting(plain_editor, name):
    plain_editor.open(name, "rain = 2.5 mm  # Wet\n" if name == "site.jshc" else None)
    functions = plain_editor.nvim.funcs

    def group(marked):
        line, column = plain_editor.place_of(marked)
        item = functions.synIDattr(functions.synID(line, column + 1, True), "name")
        return item and plain_editor.nvim.api.get_hl(0, {"name": item}).get("link")

    assert {marked: group(marked) for marked in GROUPS[name]} == GROUPS[name]


@pytest.mark.parametrize("name", NAMES)
def test_indenting_restores_the_layout(plain_editor, name):
    laid_out = (SAMPLES / name).read_text(encoding="utf-8")
    plain_editor.open(name, re.sub(r"(?m)^ +", "", laid_out))
    plain_editor.press("gg=G")
    assert plain_editor.text == laid_out


@pytest.mark.parametrize("name", NAMES)
def test_lines_fall_into_place_as_they_are_typed(plain_editor, name):
    laid_out = (SAMPLES / name).read_text(encoding="utf-8")
    plain_editor.open(name, "")
    plain_editor.press("i" + re.sub(r"(?m)^ +", "", laid_out.rstrip()).replace("<", "<lt>"))
    assert plain_editor.text == laid_out


def test_jumping_to_an_import_and_to_the_other_end_of_a_stanza(plain_editor):
    plain_editor.open("heath.josh")
    plain_editor.move_to("‸start organism")
    plain_editor.press("%")
    assert plain_editor.cursor == plain_editor.place_of("‸end organism")

    plain_editor.open("main.josh", 'import "file://heath.josh"\n')
    plain_editor.move_to("‸heath")
    plain_editor.press("gf")
    assert plain_editor.nvim.current.buffer.name.endswith("/heath.josh")


def test_every_command_has_help(plain_editor):
    commands = [name for name in plain_editor.nvim.api.get_commands({}) if name.startswith("Eco")]
    assert "EcoRun" in commands
    for name in commands:
        plain_editor.command(f"help :{name}")
        assert f"*:{name}*" in plain_editor.nvim.current.line


def test_the_help_tags_are_current(plain_editor, home):
    (home / "ecolsp.txt").write_bytes((PLUGIN / "doc" / "ecolsp.txt").read_bytes())
    plain_editor.command(f"helptags {home}")
    assert (home / "tags").read_text() == (PLUGIN / "doc" / "tags").read_text()


WRAPPED = {
    "wrapped.josh": """start patch P
  a.step =
    map b
      from [0, 1]
      to [2, 3]
  c.step
    :if(d
        and e) =
      f +
        g
    :else = 0
  endemic.step = 1
end patch
""",
    "wrapped.ecomod": """void main()
{
  while (a)
    if (b)
      c = 1;
  if (d)
    return f(1);
  else if (e)
  {
    print("}");
  }
}
""",
    "wrapped.tbsl": """/* A { in
a comment. */
Init a (
  ("b", 1)
);
Print(a);
""",
}


@pytest.mark.parametrize("name", WRAPPED)
def test_wrapped_lines_hang_from_their_statement(plain_editor, name):
    plain_editor.open(name, re.sub(r"(?m)^ +", "", WRAPPED[name]))
    plain_editor.press("gg=G")
    assert plain_editor.text == WRAPPED[name]
