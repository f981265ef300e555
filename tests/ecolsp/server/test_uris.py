import pytest

from ecolsp.server.uris import path_of, uri_of


@pytest.mark.parametrize(
    "uri",
    [
        "file:///c%3A/My%20Mod%C3%A8ls/oak.josh",
        "file:///C:/My%20Mod%c3%a8ls/oak.josh",
        "file:///c:/My Modèls/lib/../oak.josh",
        "file://C:/My%20Mod%C3%A8ls/oak.josh",
        "FILE://localhost/c:/My%20Mod%C3%A8ls/oak.josh",
        "file:/c:/My%20Mod%C3%A8ls%5Coak.josh",
    ],
)
def test_each_windows_spelling_gives_one_path(uri):
    assert path_of(uri, windows=True) == "C:\\My Modèls\\oak.josh"


@pytest.mark.parametrize(
    ("path", "uri", "windows"),
    [
        ("/home/a b/#1 50%?.josh", "file:///home/a%20b/%231%2050%25%3F.josh", False),
        ("/home/caf\udce9.josh", "file:///home/caf%E9.josh", False),
        ("C:\\é\\oak.josh", "file:///C:/%C3%A9/oak.josh", True),
        ("\\\\lab\\share\\oak.josh", "file://lab/share/oak.josh", True),
    ],
)
def test_goes_both_ways(path, uri, windows):
    assert uri_of(path, windows=windows) == uri
    assert path_of(uri, windows=windows) == path


@pytest.mark.parametrize("uri", ["untitled:Untitled-1", "git:/oak.josh?ref", "", "file://[x/a"])
def test_some_name_no_file(uri):
    assert path_of(uri) is None
