import pytest

from ecolang.core.source import Source
from ecolang.josh.settings.file import parse_jshc, parse_json, setting_symbol
from ecolang.josh.settings.language import format_settings
from tests.support.analysis import analyze, findings
from tests.support.josh_models import model, only, type_of

FORMS = [
    "uniform from -1 m to 3 m",
    "discrete uniform from 1 to 6",
    "normal with mean of 50% std of 5%",
    "poisson with mean of 3",
]


@pytest.mark.parametrize("form", FORMS)
def test_both_formats_hold_a_distribution(form):
    for file in (
        parse_jshc(Source("a", f"x = {form}")),
        parse_json(Source("a", f'{{"x": "{form}"}}')),
    ):
        assert not file.diagnostics
        assert setting_symbol("a", file.settings["x"]).detail == form
    assert format_settings(Source("a", f"x={form.replace(' ', '  ')};")) == f"x = {form}\n"


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        ("uniform from 1 m", "`uniform from low to high`"),
        ("normal with mean of 2 * 3 std of 1", "with a number for each"),
        ("uniform from 0 to other", "with a number for each"),
        ("sample uniform from 0 to 1", "leave out `sample`"),
    ],
)
def test_what_is_no_such_distribution(value, advice):
    (found,) = parse_jshc(Source("a", f"x = {value}")).diagnostics
    assert advice in found.help


def test_a_read_is_drawn_in_its_unit():
    text = model("a.step = config f.x\nb.step = std(config f.x)")
    analysis = analyze(text, others={"f.jshc": "x = uniform from 1 km to 3000 m"})
    assert findings(analysis) == []
    assert type_of(analysis, "a") == type_of(analysis, "b") == "number in m"
    (handler,) = analysis.program.entities["Tree"].attributes["a"].handlers["step"]
    assert [each.value for each in handler.statements[0].value.source.parameters] == [1000, 3000]


def test_a_conversion_cannot_read_one():
    text = model(rest="start unit ft\n  m = current * config f.x\nend unit")
    assert only(analyze(text, others={"f.jshc": "x = uniform from 1 to 3"}), "type-mismatch")
