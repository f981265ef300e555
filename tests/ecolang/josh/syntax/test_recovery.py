"""One slip gives one error, on its own line, and the rest is still parsed."""

from random import Random

import pytest

from ecolang.core.memo import Memo
from tests.support.analysis import needs_shared
from tests.support.josh_syntax import (
    applied,
    corpus_models,
    errors,
    handlers_of,
    line_of,
    own_models,
    parsed,
    with_slip,
)


def among_handlers(line):
    return f"start organism T\n  a.init = 1 m\n  {line}\n  b.init = 2\nend organism\n"


def only_error(text, line):
    file = parsed(text)
    (error,) = errors(file)
    assert (line_of(file, error), error.code) == (line, "syntax")
    return file, error


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("x.step =", "a value is missing after `=`"),
        ("heig", "`heig` needs `=` and a value"),
        ("state", "`state` needs `=` and a value"),
        ("height.", "a name is missing after `.`"),
        ("x.step:", "`if`, `elif` or `else` is missing after `:`"),
        ("x.step:if(a > 1)", "`=` is missing after `)`"),
        ("x.step += 5", "Josh has no `+=`"),
        ("x.step = !a", "Josh writes `not` for `!`"),
        ("x.step = a ? 1 : 2", "Josh has no `? :`"),
        ("x.step = a + * b", "a value is missing after `+`"),
        ("x.step = 2 (a + b)", "something is missing between `2` and `(`"),
        ("x.step = 10 000 m", "a number cannot have a space in it"),
        ("x.step = 1 if a", "`else` is missing after `a`"),
        ("x.step = limit a", "`to` is missing after `a`"),
        ("x.step = create 5 of", "a species is missing after `of`"),
        ("x.step = count(T within 5 m)", "`radial` is missing after `m`"),
        ("x = 1 latitude, 2", "`longitude` is missing after `2`"),
        ("x = 1 m .", "`.` does not belong here"),
        ("x = 1 m (", "this `(` is out of place, or is never closed"),
        ("x.step = a as", "a unit is missing after `as`"),
        ("x.step = \x1b", "`U+001B` has no meaning in Josh"),
        ("leaf-area.step = 1", "a name cannot have `-` in it"),
        ("const c = 1", "`const` can only be inside a body"),
        ("alias yr", "`alias` belongs in a `unit` stanza"),
        ('import "x.josh"', "`import` cannot be inside a stanza"),
        ("end state", "there is no `start state` for this `end state` to close"),
        ("start", "`start` needs a kind of stanza and a name"),
        ("start state", 'this line should read like `start state "adult"`'),
        ("end", "`end` must say what it closes, as in `end organism`"),
    ],
)
def test_slips_are_named_and_their_neighbours_survive(line, message):
    file, error = only_error(among_handlers(line), 3)
    assert error.message == message
    assert [p.text for p in handlers_of(file) if p.handler.arms] == ["a.init = 1 m", "b.init = 2"]


@pytest.mark.parametrize(
    ("wrong", "right", "safety"),
    [
        ("x.step:if(a = 1) = 5", "x.step:if(a == 1) = 5", "safe"),
        ("x.step == 5", "x.step = 5", "safe"),
        ("x.step <- 5", "x.step = 5", "safe"),
        ("x.step prior.x", "x.step = prior.x", "safe"),
        ("x step = 1", "x.step = 1", "unsafe"),
        ("x.step if(a) = 1", "x.step :if(a) = 1", "safe"),
        ("x.step:if a > 1 = 5", "x.step:if (a > 1) = 5", "safe"),
        ("x.step = a && b", "x.step = a and b", "safe"),
        ("x.step = a||b", "x.step = a or b", "safe"),
        ("x.step = 'dead'", 'x.step = "dead"', "safe"),
        ("x.step = { reutrn 5 }", "x.step = { return 5 }", "safe"),
        ("x.step = { return 5", "x.step = { return 5 }", "safe"),
        ("x.step = sample unifrom from 1 to 2", "x.step = sample uniform from 1 to 2", "safe"),
        ("x.step = limit a to [0%, 9%", "x.step = limit a to [0%, 9%]", "safe"),
        ("x.step = limit a to [0%, 9%)", "x.step = limit a to [0%, 9%]", "safe"),
        ("x.step = limit a to (0%, 9%)", "x.step = limit a to [0%, 9%]", "safe"),
        ("x = file://a/b.tif", 'x = "file://a/b.tif"', "safe"),
        ("x = { debug(a) return 1 }", "x = { const logged = debug(a) return 1 }", "unsafe"),
        ("// note", "# note", "safe"),
        ("x.step = a // b", "x.step = a # b", "unsafe"),
        ("x.step = (a + b * c", "x.step = (a + b * c)", "unsafe"),
        ("x.step = a + b)", "x.step = a + b", "unsafe"),
        ("x.step = 1 [ year", "x.step = 1 [ year]", "unsafe"),
        ("x.step = limit a [0, 1]", "x.step = limit a to [0, 1]", "unsafe"),
        ("x.step = { 5 }", "x.step = { return 5 }", "unsafe"),
        ("x.step = 0,5 m", "x.step = 0.5 m", "unsafe"),
        ("x.step = 10,000 m", "x.step = 10000 m", "unsafe"),
        ("x.step = limit a to [0,5 m, 2 m]", "x.step = limit a to [0.5 m, 2 m]", "unsafe"),
        ('x.step:if(s == "a) = 1', 'x.step:if(s == "a") = 1', "unsafe"),
        ("start state adult\n  end state", 'start state "adult"\n  end state', "safe"),
    ],
)
def test_fixes_in_a_stanza(wrong, right, safety):
    file, error = only_error(among_handlers(wrong), 3)
    assert applied(file.source.text, error.fixes[0]) == among_handlers(right)
    assert error.fixes[0].safety == safety


MODEL = """\
import "units.josh"
start unit year
  alias yr
end unit
start organism Tree
  age.step = {
    if (old) {
      return 1
    } else {
      return 2
    }
  }
  start state "adult"
    age.step = 5
  end state
end organism
start patch Default
end patch
"""


@pytest.mark.parametrize(
    ("right", "wrong", "line"),
    [
        ("import", "improt", 1),
        ('"units.josh"', "units.josh", 1),
        ("alias", "alisas", 3),
        ("start organism", "class organism", 5),
        ("start organism", "start organsim", 5),
        ("start organism", "organism", 5),
        ("Tree", "Tree {", 5),
        ("age.step = {", "age.step =", 6),
        ("    }\n  }", "    }", 6),
        ("} else", "else", 9),
        ("start state", "strat state", 13),
        ("start state", "state", 13),
        ("\n  end state", "", 13),
        ("end state", "end stat", 15),
        ("end state", "end organism", 15),
        ("end state", "state", 15),
        ("\nend organism", "", 5),
        ("end organism", "ned organism", 16),
        ("end organism", "end patch", 16),
        ("end organism", "end organism Tree", 16),
        ("\nend patch", "", 17),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_slip_in_the_outline_keeps_the_outline(right, wrong, line, newline):
    file, error = only_error(MODEL.replace(right, wrong).replace("\n", newline), line)
    assert applied(file.source.text, error.fixes[0]) == MODEL.replace("\n", newline)
    imported, year, tree, default = file.items
    assert (imported.location.text, year.aliases[0].text) == ("units.josh", "yr")
    assert (tree.kind.text, tree.name.text, default.name.text) == ("organism", "Tree", "Default")
    assert (len(tree.handlers), len(tree.sections[0].handlers)) == (1, 1)
    assert file.source.text[tree.name.start : tree.name.end] == "Tree"


def test_a_missing_kind_is_taken_from_the_end():
    file, _ = only_error(MODEL.replace("start patch", "start"), 17)
    assert (file.items[-1].kind.text, file.items[-1].name.text) == ("patch", "Default")


def test_a_missing_opening_is_one_error():
    file, _ = only_error(MODEL.replace("start organism Tree", ""), 6)
    assert file.damaged


def test_a_broken_handler_still_defines_its_attribute():
    (stanza,) = parsed(among_handlers("x.step = (")).items
    head, arms = stanza.handlers[1].handler.head, stanza.handlers[1].handler.arms
    assert ([word.text for word in head], arms, stanza.damaged) == (["x", "step"], (), False)


def test_a_garbled_head_damages_its_stanza():
    assert parsed(among_handlers("leaf-area.step = 1")).items[0].damaged


def test_each_broken_statement_is_reported():
    body = "x.step = {\n    const a = 1 +\n    const b = * 2\n    reutrn b\n  }"
    file = parsed(among_handlers(body))
    assert [line_of(file, error) for error in errors(file)] == [4, 5, 6]


def test_one_line_recovers_at_the_next_head():
    file, _ = only_error("start patch P a.init = 1 + * 2 b.init = 2 end patch", 1)
    assert [len(placed.handler.arms) for placed in handlers_of(file)] == [0, 1]


@pytest.mark.parametrize("models", [own_models, pytest.param(corpus_models, marks=needs_shared)])
def test_seeded_slips(models):
    random, memos = Random(7), {text: Memo() for text in models()}
    on_their_line, alone = [], []
    for text in random.choices(list(memos), k=800):
        slipped, line = with_slip(text, random)
        file = parsed(slipped, memos[text])
        if found := errors(file):  # Some slips leave a valid text, such as `5 m` without its `m`.
            on_their_line.append(line in [line_of(file, error) for error in found])
            alone.append(len(found) == 1)
    assert len(alone) > 650
    assert sum(on_their_line) >= 0.95 * len(alone)
    assert sum(alone) >= 0.90 * len(alone)
