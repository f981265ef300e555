import pytest

from ecolang.ide.outline import SymbolIndex, flattened, outline
from tests.support.cursor import Project, hare, tree


def paths(items, above=""):
    return [
        path
        for item in items
        for path in (above + item.symbol.name, *paths(item.children, f"{above}{item.symbol.name}/"))
    ]


@pytest.mark.parametrize(
    ("extension", "text", "listed", "left_out"),
    [
        (
            "josh",
            tree(
                "age.init = 0",
                "age.step = { const one = 1 return prior.age + one }",
                'state.init = "young"',
                'start state "young"',
                "  gain.step = 1",
                "end state",
                "broken.step = (",
            ),
            "Tree Tree/age Tree/young Tree/young/gain Tree/broken Default Default/Trees Main year",
            "one",
        ),
        (
            "ecomod",
            hare(),
            "Meadow Meadow/Hare Meadow/Hare/hunger Meadow/Hare/mood/fed Meadow/Hare/Feed main",
            "amount hare",
        ),
        ("tbsl", 'Init a (("x", 1));\nFunc F (p) { List inner; }\n', "a a/x F", "p inner"),
    ],
)
def test_nests_the_definitions(extension, text, listed, left_out):
    items = outline(Project(extension, text).view)
    assert [path for path in paths(items) if path in listed.split()] == listed.split()
    for item, _ in flattened(items):
        assert item.symbol.name not in left_out.split()
        assert item.extent.contains(item.span)
        assert all(item.extent.contains(child.extent) for child in item.children)


def search(index, query):
    for path in index.files():
        index.update(path)
    return index.search(query)


def test_searches_every_language_in_closed_files_too():
    others = {"deep/farm.ecomod": hare(), "pond.tbsl": 'Func Hunt () { Print("x"); }'}
    project = Project("josh", tree("hunted.init = false", "shun.init = 1"), others)
    index = SymbolIndex(project.workspace)
    assert [match.symbol.name for match in search(index, "hunt")] == ["Hunt", "hunted"]
    assert [(each.container, each.symbol.name) for each in search(index, "hare.hng")] == [
        ("Hare", "hunger")
    ]


def test_the_search_follows_edits():
    project = Project("tbsl", "List before;")
    index = SymbolIndex(project.workspace)
    assert [match.symbol.name for match in search(index, "")] == ["before"]
    project.write("List after;")
    assert [match.symbol.name for match in search(index, "")] == ["after"]
