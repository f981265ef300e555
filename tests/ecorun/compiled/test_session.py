"""The guards and records of a run, which both languages share."""

import errno
import sys

import pytest

from ecorun.compiled import limits, records, session
from ecorun.job import UsageError
from tests.support.analysis import analyze
from tests.support.braces import ECOMOD, TBSL, ecomod, printed, ran, tbsl


def test_a_fault_lists_its_calls_from_the_innermost():
    outcome = ran(tbsl("Func G () { Print(1 / 0); }\nRelation R (a) { G(); }\nTurns;"), TBSL)
    assert [(outcome.line_of(it.span), it.message) for it in outcome.fault.related] == [
        ("Relation R (a) { G(); }", "`G` is run from here"),
        ("Turns;", "the relation `R` is run from here"),
    ]


def test_a_fault_in_a_long_statement_is_on_its_own_line():
    outcome = ran(ecomod("print(1,\n 2 / vole.age,\n 3);"), ECOMOD)
    assert outcome.line_of(outcome.fault.span) == "2 / vole.age,"


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        (TBSL, tbsl("Func F () {\nPrint(a->n);\nF();\n}\nF();"), "F();"),
        (ECOMOD, ecomod("vole.F();", "Action F() {\nage++;\nF();\n}"), "F();"),
        (ECOMOD, ecomod(members="Vole mate;\nint size = mate.size;"), "int size = mate.size;"),
    ],
)
def test_runaway_recursion_ends_with_a_short_chain(name, text, line):
    analyze(text, name)
    before, outcome = sys.getrecursionlimit(), ran(text, name)
    assert outcome.fault.message == "calls are nested more than 10,000 deep"
    assert outcome.line_of(outcome.fault.span) == line
    assert len(outcome.fault.related) <= 2
    assert sys.getrecursionlimit() == before


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        (TBSL, tbsl("While (1) {}"), "While (1) {}"),
        (TBSL, tbsl("Turns 1000000000000;"), "Turns 1000000000000;"),
        (
            ECOMOD,
            ecomod("while (true)\n for (int i = 0; i < 999; i++) vole.Age(1);"),
            "while (true)",
        ),
        (
            ECOMOD,
            ecomod("vole.F(99);", "Action F(int n) { if (n) { F(n - 1); F(n - 1); } }"),
            "Action F(int n) { if (n) { F(n - 1); F(n - 1); } }",
        ),
    ],
)
def test_the_timeout_ends_any_run(name, text, line):
    outcome = ran(text, name, timeout=0.01)
    assert outcome.fault.message == "the run reached its time limit of 0.01 s"
    assert outcome.line_of(outcome.fault.span) == line


@pytest.mark.parametrize(
    ("name", "text"),
    [(ECOMOD, ecomod("while (true) Field.add(vole);")), (TBSL, tbsl("While (1) all.Prepend(a);"))],
)
def test_runaway_growth_ends(name, text, monkeypatch):
    monkeypatch.setattr(limits, "MEMBERS", 1_000)
    assert "has grown beyond 1,000" in ran(text, name).fault.message


def test_memory_that_piles_up_elsewhere_ends_the_run(monkeypatch):
    readings = iter(range(0, 10**12, 1_500_000_000))
    monkeypatch.setattr(session, "_peak_memory", lambda: next(readings))
    assert "over 2 GB of memory" in ran("While (1) {}", TBSL).fault.message


def test_output_comes_in_pieces_while_the_run_goes_on():
    many = ran(ecomod("for (int i = 0; i < 30000; i++) print(i % 10);"), ECOMOD)
    assert 1 < len(many.pieces) < 1000
    assert many.output == "0123456789" * 3000


def test_a_little_output_does_not_wait_for_the_end(monkeypatch):
    def stop(self, text):
        raise KeyboardInterrupt

    monkeypatch.setattr("tests.support.braces.Listener.output", stop)
    with pytest.raises(KeyboardInterrupt):
        ran("Print(1); While (1) {}", TBSL)


def test_names_of_python_are_plain_names():
    members = (
        "int seat = 1; int number = 2; int slots = 3; Action attend() { print(seat + slots); }"
    )
    main = "int alarm = 1; int len = 2; int None = alarm + len; vole.attend(); vole.remove();"
    assert printed(ecomod(main + "print(None, Habitat.size());", members), ECOMOD) == "430"


@pytest.mark.parametrize(
    ("name", "text", "attribute"),
    [
        (ECOMOD, ecomod("vole.Age(5); vole.age = -2; vole.age++;"), "age"),
        (TBSL, tbsl('Func F (x) { Attribute(x, ("n", 5)); } F(a); Attribute(a, ("n", -2));'), "n"),
    ],
)
def test_ranges_are_kept_under_the_symbols_that_editors_know(name, text, attribute):
    facts = analyze(text, name).facts
    (symbol,) = {it.symbol for it in facts.references if facts.symbols[it.symbol].name == attribute}
    assert ran(text, name, detailed=True).result.ranges == {symbol: (-2, 5)}
    assert ran(text, name).result.ranges == {}


@pytest.mark.parametrize("option", [{"output": "a.csv"}, {"replicates": 2}, {"simulation": "Main"}])
def test_options_for_josh_are_refused(option):
    with pytest.raises(UsageError, match="only for Josh"):
        ran("Print(1);", TBSL, **option)


@pytest.mark.parametrize(("name", "cause"), [("no/trace.csv", "folder"), ("trace.tbsl", r"\.csv")])
def test_a_bad_trace_is_refused_before_the_run(tmp_path, name, cause):
    with pytest.raises(UsageError, match=cause):
        ran("Print(1 / 0);", TBSL, trace=str(tmp_path / name))


def test_a_failed_run_leaves_an_earlier_trace_alone(tmp_path):
    path = tmp_path / "trace.csv"
    path.write_text("earlier")
    assert not ran(tbsl("Turns; Print(1 / 0);"), TBSL, trace=str(path)).result.ok
    assert [(it.name, it.read_text()) for it in tmp_path.iterdir()] == [("trace.csv", "earlier")]


def test_a_full_disk_names_the_trace(tmp_path, monkeypatch):
    def field(text):
        if text == "2":
            raise OSError(errno.ENOSPC, "No space left on device")
        return text

    monkeypatch.setattr(records, "csv_field", field)
    message = ran(tbsl("Turns 2;"), TBSL, trace=str(tmp_path / "trace.csv")).fault.message
    assert message.endswith("trace.csv`: the disk is full")
