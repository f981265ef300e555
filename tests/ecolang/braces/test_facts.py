"""What the two checkers tell editors, seen through the features that read it."""

import pytest

from ecolang.core.facts import Role
from ecolang.fixing import apply_edits
from ecolang.ide.completion import completions
from ecolang.ide.rename import rename
from tests.support.analysis import analyze
from tests.support.braces import ECOMOD, EXAMPLES, TBSL, ecomod, printed, tbsl
from tests.support.cursor import Project

OWL = "Object Owl { Qualities: int age; int prey; int secret() { return prey; } }"


def view_of(text, name):
    project = Project(name.rpartition(".")[2], text)
    return project.cursor


def offered(text, name):
    found = completions(*view_of(text, name))
    return {each.name for each in found if each.kind != "keyword"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ecomod("vole.‸"), {"age", "life", "Age", "Mature", "updateFSM", "remove"}),
        (ecomod("vole.‸\n  print(1);"), {"age", "life", "Age", "Mature", "updateFSM", "remove"}),
        (
            ecomod("if (vole.‸\n  print(1);"),
            {"age", "life", "Age", "Mature", "updateFSM", "remove"},
        ),
        (
            ecomod("Habitat[1].‸", others=OWL),
            {"age", "life", "prey", "Age", "Mature", "updateFSM", "remove"},
        ),
        (ecomod("Habitat.‸"), {"size", "next", "add"}),
        (ecomod("vole.updateFSM(‸"), {"life"}),
        (ecomod('if (vole.life == "‸'), {"young", "old"}),
        (ecomod("if (vole.life == ‸) {}"), {"young", "old"}),
        (ecomod(members="life {\n old: if age > 1 goto ‸\n }"), {"young", "old"}),
        (ecomod(members='life {\n old: if age > 1 goto "‸";\n }'), {"young", "old"}),
        (ecomod(members="life {\n old:\n ‸\n }"), {"young", "old", "onEntry", "onExit"}),
    ],
)
def test_ecomod_offers_exactly(text, expected):
    assert offered(text, ECOMOD) == expected


@pytest.mark.parametrize("line", ["‸", "print(‸", "int n = 1 + ‸", "‸\n  vole.Age(1);"])
def test_ecomod_offers_the_variables_in_scope(line):
    names = offered(ecomod(f"{{ int gone; }} int here;\n  {line}\n  int later;"), ECOMOD)
    assert names >= {"vole", "here"}
    assert names.isdisjoint({"gone", "later", "age"})


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("Print(a->‸", {"n", "s"}),
        ("If (a->‸\nPrint(a);", {"n", "s"}),
        ('Attribute(a, ("‸', {"n", "s"}),
        ('Attribute(a, ("n", a->‸', {"n", "s"}),
        ('Init b (("m", 1)); Func F (x) {\nPrint(x->‸\n} F(b);', {"m"}),
        ('Init b (("m", 1)); Func Unused (x) {\nPrint(x->‸\n}', {"m", "n", "s"}),
        ("all.Append(a); Relation R (all) {\nPrint(all->‸\n}", {"n", "s"}),
        ("all.‸", {"Append", "Prepend", "Remove"}),
    ],
)
def test_tbsl_offers_exactly(code, expected):
    assert offered(tbsl(code), TBSL) == expected


@pytest.mark.parametrize("line", ["‸", "‸\nPrint(a);", "Relation R (‸", "Print(‸"])
def test_tbsl_offers_the_variables_in_scope(line):
    names = offered(tbsl(f"{{ List gone; }}\n{line}\nList later;"), TBSL)
    assert names >= {"a", "all"}
    assert names.isdisjoint({"gone", "later"})


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        (ECOMOD, ecomod('print(vole.life == "ol‸d");'), 3),
        (ECOMOD, ecomod("print(vole.ag‸e);", others=OWL), 4),
        (ECOMOD, ecomod("print(Habitat[1].ag‸e);", others=OWL), 5),
        (TBSL, tbsl('Init b (("n", 2)); Print(a->‸n);'), 2),
        (TBSL, tbsl('Init b (("n", 2)); Func F (x) { Print(x->n); } F(a); F(b); Print(a->‸n);'), 4),
        (TBSL, tbsl("all.Append(a); Relation R (all) { Print(‸all); } Turns;"), 4),
    ],
)
def test_a_rename_reaches_all_that_it_must_and_no_more(name, text, count):
    view, offset = view_of(text, name)
    edits = rename(view, offset, "fresh").edits
    assert len(edits) == count
    assert printed(apply_edits(view.source, edits), name) == printed(view.source.text, name)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_every_name_has_a_definition_and_is_spelt_as_it(example):
    text = example.read_text(encoding="utf-8")
    facts = analyze(text, example.name).facts
    defined = {it.symbol for it in facts.references if it.role is Role.DEFINE}
    for reference in facts.references:
        symbol = facts.symbols[reference.symbol]
        assert text[reference.span.start : reference.span.end] == symbol.name
        assert symbol.id in defined or not symbol.renamable
    assert len(facts.entries) == 1
    assert all(text[block.start] + text[block.end - 1] == "{}" for block in facts.blocks)


def extractions_of(facts):
    found = {it.span: it for node in facts.nodes for it in facts.extractions(node)}
    return list(found.values())


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_an_extraction_changes_no_result(example):
    text = example.read_text(encoding="utf-8")
    analysis, expected = analyze(text, example.name), printed(text, example.name)
    extractions = extractions_of(analysis.facts)
    assert len(extractions) > 10
    for extraction in extractions[::7]:
        changed = apply_edits(analysis.sources[analysis.root], extraction.edits("named"))
        assert printed(changed, example.name) == expected


def test_what_may_not_run_is_not_extracted():
    text = ecomod("print(vole.age > 0 && 6 / vole.age > 1); while (vole.age < 7) vole.age += 8;")
    found = extractions_of(analyze(text, ECOMOD).facts)
    texts = {text[it.span.start : it.span.end] for it in found}
    assert "vole.age > 0" in texts
    assert texts.isdisjoint({"6 / vole.age", "vole.age < 7", "8"})


def test_calls_know_their_callers():
    facts = analyze(
        tbsl("Func F () { G(); } Func G () {} Relation R (a) { F(); } G();"), TBSL
    ).facts
    calls = {
        (it.user and facts.symbols[it.user].name, facts.symbols[it.symbol].name)
        for it in facts.references
        if it.role is Role.CALL
    }
    assert calls == {("F", "G"), ("R", "F"), (None, "G")}


def test_types_and_conversions_are_shown():
    text = ecomod("float half = vole.age / 2;")
    facts = analyze(text, ECOMOD).facts
    assert ("vole.age / 2", "int") in {
        (text[it.span.start : it.span.end], it.text) for it in facts.notes
    }
    assert [(text[it.span.start : it.span.end], it.text) for it in facts.hints] == [
        ("vole.age / 2", "as float")
    ]


def arrows(text, name):
    (diagram,) = analyze(text, name).facts.diagrams
    labels = {node.id: node.label for node in diagram.nodes}
    return [(labels[edge.source], labels[edge.target], edge.label) for edge in diagram.edges]


def test_diagrams():
    assert arrows(ecomod(), ECOMOD) == [("young", "old", "age >= 2")]
    assert arrows(tbsl('Attribute(a, ("twice", a->n * 2));'), TBSL) == [("n", "twice", "")]
