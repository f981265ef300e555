import pytest

from ecolang.ide.signatures import signature_help
from tests.support.cursor import Project, hare, tree


@pytest.mark.parametrize(
    ("extension", "text", "name", "parameter"),
    [
        ("josh", tree("a.init = difference(1, ‸"), "difference", "second"),
        ("josh", tree("a.init = difference(abs(‸), 2)"), "abs", "value"),
        ("josh", tree("a.init = difference(abs(1)‸, 2)"), "difference", "first"),
        ("josh", tree("a.init = difference(limit 1 to [0, 2], ‸"), "difference", "second"),
        ("josh", tree("a.init = limit ‸"), "limit", "value"),
        ("josh", tree("a.init = limit (1 + 2) to [0, ‸"), "limit", "[low, high]"),
        (
            "josh",
            tree("a.init = map 1", "  from [0, 1]", "  to ‸"),
            "map",
            "[newLow, newHigh] method",
        ),
        ("josh", tree("a.init = map 1 from [0, 1]", "  ‸"), "map", "[low, high]"),
        ("josh", tree("a.init = sample normal with mean of ‸"), "normal", "average"),
        ("josh", tree("a.init = sample normal with mean of 1 std of ‸"), "normal", "spread"),
        ("josh", tree("a.init = limit sample uniform from 0 to ‸"), "uniform", "high"),
        ("josh", tree("a.init = limit sample uniform from 0 to 1 to ‸"), "limit", "[low, high]"),
        ("ecomod", hare("hare.Feed(‸"), "Feed", "int amount"),
        ("ecomod", hare("hare.Feed(Habitat.size(), /* , */ ‸);"), "Feed", "float quality"),
        ("ecomod", hare('print("a, b", 2, ‸'), "print", "value"),
        ("tbsl", "Func Move (from, to) { Print(to); }\nMove(a, ‸", "Move", "to"),
        ("tbsl", 'Attribute(a, ("x", ‸', "Attribute", '("name", value)'),
    ],
)
def test_names_the_parameter_in_hand(extension, text, name, parameter):
    signature, index = signature_help(*Project(extension, text).cursor)
    assert (signature.name, signature.parameters[index]) == (name, parameter)
    assert all(each in signature.label for each in signature.parameters)


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("josh", tree("a.init = abs(1) ‸")),
        ("josh", tree("a.init = limit 1 to [0, 2]", "‸")),
        ("josh", tree("a.init = limit 1 to [0, 2]", "b.init = ‸")),
        ("josh", tree("a.init = limit 1 to [0, 2]", "b.st‸")),
        ("josh", tree("a.init = sample normal with mean of 1 std of 2", "b.step:if(‸")),
        ("josh", tree("a.init = prior.map ‸")),
        ("josh", tree("a.init = limit‸")),
        ("ecomod", hare("print(1; ‸")),
        ("ecomod", hare("if (‸")),
        ("tbsl", "‸"),
    ],
)
def test_is_silent_outside_a_call(extension, text):
    assert signature_help(*Project(extension, text).cursor) is None
