"""One slip gives one error, on its own line, and the rest of the file is still checked."""

import pytest

from ecolang.core.diagnostics import Safety
from ecolang.core.memo import Memo
from ecolang.languages import language_of
from tests.support.analysis import analyze, findings
from tests.support.braces import ECOMOD, EXAMPLES, TBSL, ecomod, fixed, problems, tbsl

ECOMOD_SLIPS = [
    ("vole.age = 1", "a `;` is missing after `1`", "vole.age = 1;"),
    ("vole.age = (1 + 2;", "a `)` is missing after `2`", "vole.age = (1 + 2);"),
    ("vole.age = 1 + 2);", "`)` does not belong here", "vole.age = 1 + 2;"),
    ("vole.age = 1 + ;", "a value is missing after `+`", None),
    ("vole.age = 1 2;", None, None),
    ("vole.Age(", "a `)` is missing after `(`", None),
    ("vole Age(1);", "a `.` is missing after `vole`", "vole.Age(1);"),
    ("print(0.5 * 0,5 1);", None, None),
    ("float f = 0,5;", "`0,5` has a comma: a decimal number takes a point", "float f = 0.5;"),
    ("float f = .5;", "a decimal point needs a digit on each side", "float f = 0.5;"),
    ("float f = 1e3;", "a number cannot have an exponent: write out its digits", None),
    ("int _n = 1; _n++;", "`_n` cannot be a name: names start with a letter", None),
    ("If (true) { }", "`If` should be `if` here", "if (true) { }"),
    ("if true { }", "a `(` is missing after `if`", "if (true) { }"),
    ("if (true) { } esle { }", "`esle` should be `else` here", "if (true) { } else { }"),
    ("if (true) { } elif (true) { }", None, "if (true) { } else if (true) { }"),
    ("if (true and true) { }", "`and` should be `&&` here", "if (true && true) { }"),
    ("if (true & true) { }", "`&` is written `&&` in this language", "if (true && true) { }"),
    ("if (vole.age = 1) { }", None, "if (vole.age == 1) { }"),
    ("if (true ? 1) { } else { }", None, None),
    ('print("abc);', "this text has no closing quote on its line", 'print("abc");'),
    ("print('abc');", "text goes between double quotes", 'print("abc");'),
    ("/* note */", "in this language a comment goes after `//`", None),
    ("else { }", "`else` does not belong here", None),
    ("Vole v = new Vole(); v.Age(1);", "EcoMod has no `new`", None),
    ("do { vole.Age(1); } while (false);", "EcoMod has no `do`", None),
    ("int n = (int) 2.5; n++;", "EcoMod cannot turn a `float` into an `int`", None),
    ("int n[3]; n[0] = 1;", "EcoMod has no arrays but the `Habitat`", None),
    ("const int n = 3; print(n);", "EcoMod has no `const`", None),
    ("int new = 1; new = new +;", "a value is missing after `+`", None),
    ("@@@ ??? $$$;", "expected a statement, but found `@`", None),
]
TBSL_SLIPS = [
    ("Print(a)", "a `;` is missing after `)`", "Print(a);"),
    ("Turns", "a `;` is missing after `Turns`", "Turns;"),
    ("Print(a->", "a name is missing after `->`", None),
    ("Print(a.n);", "`.` should be `->` here", "Print(a->n);"),
    ("all Append(a);", "a `.` is missing after `all`", "all.Append(a);"),
    ('init b (("n", 1)); Print(b);', None, 'Init b (("n", 1)); Print(b);'),
    ('Init b ("n", 1); Print(b->n);', None, 'Init b (("n", 1)); Print(b->n);'),
    ('Init b (("n" 1)); Print(b->n);', None, 'Init b (("n", 1)); Print(b->n);'),
    ("Init b ((n, 1)); Print(b->n);", None, 'Init b (("n", 1)); Print(b->n);'),
    ('Attribute(a, ("n", 2);', "another `)` is missing here", 'Attribute(a, ("n", 2));'),
    ("If (a->n = 1) Print(a);", "`=` should be `==` here", "If (a->n == 1) Print(a);"),
    ("If (1) than Print(a);", "`than` should be `then` here", "If (1) then Print(a);"),
    ("If (1) Print(a); else Print(a);", None, "If (1) Print(a); Else Print(a);"),
    ("If (1 && 1) Print(a);", None, "If (1 & 1) Print(a);"),
    ("Grow (all) { Print(all->n); }", None, None),
    ("a->n = 2;", None, None),
    ('Init b ((("n", 1)); Print(b->n);', None, None),
    ("Func F () { return; }", "TBSL has no `return`", None),
    ("For (i = 0; i < 3; i++) { Print(a); }", "TBSL has no `For`", None),
    ("// note", "in this language a comment goes between `/*` and `*/`", None),
]


@pytest.mark.parametrize(
    ("name", "slip", "message", "mended"),
    [(ECOMOD, *case) for case in ECOMOD_SLIPS] + [(TBSL, *case) for case in TBSL_SLIPS],
)
def test_a_slip_gives_one_error_and_hides_no_other(name, slip, message, mended):
    def program(line):
        if name == ECOMOD:
            return ecomod(f"{line}\n  print(nobody);")
        return tbsl(f"{line}\nPrint(nobody);")

    line = 16 if name == ECOMOD else 3
    text = program(slip)
    assert findings(analyze(text, name)) == [(line, "syntax"), (line + 1, "unknown-name")]
    assert message in (None, problems(text, name)[0].message)
    if mended:
        assert fixed(text, name) == program(mended)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("sign", [";", "(", ")", "{", "}", ":"])
def test_losing_any_one_mark_gives_one_error(example, sign):
    text = example.read_text(encoding="utf-8")
    tokens, memo = language_of(example.name).tokenize(text), Memo()
    for start in [token.start for token in tokens if text[token.start : token.end] == sign]:
        found = findings(analyze(f"{text[:start]} {text[start + 1 :]}", example.name, memo=memo))
        line = text.count("\n", 0, start) + 1
        assert [code for _, code in found] == ["syntax"], f"line {line}"
        assert sign == "}" or found[0][0] == line


def test_a_missing_brace_is_found_by_indentation():
    whole = ecomod("if (true) {\n    vole.Age(1);\n  }\n  vole.Age(2);")
    broken = whole.replace("\n  }\n  vole.Age(2)", "\n  vole.Age(2)")
    assert findings(analyze(broken, ECOMOD)) == [(16, "syntax")]
    assert fixed(broken, ECOMOD) == whole


def test_without_indentation_a_missing_brace_is_found_by_what_follows():
    text = "System S {\nObject A {\nAction F() {\nAction G() { F(); }\n}\n}\nvoid main() {\n}\n"
    assert findings(analyze(text, ECOMOD)) == [(3, "syntax")]


def test_an_extra_brace_is_blamed_itself():
    text = ecomod("vole.Age(1);\n  }\n  vole.Age(2);")
    assert findings(analyze(text, ECOMOD)) == [(17, "syntax")]


@pytest.mark.parametrize(
    ("whole", "broken"),
    [
        ("int age = 0;", "age = 0;"),
        ("int age = 0;", "int age = ;"),
        ("Age(int years)", "Age(years)"),
        ("Action Age(", "Age("),
        ("Object Vole", "Vole"),
        ("System Field", "Field"),
        ("void main", "main"),
        ("Qualities:", "Qualites:"),
        ("young, old;", "young old;"),
        ("goto old;", "goto ;"),
        ("goto old;", "old;"),
    ],
)
def test_a_broken_definition_still_defines(whole, broken):
    text = ecomod("vole.Age(vole.age); print(vole.life == old);").replace(whole, broken)
    assert [code for _, code in findings(analyze(text, ECOMOD))] == ["syntax"]


@pytest.mark.parametrize(
    "rules",
    [
        "young: if (age >= 2) { goto old; }",
        "young: if (age >= 2) {\n goto old;\n }",
        "young: if age >= 2 goto old; old: age = 0;",
        "young: if age >= 2 goto old; else goto young;",
    ],
)
def test_a_statement_among_transitions_is_told_where_to_go(rules):
    text = ecomod().replace("young: if age >= 2 goto old;", rules)
    assert findings(analyze(text, ECOMOD)) == [(8, "syntax")]
    (found,) = problems(text, ECOMOD)
    assert "onEntry" in found.help
    assert "missing" not in found.message


def test_a_word_that_begins_the_next_line_too_is_not_written_twice():
    assert findings(analyze("Turns\nTurns 2;", TBSL)) == [(1, "syntax")]


@pytest.mark.parametrize(
    ("name", "text"),
    [(ECOMOD, ecomod("if (vole.age); { vole.Age(1); }")), (TBSL, tbsl("If (a->n); Print(all);"))],
)
def test_a_semicolon_that_cuts_off_an_if_is_pointed_out(name, text):
    (found,) = analyze(text, name).diagnostics
    assert (found.code, found.fixes[0].title) == ("no-effect", "Remove `;`")


def test_a_keyword_is_no_name():
    assert findings(analyze(ecomod("int while = 1;"), ECOMOD)) == [(16, "reserved-name")]
    assert findings(analyze("List Func;", TBSL)) == [(1, "reserved-name")]


def test_an_open_comment_is_the_only_error():
    assert findings(analyze("F(); {\n/* to do\n}\nFunc F () {}", TBSL)) == [(2, "syntax")]


def test_only_a_certain_fix_is_safe():
    (certain,) = problems(tbsl("Print(a)"), TBSL)
    (guess,) = problems(tbsl("Print((1 + 2 * 3);"), TBSL)
    assert (certain.fixes[0].safety, guess.fixes[0].safety) == (Safety.SAFE, Safety.UNSAFE)
