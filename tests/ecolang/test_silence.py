import pytest

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Source
from ecolang.fixing import apply_edits
from ecolang.silence import silencing_edit, without_silenced


def finding(source, code=Code.UNUSED):
    start = source.text.index("here")
    return Diagnostic(Severity.WARNING, code, source.span(start, start + 4), "found")


def is_silenced(name, text):
    source = Source(name, text)
    return not without_silenced([finding(source)], {name: source})


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.josh", "here  # ecolsp: ignore[unused]"),
        ("a.josh", "here  # measured in 2019; ecolsp:ignore[naming, unused] on purpose"),
        ("a.josh", "x\r# ecolsp: ignore[unused]\r\r# why\rhere"),
        ("a.josh", "here\n# ecolsp: ignore-file[unused]"),
        ("a.josh", "here  # ecolsp: ignore\r\nx"),
        ("a.tbsl", "here; /* ecolsp: ignore */"),
        ("a.JSHC", "here = 1 # ecolsp: ignore[unused]"),
        ("a.ecomod", "here; // ecolsp: ignore[unused]"),
        ("a.tbsl", "here; /* ecolsp: ignore[unused] */"),
        ("a.tbsl", "x;\n/* ecolsp: ignore[unused] */ here;"),
    ],
)
def test_a_comment_silences(name, text):
    assert is_silenced(name, text)


@pytest.mark.parametrize(
    "text",
    [
        "here  # ecolsp: ignore[naming]",
        "here  # ecolsp: ignore naming",
        "x  # ecolsp: ignore[unused]\nhere",
        "# ecolsp: ignore[unused]\nx\nhere",
        "here\n# ecolsp: ignore[unused]",
        'here = "# ecolsp: ignore[unused]"',
    ],
)
def test_other_codes_other_lines_and_strings_do_not(text):
    assert not is_silenced("a.josh", text)


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("a.josh", "here\r\nx", "here  # ecolsp: ignore[unused]\r\nx"),
        ("a.josh", "here # why", "here # why  # ecolsp: ignore[unused]"),
        ("a.josh", "here # ecolsp: ignore[naming]", "here # ecolsp: ignore[naming, unused]"),
        ("a.josh", '  here "open\r\n', '  # ecolsp: ignore[unused]\r\n  here "open\r\n'),
        ("a.tbsl", "here;", "here;  /* ecolsp: ignore[unused] */"),
        ("a.tbsl", "here; /* a\nb */", "/* ecolsp: ignore[unused] */\nhere; /* a\nb */"),
    ],
)
def test_the_edit_writes_a_comment_that_works(name, before, after):
    source = Source(name, before)
    assert apply_edits(source, [silencing_edit(finding(source), source)]) == after
    assert is_silenced(name, after)
