import pytest

from ecorun.tbsl.history import MOST_POINTS, MOST_SERIES
from tests.support.braces import TBSL, printed, ran, tbsl

B = 'Init b (("n", 2));'
GROWS = 'Relation Grows (a) { Attribute(a, ("n", a->n + 1)); }'


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("Print(1 + 2 * 3 - -4 / 8); Print(8 / 2 / 2); Print(0 * -1);", "7.5 2 0"),
        ("Print(0.1 + 0.2); Print(1 / 3); Print(123456789012);", "0.3 0.333333333333 123456789012"),
        ("Print(1 < 2); Print(3 > 2 > 1); Print((1 == 1) + 1); Print(1 | 0 & 0);", "1 0 2 1"),
        ("Print(5 & 7); Print(0 & 1 / 0); Print(2 | 1 / 0);", "1 0 1"),
        ('Print(a->s + "y" == "xy"); Print(a->s != "x"); Print("a\\n");', "1 0 a\\n"),
        ("If (0) Print(1); Else If (0.5) then Print(2); Else Print(3);", "2"),
        (
            'Attribute(a, ("k", 3)); Attribute(a, ("n", "t")); Print(a);',
            'a: n = "t", s = "x", k = 3',
        ),
        (
            'Attribute(a, ("name", 3)); Attribute(a, ("__class__", 4)); Print(a);',
            'a: n = 1, s = "x", name = 3, __class__ = 4',
        ),
        ('{ Init a (("n", a->n + 1)); Print(a); } Print(a->n);', "a: n = 2 1"),
        (f"{B} Func F (x) {{ Print(x); }} F(b);", "b: n = 2"),
        (
            'Func F (x) { If (x->n < 9000) { Attribute(x, ("n", x->n + 1)); F(x); } }'
            "F(a); Print(a->n);",
            "9000",
        ),
        (
            'Init c (("n", 2)); Init b (("n", 2)); all.Append(b); all.Prepend(c); all.Append(c);'
            "all.Remove(c); all.Remove(a); Print(all);",
            "b: n = 2 c: n = 2",
        ),
        (
            'While (a->n < 3) { Init o (("n", a->n)); all.Append(o);'
            'Attribute(a, ("n", a->n + 1)); } Print(all);',
            "o: n = 1 o: n = 2",
        ),
        (f"Turns; {GROWS} Turns 2; Turns 0; Turns a->n; Print(a->n); Print(Turns);", "6 6"),
        (
            f"{B} List more; all.Append(a); all.Append(b); more.Append(b); more.Append(a);"
            "Relation R (all, more) { Print(all->n * 10 + more->n); } Turns;",
            "12 11 22 21",
        ),
        (
            f"{B} all.Append(a); Func Add () {{ all.Append(b); }}"
            "Relation R (all) { Add(); Print(all->n); } Turns 2;",
            "1 1 2",
        ),
        (
            f'{B} Func Watch (x) {{ Init k (("n", x->n));'
            "Relation R (x) { Print(x->n + k->n); } } Watch(a); Watch(b); Turns;",
            "2 4",
        ),
    ],
)
def test_meaning(code, expected):
    assert " ".join(printed(tbsl(code), TBSL).splitlines()) == expected


def test_long_sums_and_chains_are_flat():
    chain = " Else ".join(f"If (a->n == {1500 - n}) Print({n});" for n in range(1500))
    assert printed(tbsl(f"Print({' + '.join(['a->n'] * 1500)}); {chain}"), TBSL) == "1500\n1499\n"


TEXT = 'Attribute(a, ("n", "t"));'


@pytest.mark.parametrize(
    ("before", "line", "message"),
    [
        ("", "Print(1 / (a->n - 1));", "division by zero"),
        (
            'If (0) Attribute(a, ("k", 1));',
            "Print(a->k);",
            "`a` has no attribute `k` at this point",
        ),
        (TEXT, "Print(a->n * 2);", "`*` needs numbers, but is given text"),
        (TEXT, "Print(a->n + 2);", "cannot add text and a number"),
        (TEXT, "Print(a->n == 2);", "cannot compare text with a number"),
        (TEXT, "Print(a->n < 2);", "cannot compare text with a number"),
        (TEXT, "If (a->n) Print(a);", 'this is the text "t"'),
        (TEXT, "Print(-a->n);", 'this is the text "t"'),
        ("F(a); F(all);", "Func F (x) { If (1) Print(x->n); }", "this is a list"),
        ("F(all); F(a);", "Func F (x) { If (1) x.Remove(a); }", "this is the object `a`"),
        ("F(a); F(all);", "Func F (x) { If (1) all.Append(x); }", "this is a list"),
        (f"F(); {B}", "Func F () { Print(b); }", "`b` is not made yet"),
        ("Relation R (a) { F(); } Turns 2;", "Func F () { Turns; }", "cannot start another"),
        ("", "Turns a->n / 2;", "must be a whole number, 0 or more, not 0.5"),
        ("", 'While (1) Attribute(a, ("s", a->s + a->s));', "this text has grown beyond"),
        ("", "While (1) Relation R (a) {}", "relations have been defined"),
    ],
)
def test_a_fault_stops_the_run_at_its_line(before, line, message):
    outcome = ran(tbsl(f"{before}\n{line}"), TBSL)
    assert message in outcome.fault.message
    assert outcome.line_of(outcome.fault.span) == line


def test_the_trace_holds_every_object_in_reach_after_each_turn(tmp_path):
    text = """Init a (("n", 1), ("note", "=1+1, or so"));
    List all;
    Relation Breeds (a) { Init kid (("born", Turns)); Init scrap (("x", 0)); all.Append(kid); }
    { Init gone (("x", 0)); }
    Func Go () { Init local (("x", 0.5)); Turns; }
    Turns; Go();"""
    outcome = ran(text, TBSL, trace=str(tmp_path / "trace.csv"))
    assert (tmp_path / "trace.csv").read_text().splitlines() == [
        "turn,object,attribute,value",
        "1,a,n,1",
        '1,a,note,"\'=1+1, or so"',
        "1,kid,born,1",
        "2,a,n,1",
        '2,a,note,"\'=1+1, or so"',
        "2,kid,born,1",
        "2,kid#2,born,2",
        "2,local,x,0.5",
    ]
    assert {it.name: it.mean for it in outcome.result.series}["kid#2->born"] == [None, 2]


def test_series_are_bounded_and_end_with_the_last_turn():
    idle = "".join(f'Init idle{n} (("n", 0));' for n in range(60))
    series = ran(idle + tbsl(f"{GROWS} Turns 5001;"), TBSL, detailed=True).result.series
    first = series[0]
    assert (len(series), first.name, first.steps[-1]) == (MOST_SERIES, "a->n", 5001)
    assert MOST_POINTS / 2 <= len(first.steps) <= MOST_POINTS
    assert first.mean == [step + 1 for step in first.steps]
