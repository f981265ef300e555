"""Each `<code>` in a comment marks a finding on that line. There must be no others."""

import pytest

from tests.support.analysis import analyze, findings
from tests.support.braces import TBSL, assert_marked, fixed, problems, tbsl

B = 'Init b (("m", 2));'


@pytest.mark.parametrize(
    "code",
    [
        "Print(b); /* <unknown-name> */",
        f"Print(b); /* <unknown-name> */\n{B}",
        'Init b (("m", b->m)); /* <unknown-name> */',
        f"{{ {B} }}\nPrint(b); /* <unknown-name> */",
        f"{{ {B} F(); }}\nFunc F () {{ Print(b); }} /* <unknown-name> */",
        "Grow(a); /* <unknown-name> */",
        "all.Add(a); /* <unknown-name> */",
        "Relation R (nobody) { Print(nobody); } /* <unknown-name> */",
        "List a; /* <duplicate-definition> */\nPrint(a->n);",
        'Init b (("m", 1), ("m", 2)); /* <duplicate-definition> */',
        "Func a () {} /* <duplicate-definition> */",
        "Func F () {}\nFunc F () {} /* <duplicate-definition> */",
        "Func F (x, x) {} /* <duplicate-definition> */",
        "Relation R (a, a) {} /* <duplicate-definition> */",
        "Func Print (x) {} /* <reserved-name> */",
        "Func F (x) {}\nF(); /* <wrong-arguments> */",
        "Print(a, a); /* <wrong-arguments> */",
        "Attribute(a, 1); /* <wrong-arguments> */",
        "all.Append(); /* <wrong-arguments> */",
        "Func F (x) {}\nF(1); /* <type-mismatch> */",
        "a(); /* <type-mismatch> */",
        "Relation R (a) {}\nR(a); /* <type-mismatch> */",
        "Print(a + 1); /* <type-mismatch> */",
        "Print(a->n->m); /* <type-mismatch> */",
        "Print(all->n); /* <type-mismatch> */",
        'Attribute(all, ("n", 1)); /* <type-mismatch> */',
        "a.Append(a); /* <type-mismatch> */",
        "all.Append(all); /* <type-mismatch> */",
        "Print(a->s * 2); /* <type-mismatch> */",
        'Init b (("s", 2)); F(b); F(a);\nFunc F (x) { Print(x->s * 2); } /* <type-mismatch> */',
        'Init b (("s", 2)); F(b); F(a);\nFunc F (x) { Print(x->s + 1); } /* <type-mismatch> */',
        'Init b (("s", 2)); F(b); F(a);\nFunc F (x) { Print(x->s + x->s); }',
        'Init b (("s", 2), ("n", 0)); F(b); F(a);\nFunc F (x) { If (x->n == 0) Print(-x->s); }',
        "List pens; pens.Append(a);\nRelation R (pnes) { Print(pens->n); } /* <unknown-name> */",
        "Print(1 + 2 - a->s); /* <type-mismatch> */",
        "Print(a->s + a->n); /* <type-mismatch> */",
        "Print(a->s == 1); /* <type-mismatch> */",
        "Print(-a->s); /* <type-mismatch> */",
        "Print(1 & a->s); /* <type-mismatch> */",
        "If (a->s) Print(a); /* <type-mismatch> */",
        'Attribute(a, ("s", a->s + 1)); /* <type-mismatch> */',
        'Init b (("t", a->s + "y"));\nPrint(b->t / 2); /* <type-mismatch> */',
        "Turns a->s; /* <type-mismatch> */",
        'Turns "a"; /* <type-mismatch> */',
        "Turns 1.5; /* <type-mismatch> */",
        "Turns -1; /* <type-mismatch> */",
        "Relation R (a) { Turns; } /* <syntax> */",
        'Init b (("m", 1) ("k", 2)); /* <missing-comma> */',
        'Attribute(a, ("k", a->k + 1)); /* <unset-read> */',
    ],
)
def test_faults(code):
    assert_marked(tbsl(code), TBSL)


@pytest.mark.parametrize(
    "code",
    [
        f"{B}\nPrint(a->m); /* <unknown-name> */",
        "Func F (x) { G(x); } F(a);\nFunc G (y) { Print(y->m); } /* <unknown-name> */",
        f'{B} Func F (x) {{ Attribute(x, ("k", 1)); }} F(b);\nPrint(a->k); /* <unknown-name> */',
        "Relation R (all) { Print(all->m); } /* <unknown-name> */\nall.Append(a);",
        "Func F (l) { l.Prepend(a); } F(all);\nRelation R (all) { Print(all->s * 2); } "
        "/* <type-mismatch> */",
        "Func F (x) { Print(x->n); } /* <type-mismatch> */\nF(all);",
        "Func F (x) { Print(x->n); } /* <type-mismatch> */\nF(a); F(all);",
        "all.Append(a);\nRelation R (all) { all.Remove(a); } /* <type-mismatch> */",
        f"Func F (x) {{ Print(x->n); }} /* <unset-read> */\n{B} F(a); F(b);",
        f"Relation R (all) {{ Print(all->n); }} /* <unset-read> */\n"
        f"{B} all.Append(a); all.Append(b); Turns;",
        "Func Unused (x) { Print(x->nn); } /* <unset-read> */",
        'Func F (x) { Attribute(x, ("k", 1)); } Print(a->k);\nF(a, a); /* <wrong-arguments> */',
    ],
)
def test_objects_are_followed_through_calls_and_lists(code):
    assert_marked(tbsl(code), TBSL)


@pytest.mark.parametrize(
    "code",
    [
        "While (1) Print(a);",
        "While (0) Print(a);",
        'While (a->n < 9) Attribute(a, ("m", 1));',
        'Init b (("n", 1)); While (a->n < 9) Attribute(b, ("n", 9));',
        "Func F (x) { Print(x); } While (a->n < 9) F(a);",
        "While (Turns < 9) Print(a);",
        "While (a->n < 9) Turns;",
        "Func Unused (x) { While (x->n < 9) Print(x); }",
    ],
)
def test_loops_that_never_end_or_never_run(code):
    assert_marked(tbsl(code + " /* <endless-loop> */"), TBSL)


@pytest.mark.parametrize(
    "code",
    [
        'Func F (x) { Attribute(x, ("n", x->n + 1)); } While (a->n < 9) F(a);',
        'all.Append(a); Relation R (all) { Attribute(all, ("n", 9)); } While (a->n < 9) Turns;',
        "While (Turns < 9) Turns;",
        'Func Unused (x) { While (x->n < 9) Attribute(x, ("n", x->n + 1)); }',
        'Attribute(a, ("n", "t")); Print(a->n + "!"); Attribute(a, ("n", 2)); Print(a->n * 2);',
        f"{B} Func Show (x) {{ Print(x); }} Show(a); Show(b); Show(all);",
        f'{B} Func F (x, y) {{ If (y->s == "x") Print(x->m); }} F(b, a); F(a, a);',
        f"{B} all.Append(b); all.Remove(b); all.Append(a); "
        "Relation R (all) { Print(all->n); } Turns;",
        f"Func F () {{ Print(b->m); }} {B} F();",
        '{ Init a (("k", a->n)); Print(a->k); } Print(a->n);',
        'Init b (); Attribute(b, ("then", 1)); Print(b->then); Print("a" < "b");',
    ],
)
def test_no_false_alarm(code):
    assert_marked(tbsl(code), TBSL)


def test_text_used_as_a_number_points_to_where_it_was_set():
    text = tbsl("Print(a->s * 2);")
    ((label,),) = (found.related for found in problems(text, TBSL))
    assert text[label.span.start : label.span.end] == '("s", "x")'


@pytest.mark.parametrize(
    ("code", "title", "expected"),
    [
        ("Print(a->size);", 'Add `("size", 0)` to `a`', '("s", "x"), ("size", 0));'),
        ("Grow(a, all);", "Create `Func Grow (a, all)`", "Func Grow (a, all) {\n}"),
        ('b (("m", 1)); Print(b);', "Add `Init`", 'Init b (("m", 1));'),
        ('Init b (("m", 1)("k", 2));', "Add `,`", '("m", 1),("k", 2)'),
        ("print(a);", "Change to `Print`", "Print(a);"),
    ],
)
def test_fixes_leave_no_problem(code, title, expected):
    mended = fixed(tbsl(code), TBSL, title)
    assert expected in mended
    assert findings(analyze(mended, TBSL)) == []


def test_what_is_unused_gets_a_hint():
    assert findings(analyze(tbsl("Func F () { Print(a); }"), TBSL), "hint") == [
        (2, "unused"),
        (3, "unused"),
    ]
