import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, only, stanza, text_at

CODE = "percent-or-fraction"
COVER = "cover.init = 80%\n"


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("cover > 50", "cover > 50%"),
        ("50 <= cover", "50% <= cover"),
        ("prior.cover * 90% == 45 count", "prior.cover * 90% == 45%"),
        ("1 - cover > 2.5", "1 - cover > 2.5%"),
        ("100 - cover", "100% - cover"),
        ("cover ~= 50 with 0.01 tolerance", "cover ~= 50% with 0.01 tolerance"),
        ("limit cover to [5, 95]", "limit cover to [5%, 95%]"),
        ("map cover from [0, 100] to [0 m, 2 m]", "map cover from [0, 100%] to [0 m, 2 m]"),
        ("map here.x from [0 m, 9 m] to [5%, 60]", "map here.x from [0 m, 9 m] to [5%, 60%]"),
        ("sample uniform from 10% to 50", "sample uniform from 10% to 50%"),
        ("normal with mean of 50% std of 10", "normal with mean of 50% std of 10%"),
        ("(sample uniform from 0 to 100) < 5%", "(sample uniform from 0 to 100%) < 5%"),
        ("(sample uniform from 0 to 1) < 30", "(sample uniform from 0 to 1) < 30%"),
        ("5% if cover > 0.5 else 2", "5% if cover > 0.5 else 2%"),
        ("{ const most = 60 return cover > most }", "{ const most = 60% return cover > most }"),
        ("cover > 20 * 2", "cover > ((20 * 2) * 1%)"),
        ("round(cover)", "(round(cover / 1%) * 1%)"),
        ("ceil(cover / 2)", "(ceil((cover / 2) / 1%) * 1%)"),
    ],
)
def test_each_fix_ends_the_warning(wrong, right):
    text = model(patch=f"{COVER}a.step = {wrong}")
    assert f"a.step = {right}\n" in fixed(text, CODE)
    for index in range(len(only(analyze(text), CODE).fixes)):
        assert findings(analyze(fixed(text, CODE, index))) == []


@pytest.mark.parametrize(
    "line",
    [
        "a.step = cover < 0.2 or cover >= 1",
        "a.step = cover * 100 > 50",
        "a.step = cover / 1% > 50",
        "a.step = round(cover * 100) / 100",
        "a.step = floor(100 * 29%)",
        "a.step = round(2 * cover)",
        "a.step = 1 + cover > 1.5",
        "a.step = map cover from [0%, 100%] to [0, 100]",
        "a.step = normal with mean of 50 std of 10%",
        "a.step = binomial with n of 20 p of cover",
        "points.step = cover * 100  a.step = points > 50  b.step = round(points)",
        "lambda.init = 105%  a.step = lambda > 1.02",
        "n.init = 5  n.step = prior.n * 0.1  a.step = n < cover",
        "a.step = sum(Trees.fertility) > 2  b.step = round(sum(Trees.fertility))",
        "a.init = 100  a.step = prior.a + prior.a * 5%",
        "a.init = 0.5  a.step = prior.a + 5%",
    ],
)
def test_right_lines(line):
    expect(model("fertility.init = 90%", COVER + line))


def test_a_number_that_replaces_a_percentage():
    expect(model(patch=f"{COVER}cover.step:if(here.x > 5 m) = 5  # {CODE}"))
    expect(model(patch=f"{COVER}cover.step = prior.cover + 5  # {CODE}"))
    expect(model(patch=f"{COVER}cover.step = limit prior.cover * 1.1 to [0, 100]  # {CODE}"))
    expect(model(patch=f"cover.init = 50  # {CODE}\ncover.step = 10%"))


def test_a_percentage_added_to_an_amount():
    text = model(patch="deer.init = 200\ndeer.step = prior.deer + 5%")
    assert "prior.deer + prior.deer * 5%" in fixed(text, CODE)
    assert "deer.init = 200%" in fixed(text, CODE, 1)


def test_a_parameter_is_blamed_once_and_corrected_where_it_is_written():
    text = model(
        "dies.step = sample uniform from 0% to 100% < meta.deaths",
        f"{COVER}a.step = cover < meta.deaths",
        "deaths = 5",
    )
    assert "deaths = 5%" in fixed(text, CODE)


@pytest.mark.parametrize(
    ("default", "in_file", "given", "place"),
    [
        (" else 10%", "30", None, "30"),
        ("", "30", None, "config site.deaths"),
        ("", "10%", "30", "config site.deaths"),
        (" else 10%", None, "30", "config site.deaths else 10%"),
    ],
)
def test_settings(default, in_file, given, place):
    line = f"a.step = cover < config site.deaths{default}\n"
    analysis = analyze(
        model(patch=COVER + line + line.replace("a.", "b.", 1)),
        others={"site.jshc": f"deaths = {in_file}"} if in_file else {},
        settings={"site.deaths": given} if given else {},
    )
    found = only(analysis, CODE)
    assert text_at(analysis, found.span) == place
    if given:
        assert "`--set site.deaths=30%`" in found.help
        assert not found.fixes
    else:
        assert found.fixes[0].edits[0].span.path.endswith("site.jshc")


def test_set_on_json_settings():
    text = 'config "file://a.json" as site\n' + model(patch="a.step = config.deaths")
    others = {"a.json": '{"deaths": "10%"}'}
    assert only(analyze(text, others=others, settings={"site.deaths": "30"}), CODE)
    assert findings(analyze(text, others=others, settings={"site.deaths": "0.3"})) == []


LAYER = stanza("external", "Burn", 'source.location = "file://burn.tif"\nsource.units = "ratio"')


def test_a_layer_of_fractions_gets_one_warning():
    text = model(
        "dies.step = here.severity > 70 or here.severity < 0.2",
        """
        severity.step = external Burn
        a.step = 1 if severity > 60 else 0
        b.step = map external Burn from [0, 100] to [0%, 100%]
        c.step = external Burn * 100 > 50 ratio
        """,
        rest=LAYER,
    )
    others = {"burn.tif": ""}
    found = only(analyze(text, others=others), CODE)
    assert found.message.endswith("is set against 60, 70 and 100")
    mended = fixed(text, CODE, others=others)
    assert all(part in mended for part in ("> 0.6 else", "> 0.7 or", "from [0, 1] to"))


RATIO = "here.x / 50 m"


@pytest.mark.parametrize(
    "share",
    [
        f"share.init = 10%\nshare.step = {RATIO}",
        f"share.step = limit {RATIO} to [0, 100%]",
        "share.step = limit 100% - sum(10% | 20%) to [2%, 100%]",
        f"own.step = limit {RATIO} to [2%, 90%]\nshare.step = 1 - own if here.x > 5 m else 0",
    ],
)
@pytest.mark.parametrize("use", ["share > 50", "100 - share"])
def test_a_ratio_that_the_model_treats_as_a_percentage(share, use):
    expect(model(patch=f"{share}\nexport.use.step = {use}  # {CODE}"))


@pytest.mark.parametrize(
    "ratio", [RATIO, f"limit {RATIO} to [1%,]", f"(limit {RATIO} to [0%, 100%]) * 100"]
)
def test_another_ratio_may_be_of_any_size(ratio):
    expect(model(patch=f"ratio.step = {ratio}\nexport.use.step = ratio > 50"))
