"""What each query gives an editor, on the models in samples/."""

from pathlib import Path

import pytest

from tests.tree_sitter.grammars import NAMES, captures, parse, walk

SAMPLES = {
    path.suffix[1:]: path.read_text(encoding="utf-8")
    for path in (Path(__file__).parent / "samples").iterdir()
}


def offset_of(name, marked):
    """Where the ‸ of `marked` falls in the sample, which is ASCII."""
    return SAMPLES[name].index(marked.replace("‸", "")) + marked.index("‸")


def captured(name, query):
    return captures(name, query, parse(name, SAMPLES[name]))


@pytest.mark.parametrize(
    ("name", "marked", "expected"),
    [
        ("josh", "‸start organism", "keyword"),
        ("josh", "start organism ‸Heather", "type.definition"),
        ("josh", "‸end state", "keyword"),
        ("josh", "cover.‸end", "attribute"),
        ("josh", "grid.‸end", "variable.member"),
        ("josh", "‸export.height", "module.builtin"),
        ("josh", "‸state.init", "variable.member"),
        ("josh", "3 ‸count of", "type"),
        ("josh", "‸mean(", "function.builtin"),
        ("josh", "‸prior.height", "variable.builtin"),
        ("josh", "+ ‸gain", "variable"),
        ("josh", "‸if (prior", "keyword.conditional"),
        ("josh", 'start state ‸"young"', "label"),
        ("ecomod", "‸Object Newt", "keyword.type"),
        ("ecomod", "‸Object newt", "type.builtin"),
        ("ecomod", "goto ‸adult", "label"),
        ("ecomod", "int ‸age", "variable.member"),
        ("ecomod", "int ‸years", "variable.parameter"),
        ("ecomod", "newt.‸Grow", "function.method.call"),
        ("ecomod", "newt.‸updateFSM", "function.builtin"),
        ("ecomod", "age ‸+=", "operator"),
        ("tbsl", "‸Turns 3", "keyword"),
        ("tbsl", "‸Turns > 1", "variable.builtin"),
        ("tbsl", '‸"height", 2', "variable.member"),
        ("tbsl", '‸"calm"', "string"),
        ("tbsl", "‸Raise(dune)", "function.call"),
    ],
)
def test_highlight(name, marked, expected):
    offset = offset_of(name, marked)
    here = [capture for capture, node in captured(name, "highlights") if node.start_byte == offset]
    assert here[-1] == expected


@pytest.mark.parametrize("name", NAMES)
def test_every_token_is_highlighted(name):
    coloured = {node.start_byte for _, node in captured(name, "highlights")}
    tokens = [node for node in walk(parse(name, SAMPLES[name])) if not node.children]
    assert [node.text for node in tokens if node.start_byte not in coloured] == []


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("josh", {(3, 9), (11, 14), (16, 38), (19, 26), (21, 25), (28, 32), (29, 31), (34, 37)}),
        ("tbsl", {(5, 7), (9, 14), (10, 13)}),
        (
            "ecomod",
            {(3, 23), (4, 22), (5, 6), (7, 8), (9, 17), (10, 17), (11, 12), (13, 16), (14, 16)}
            | {(19, 21), (25, 33), (27, 31), (29, 30)},
        ),
    ],
)
def test_folds(name, expected):
    lines = {(n.start_point.row + 1, n.end_point.row + 1) for _, n in captured(name, "folds")}
    assert {(first, last) for first, last in lines if first < last} == expected


def ancestors(node):
    while node:
        yield node
        node = node.parent


@pytest.mark.parametrize("name", NAMES)
def test_indents_give_back_the_layout(name):
    """By nvim-treesitter's rule: a level for each earlier line on which an open node begins."""
    root = parse(name, SAMPLES[name])
    marks = {(capture, node.id) for capture, node in captures(name, "indents", root)}
    for row, line in enumerate(SAMPLES[name].splitlines()):
        column = len(line) - len(line.lstrip())
        if line:
            first = root.descendant_for_point_range((row, column), (row, column + 1))
            rows = {n.start_point.row for n in ancestors(first) if ("indent.begin", n.id) in marks}
            level = len(rows - {row}) - (("indent.branch", first.id) in marks)
            assert 2 * level == column, line


@pytest.mark.parametrize(
    ("name", "use", "definition"),
    [
        ("josh", "+ ‸gain", "const ‸gain"),
        ("ecomod", "+= ‸years", "int ‸years"),
        ("ecomod", "‸age +=", "int ‸age"),
        ("ecomod", "(‸year > 0", "int ‸year ="),
        ("tbsl", "‸pile->", "Raise (‸pile)"),
        ("tbsl", "Wind (‸dune)", "Init ‸dune"),
    ],
)
def test_locals_lead_to_the_definition(name, use, definition):
    found = captured(name, "locals")
    scopes, definitions, references = (
        [node for capture, node in found if capture == f"local.{kind}"]
        for kind in ("scope", "definition", "reference")
    )

    def scopes_round(node):
        return [outer for outer in ancestors(node) if outer in scopes]

    (reference,) = (node for node in references if node.start_byte == offset_of(name, use))
    visible = [
        node.start_byte
        for node in definitions
        if node.text == reference.text and scopes_round(node)[0] in scopes_round(reference)
    ]
    assert visible == [offset_of(name, definition)]
