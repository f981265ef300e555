import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecolang.core.source import Source
from ecolang.josh.settings.file import parse_jshc, parse_json, parse_quantity
from ecolang.josh.settings.language import LANGUAGE
from tests.support.analysis import analyze, findings, path_in_project


def values(file):
    return {key: setting.content for key, setting in file.settings.items()}


def spelt(file, key):
    return [file.source.text[span.start : span.end] for span in file.settings[key][2:]]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_jshc(newline):
    lines = ["# note", "a = 5 m  # tall", "", "fire.risk=-1e-2%", '\tc = .5 "mm / year"', "d = +3"]
    file = parse_jshc(Source("s.jshc", newline.join(lines)))
    assert file.diagnostics == ()
    assert values(file) == {
        "a": (5, "m"),
        "fire.risk": (-0.01, "%"),
        "c": (0.5, "mm / year"),
        "d": (3, ""),
    }
    assert spelt(file, "a") == ["a", "5 m", "a = 5 m"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("b = 0,5 m", "`0,5` has a comma in it, but a number can have only a point"),
        ("b =", "`b` has no value"),
        ("b 5", "`=` is missing after `b`"),
        ("b: 5", "a setting takes `=`, not `:`"),
        ("b = true", "a setting must be a number, such as `0.5` or `30 m`, or a distribution"),
        ("b = 5 mm / year", "a compound unit must be in quotes"),
        ("b = 5 + 1", "`+` cannot follow the value"),
        ("b c = 5", "a setting's name can have only letters, digits and `_`"),
        ("b = 1e999", "this number is too large"),
    ],
)
def test_a_slip_spoils_only_its_line(line, message):
    file = parse_jshc(Source("s.jshc", f"a = 1\n{line}\nc = 3"))
    assert [found.message for found in file.diagnostics] == [message]
    assert (set(file.settings), file.broken) == ({"a", "c"}, {"b"})


def test_pasted_characters_and_repeats_are_warnings():
    analysis = analyze("a = 1\na =\u00a0−2 m", "site.jshc")
    codes = ["duplicate-definition", "typographic-character", "typographic-character"]
    assert findings(analysis, "warning") == [(2, code) for code in codes]
    assert analysis.facts.symbols[f"setting:{path_in_project('site.jshc')}:a"].detail == "-2 m"


def test_formatting():
    text = "\r\n  # note \r\na=5 %#x\r\n\r\n\r\nb . c  =  - 2m\r\n\r\n"
    assert LANGUAGE.format(Source("s.jshc", text)) == "# note\r\na = 5%  #x\r\n\r\nb.c = -2 m\r\n"
    assert LANGUAGE.format(Source("s.jshc", "a =")) is None


def test_json():
    text = '{"a": "5 count", "b": -1.5e1,\n "c": "2 \\u00b5m", “d”: “−1 %”, "e": "3 mm / year"}'
    file = parse_json(Source("s.json", text))
    assert values(file) == {
        "a": (5, "count"),
        "b": (-15, ""),
        "c": (2, "µm"),
        "d": (-1, "%"),
        "e": (3, "mm / year"),
    }
    assert {found.code for found in file.diagnostics} == {"typographic-character"}
    assert spelt(file, "a") == ["a", "5 count", '"a": "5 count"']


@pytest.mark.parametrize(
    ("text", "message", "keys"),
    [
        ("", "must begin with `{`", ""),
        ("[1]", "must begin with `{`", ""),
        ('{"a": 1', "never closed", "a"),
        ('{"a": 1} 2', "nothing can follow", "a"),
        ('{"a": 1 "b": 2}', "`,` is missing", "ab"),
        ('{"a": 5 m, "b": 2}', "must be in quotes", "b"),
        ('{"a": "0,5 m", "b": 2}', "has a comma in it", "b"),
        ('{a: 1, "b": 2}', "a name in quotes", "b"),
    ],
)
def test_slips_in_json(text, message, keys):
    file = parse_json(Source("s.json", text))
    (error,) = file.diagnostics
    assert message in error.message
    assert ("".join(file.settings), error.severity) == (keys, "error")


@pytest.mark.parametrize("entry", ['"a": "Sierra"', '"a": {"x": [1, 2]}', '"a": null', '"$id": 1'])
def test_an_entry_that_is_no_setting_is_an_error_only_where_it_is_read(entry):
    def codes(value):
        text = f'config "s.json" as s start simulation Main x = {value} end simulation'
        analysis = analyze(text, others={"s.json": f'{{{entry}, "b": 2}}'})
        return findings(analysis, "error"), findings(analysis, "warning")

    assert codes("s.b") == ([], [(1, "bad-file")])
    assert codes("s.a") == ([(1, "unknown-name")], [(1, "bad-file")])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 m", (2, "m")), ("-5%", (-5, "%")), ("7", (7, "")), ("2 mm/yr", (2, "mm / yr")),
        ("", None), ("m", None), ("nan", None), ("1 m 2", None),
    ],
)  # fmt: skip
def test_quantities(text, expected):
    assert parse_quantity(text) == expected


@given(st.text() | st.text('{}[]:,"“\\=#ab1.-% \n'), st.sampled_from([parse_jshc, parse_json]))
@settings(max_examples=300, deadline=None, derandomize=True)
def test_any_text_gives_findings_inside_it(tail, parse):
    for text in (tail, '{"a":' + tail, "a = " + tail):
        spans = [found.span for found in parse(Source("s", text)).diagnostics]
        assert all(0 <= span.start <= span.end <= len(text) for span in spans)
