import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import fixed, model, only, text_at


def reading(*keys):
    return model(patch="".join(f"a{n}.step = config {key} else 1\n" for n, key in enumerate(keys)))


@pytest.mark.parametrize(
    "written", ["seedlingDeath", "seedling_deaths", "SeedlingDeaths", "seedilngDeaths"]
)
def test_a_misspelt_key(written):
    text, others = reading("field.seedlingDeaths"), {"field.jshc": f"{written} = 0.3"}
    analysis = analyze(text, others=others)
    found = only(analysis, "unknown-setting")
    assert text_at(analysis, found.span) == written
    assert found.fixes[0].edits[0].text == "seedlingDeaths"
    assert f"config field.{written} else" in fixed(text, "unknown-setting", 1, others=others)


@pytest.mark.parametrize(
    ("read", "written"),
    [("rate1", "rate2"), ("minRain", "maxRain"), ("oakRate", "ashRate"), ("seedsA", "seedsB")],
)
def test_keys_that_are_meant_to_differ(read, written):
    assert findings(analyze(reading(f"f.{read}"), others={"f.jshc": f"{written} = 0.3"})) == []


def test_a_key_that_something_reads():
    others = {"f.jshc": "death = 0.3"}
    assert findings(analyze(reading("f.deaths", "f.death"), others=others)) == []
    assert findings(analyze(reading("f.deaths"), others=others, settings={"f.deaths": "1"})) == []
    others["other.josh"] = reading("f.death")
    assert findings(analyze(reading("f.deaths"), others=others)) == []


def test_a_misspelt_file():
    text, others = reading("feild.a", "feild.b"), {"field.jshc": "a = 1\nb = 1"}
    assert fixed(text, "unknown-setting", others=others) == reading("field.a", "field.b")


OLD_RUNS = {"old/dry/site.jshc": "rain = 0.1", "old/wet/site.jshc": "rain = 0.9"}


def test_settings_from_a_folder_of_old_runs():
    text = reading("site.rain", "site.wind")
    assert (
        "`old/dry/site.jshc` is used"
        in only(analyze(text, others=OLD_RUNS), "guessed-file").message
    )
    chosen = analyze(fixed(text, "guessed-file", 1, others=OLD_RUNS), others=OLD_RUNS)
    assert findings(chosen) == []
    assert [path for path in chosen.sources if "old" in path] == [
        path for path in chosen.sources if "wet" in path
    ]
    assert len(chosen.sources) == 2


@pytest.mark.parametrize(
    "options",
    [
        {"others": {"old/dry/site.jshc": "rain = 0.1"}},
        {"others": {**OLD_RUNS, "site.jshc": "rain = 0.5"}},
        {"others": OLD_RUNS, "data": {"site": "old/dry/site.jshc"}},
        {"others": OLD_RUNS, "data_folders": ["old/dry"]},
        {"others": OLD_RUNS, "settings": {"site.rain": "0.5"}},
    ],
)
def test_settings_that_are_no_guess(options):
    assert findings(analyze(reading("site.rain"), **options)) == []


def test_data_from_a_folder_of_old_runs():
    text, others = model(patch="a.step = external rain"), {"a/rain.jshd": "", "b/rain.jshd": ""}
    chosen = fixed(text, "guessed-file", 1, others=others)
    assert 'source.location = "file://b/rain.jshd"' in chosen
    assert "guessed-file" not in dict(map(reversed, findings(analyze(chosen, others=others))))
