import json
import lzma
import struct

import pytest

from tests.support.analysis import analyze, findings, path_in_project
from tests.support.josh_models import expect, fixed, model, only, stanza, type_of

OAK = stanza("organism", "Oak", "h.init = 1 m\nh.step = prior.h + 1 m")


def jshd(unit, version=1):
    header = struct.pack(">i6qi", version, 0, 2, 0, 1, 0, 19, len(unit))
    return header + unit.encode() + bytes(48 * 20)


def test_imports_are_relative_to_the_importer_and_load_once():
    others = {"lib/a.josh": 'import "file://oak.josh"', "lib/oak.josh": OAK}
    text = 'import "lib/a.josh"\nimport "lib/oak.josh"\n' + model("", "Oaks.init = create Oak")
    oak = expect(text, others=others).program.entities["Oak"]
    assert len(oak.attributes["h"].handlers["step"]) == 1


def test_an_import_cycle_names_its_files():
    others = {"a.josh": 'import "b.josh"', "b.josh": 'import "model.josh"'}
    analysis = expect('import "a.josh"  # import-cycle\n' + model(), others=others)
    assert "model.josh → a.josh → b.josh → model.josh" in only(analysis, "import-cycle").message


def test_a_missing_import_is_one_error_and_is_watched():
    text = 'import "oaks.josh"  # missing-file\n' + model("", "Oaks.init = create Oak")
    analysis = expect(text, others={"oak.josh": OAK})
    assert path_in_project("oaks.josh") in analysis.dependencies
    assert 'import "oak.josh"' in fixed(text, "missing-file", others={"oak.josh": OAK})


def test_nothing_is_imported_from_the_network():
    expect('import "https://example.org/oak.josh"  # missing-file\n' + model())


@pytest.mark.parametrize(
    ("verb", "events"),
    [("start", ["init", "step"]), ("update", ["init", "step"]), ("replace", ["step"])],
)
def test_a_later_stanza_overrides(verb, events):
    text = model(rest=f"{OAK}{verb} organism Oak\n  h.step = 7 m\nend organism")
    handlers = expect(text).program.entities["Oak"].attributes["h"].handlers
    assert list(handlers) == events
    assert [each.statements[0].value.value for each in handlers["step"]] == [7]


def test_there_must_be_something_to_update():
    expect(model(rest="update organism Tre  # unknown-name\n  x.step = prior.h\nend organism"))


def test_a_patch_and_a_species_cannot_share_a_name():
    expect(model(rest="start patch Tree  # duplicate-definition\nend patch"))


def test_a_library_may_lean_on_its_importer():
    library = stanza(
        "organism",
        "Oak",
        """
        h.init = 1 ft + 2 in + here.rain + meta.bonus + sample Heights
        Acorns.init = create Acorn
        a.step = curent.h  # unknown-name
        b.step = current.hh  # unknown-name
        c.step = 1 m + 1 year  # unit-mismatch
        """,
    )
    assert expect(library).is_library


def test_a_library_is_held_to_its_importer():
    others = {"oak.josh": stanza("organism", "Oak", "h.init = here.rain")}
    analysis = analyze('import "oak.josh"\n' + model(), others=others)
    assert only(analysis, "unknown-name").span.path == path_in_project("oak.josh")


SITE = {"site.jshc": "depth = 2 m\ncover = 25%\nbad = = 1\n"}


def test_settings_have_units_and_keys():
    text = model("""
        a.init = config site.depth
        b.init = config site.dpeth
        c.init = config site.absent else 1 kg
        d.init = config site.bad + 1 m
        e.init = config site.depth + 1 kg
        """)
    analysis = analyze(text, others=SITE)
    errors = [each.code for each in analysis.diagnostics if each.severity == "error"]
    assert errors == ["unknown-name", "unit-mismatch", "syntax"]
    assert (type_of(analysis, "a"), type_of(analysis, "c")) == ("number in m", "number in kg")
    assert only(analysis, "unit-mismatch").related[-1].span.path == path_in_project("site.jshc")


def test_a_missing_settings_file_stops_only_a_run():
    text = model("a.init = config site.depth + 1 m  # missing-file")
    assert only(expect(text), "missing-file").severity == "warning"
    assert only(expect(text, running=True), "missing-file").severity == "error"
    assert findings(analyze(text, running=True, settings={"site.depth": "3 km"})) == []


def test_an_override_that_nothing_reads_is_refused():
    text = model("a.init = config site.depth else 1 m")
    analysis = analyze(text, running=True, settings={"site.dept": "3 m"})
    assert "site.depth" in only(analysis, "unknown-setting").help


def test_json_settings_later_ones_win():
    others = {"a.json": json.dumps({"n": "1 m", "k": "1 kg"}), "b.json": json.dumps({"n": "2 km"})}
    text = 'config "a.json" as a\nconfig "b.json" as b\n' + model("""
        x.init = config.n
        y.init = a.n
        z.init = b.k  # unknown-name
        """)
    analysis = expect(text, others=others)
    assert (type_of(analysis, "x"), type_of(analysis, "y")) == ("number in km", "number in m")


@pytest.mark.parametrize(
    ("others", "options"),
    [
        ({"rain.jshd": jshd("mm")}, {}),
        ({"data/deep/rain.JSHD": jshd("mm")}, {}),
        ({"rain.jshdz": lzma.compress(jshd("mm"))}, {}),
        ({"../else/rain.jshd": jshd("mm")}, {"data_folders": ["../else"]}),
        ({"rain.jshd": jshd("kg"), "wet.jshd": jshd("mm")}, {"data": {"rain": "wet.jshd"}}),
    ],
)
def test_a_layer_has_the_unit_of_its_header(others, options):
    text = model("r.step = external rain\nx.step = r + 1 year  # unit-mismatch")
    assert type_of(expect(text, others=others, **options), "r") == "number in mm"


def test_an_absent_layer_fits_any_unit_until_the_run():
    expect(model("r.init = 0\nr.step = external rain  # missing-file\nx.step = r * 2 > 1 m"))


def test_a_layer_of_another_version_is_refused_by_number():
    analysis = analyze(model("r.step = external rain"), others={"rain.jshd": jshd("mm", 7)})
    assert "version 7" in only(analysis, "bad-file").message


def test_a_location_with_a_placeholder_is_worked_out_each_step():
    rain = """
        year.init = meta.stepCount + 2050
        source.location = "file://rain/{{ current.year }}.tif"
        source.units = "mm"
        """
    text = model("r.step = mean(here.Rain)", rest=stanza("external", "Rain", rain))
    program = expect(text).program
    assert program.layers["Rain"].location is None
    assert "step" in program.entities["external Rain"].attributes["year"].handlers
    slip = analyze(text.replace("current.year", "current.yaer"))
    assert only(slip, "unknown-name").help == "did you mean `year`?"


def test_a_series_of_files_has_the_unit_of_its_first():
    rain = 'year.step = meta.year\nsource.location = "rain/{{ year }}/mean_{{ year }}.jshd"'
    text = model("r.init = external Rain", rest=stanza("external", "Rain", rain))
    analysis = expect(text, others={"rain/0/mean_0.jshd": jshd("mm")})
    assert type_of(analysis, "r") == "number in mm"
    assert "init" in analysis.program.entities["external Rain"].attributes["year"].handlers


@pytest.mark.parametrize(
    ("slip", "key", "also"), [("unit", "units", []), ("loction", "location", ["missing-file"])]
)
def test_a_misspelt_key_of_a_layer_is_mended(slip, key, also):
    rain = stanza("external", "Rain", 'source.location = "wet.jshd"\nsource.units = "mm"')
    text = model("r.step = external Rain", rest=rain)
    slipped, others = text.replace(f"source.{key}", f"source.{slip}"), {"wet.jshd": jshd("mm")}
    codes = [code for _, code in findings(analyze(slipped, others=others))]
    assert codes == [*also, "ignored-setting"]
    assert fixed(slipped, "ignored-setting", others=others) == text


def test_attributes_get_hints_on_their_names():
    text = model("Height.init = 1 m\nexport.h.step = Height", "herd.init = create Tree\nK = 5")
    hints = [found.message for found in analyze(text).diagnostics if found.code == "naming"]
    assert sorted(hint.rpartition(" ")[2] for hint in hints) == ["`Herd`", "`height`"]
