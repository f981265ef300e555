"""A whole number beside a layer in `percent` is that many percent."""

import pytest

from tests.support.analysis import analyze, findings
from tests.support.command import ecolsp, write_files
from tests.support.data_models import run_text
from tests.support.engine import organism, program_of, source
from tests.support.josh_models import fixed, text_at
from tests.support.one_at_a_time import Reference

COVER = {2000: [10, 50, 90], 2001: [20, 45, 80], 2002: [70, 45, 5]}
TABLE = "year,x,y,cover (percent)\n" + "".join(
    f"{year},{5 + 10 * cell},5,{value}\n"
    for year in COVER
    for cell, value in enumerate(COVER[year])
)
STANZA = 'start external T\nsource.location = "cover.csv"\nend external\n'
OAK = organism("Oak", "cover.step = here.cover")


def model(patch, steps=1, first=2001):
    patch = f"Oaks.init = create 2 of Oak  cover.step = external T.cover\n{patch}"
    return source(patch, STANZA + OAK, size=(3, 1), steps=steps, first=first)


def checked(text, **files):
    return analyze(text, others={"cover.csv": TABLE, **files})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files({"cover.csv": TABLE})


@pytest.mark.parametrize(
    ("patch", "value", "expected"),
    [
        ("", "1 if external T.cover > 60 else 0", [0, 0, 1]),
        ("", "1 if 45 <= cover else 0", [0, 1, 1]),
        ("", "1 if cover == 45 count else 0", [0, 1, 0]),
        ("", "1 if cover > 30 and cover < 70% else 0", [0, 1, 0]),
        ("", "1 if cover ~= 42 with 5 tolerance else 0", [0, 1, 0]),
        ("", "1 if mean(here.T.cover) > 30 else 0", [0, 1, 1]),
        ("", "count(Oaks.cover > 30)", [0, 2, 2]),
        ("", "{ const c = cover  const most = 60  return 1 if c < most else 0 }", [1, 1, 0]),
        ("", "limit cover to [25, 50]", [0.25, 0.45, 0.5]),
        ("", "min(cover, 50)", [0.2, 0.45, 0.5]),
        ("", "1 if max(cover, 0) > 30 else 0", [0, 1, 1]),
        ("", "map cover from [0, 100] to [0, 10]", [2, 4.5, 8]),
        ("a.step = cover if here.x > 9 m else 0 percent", "1 if a > 10 else 0", [0, 1, 1]),
        ("a.step:if(here.x > 9 m) = cover :else = 0", "1 if a > 10 else 0", [0, 1, 1]),
        (
            "a.init = external T.cover  a.step:if(here.x > 20 m) = 0%",
            "1 if a > 10 else 0",
            [1, 1, 0],
        ),
        ("a.init = external T.cover  a.step = prior.a", "1 if a > 30 else 0", [0, 1, 1]),
    ],
)
def test_whole_numbers_are_percentages(patch, value, expected):
    ran = run_text(model(f"{patch}\nexport.it.step = {value}"))
    assert "warning" not in ran.messages
    assert ran.column("it") == pytest.approx(expected)


@pytest.mark.parametrize(
    "patch",
    [
        "a.step = cover > 0.5",
        "a.step = cover >= 1",
        "a.step = cover > 1.5",
        "a.step = limit cover to [0, 0.9]",
        "most = 60  a.step = cover > most",
        "a.step = cover * 2 > 60",
        "a.step = cover + 10",
        "a.step = cover / 100",
        "a.step = sum(Oaks.cover) > 60",
        "b.step = cover if here.x > 9 m else 5%  a.step = b > 60",
        "b.init = 5%  b.step = cover  a.step = b > 60",
    ],
)
def test_other_numbers_keep_their_meaning_and_get_both_readings(patch):
    text, files = model(patch), {"cover.csv": TABLE}
    analysis = checked(text)
    assert [code for _, code in findings(analysis)] == ["percent-or-fraction"]
    assert analysis.program.layers["T.cover"].percentages == ()
    for index in range(2):
        assert findings(checked(fixed(text, "percent-or-fraction", index, others=files))) == []


@pytest.mark.parametrize("value", ["cover > 0", "1 - cover", "cover * 100 > 60", "cover > 60%"])
def test_lines_with_one_reading(value):
    analysis = checked(model(f"a.step = {value}"))
    assert (findings(analysis), analysis.program.layers["T.cover"].percentages) == ([], ())


def test_the_editor_and_the_run_say_so():
    text = model("export.it.step = cover > 60")
    analysis = checked(text)
    hints = [(text_at(analysis, each.span), each.text) for each in analysis.facts.hints]
    assert ("60", "%") in hints
    notes = [each.text for each in analysis.facts.notes if text_at(analysis, each.span) == "60"]
    assert any("read as 60%" in each for each in notes)
    write_files({"m.josh": text})
    assert "with the plain 60 read as that many percent" in ecolsp("run", "m.josh").err


@pytest.mark.parametrize(
    ("read", "shown"), [("external T.cover", "20%"), ("here.T.cover", "[20%]")]
)
def test_why_shows_the_layer_as_its_file_has_it(read, shown):
    write_files({"m.josh": model(f"it.step = mean({read})")})
    assert f"{read} = {shown}" in ecolsp("why", "m.josh", "it", "--seed", 1).out


@pytest.mark.parametrize("first", [2000, 2001])
def test_the_engine_agrees_with_one_cell_at_a_time_on_the_spelt_out_model(first):
    patch = """export.last.step = external T.cover at prior
        export.it.step = limit cover to [15{0}, 60{0}] if external T.cover at prior > 40{0}
          else 0"""
    program = program_of(model(patch.format("%"), 2, first), others={"cover.csv": TABLE})
    reference = Reference(program, program.simulations["Main"], {"T.cover": COVER})
    cells = [cell for step in reference.steps() for cell in step]
    ran = run_text(model(patch.format(""), 2, first))
    for name in ("last", "it"):
        assert ran.column(name) == pytest.approx([cell[name] for cell in cells])
