"""Slips that leave a legal model, and the right lines that look like them."""

import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, only, stanza

GROWING = "height.init = 1 m\nheight.step = prior.height + 1 m"
EXPORTED = "export.tallest.end = max(Trees.height)"
MODEL = model(
    simulation="rain.init = 1 m\nrain.step = prior.rain * 2\nyear.step = 2000 + meta.stepCount",
    patch=f"""
{EXPORTED}
export.oaks.init = 0
export.oaks.end = count(Trees[Trees.kind == "oak"])
export.litter.end = sum(Trees.age) * meta.rain / 1 "m * years" * meta.year
assert.few.end = count(Trees) < 99
Trees.end = prior.Trees[prior.Trees.state != "dead"] | create 1 of Tree through "seed"
""",
    tree="""
height.init = 1 m
height.step = prior.height + 20 cm
age.init = 5 years
kind.init = sample ("oak" | "pine")
kind.step:if(height > 2 m) = "oak"
state.init = "pioneer"
start init through "seed"
  age = 0 years
end init
start state "pioneer"
  state.step:if(height > 9 m) = "dead" :elif(height > 3 m) = "mature"
end state
start state "mature"
  height.step = prior.height + 1 cm
  state.step:if(height > 8 m) = "dead" :else = "mature"
end state
""",
    rest=stanza("unit", "cm", "m = current / 100"),
)


def test_the_model_is_clean():
    assert analyze(MODEL).diagnostics == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("height.step = prior.height + 20", "heigth.step = prior.height + 20"),
        ("height.step = prior.height + 1 cm", "Height.step = prior.height + 1 cm"),
        ("height.step = prior.height + 1 cm", "heiht.step = prior.height + 1 cm"),
        ("age = 0", "nge = 0"),
        ("Trees.end", "Tree.end"),
        ("Trees.init", "TTrees.init"),
        ("rain.step", "rian.step"),
        ("rain.step", "rain.en"),
        ("rain.step", "step.rain"),
        ("year.step", "yaer.step"),
        ("export.tallest", "exports.tallest"),
        ("export.tallest", "Export.tallest"),
        ("export.oaks.end", "export.okas.end"),
        ("assert.few", "asert.few"),
        ("assert.few", "assertion.few"),
        ("state.step:if(height > 8", "satte.step:if(height > 8"),
        ('8 m) = "dead"', '8 m) = "Dead"'),
        (':else = "mature"', ':else = "matur"'),
        ('2 m) = "oak"', '2 m) = "oka"'),
        ('1 "m * years"', '1 "m * yaers"'),
        ("start patch Default", "start patch Defualt"),
        ("start simulation Main", "start simulation Mian"),
    ],
)
def test_a_slip_is_reported_on_its_line_and_its_fix_undoes_it(right, wrong):
    slipped = MODEL.replace(right, wrong, 1)
    line = MODEL[: MODEL.index(right)].count("\n") + 1
    assert (line, "misspelt-name") in findings(analyze(slipped))
    assert fixed(slipped, "misspelt-name") == MODEL.replace(
        "rain.step", "rain.end", wrong == "rain.en"
    )


@pytest.mark.parametrize(
    "tree",
    [
        "weight.step = 2 m",
        "ease = 2",
        "heights.step = 3",
        "heights.init = 3 m",
        "height2.step = prior.height",
        "heightB.step = prior.height",
        "expert.score.step = 1",
        "k = 1\nK.step = 2",
        'stage.init = "egg"',
        'state.init = "resting"\nstate.step = "nesting" if state == "resting" else "resting"',
        'state.init = "instar II"\nstate.step:if(state == "instar II") = "instar III"',
        'genes.init = sample ("AaBb" | "Aabb" | "aabb")\nexport.it.step = genes == "aabb"',
        'code.init = sample ("PIPO" | "PIPU")\nexport.it.step = code == "PIPO"',
        "mass.init = 3 kgC\npush.init = 1 kN\nrest.init = 2 kg\nleaf.init = 2 dm",
        "brood.init = 1 egg\nlaid.init = 3 eggs",
    ],
)
def test_names_that_only_look_alike_are_left_alone(tree):
    expect(model(f"height.init = 1 m\n{tree}", EXPORTED))


@pytest.mark.parametrize("slip", ["leaf_area_index", "LeafAreaindex"])
def test_a_name_that_is_joined_up_otherwise(slip):
    text = model(f"leafAreaIndex.init = 1\n{slip}.step = prior.leafAreaIndex * 2")
    assert fixed(text, "misspelt-name") == text.replace(slip, "leafAreaIndex")


@pytest.mark.parametrize(("name", "slip"), [("height", "weight"), ("h", "hh")])
def test_even_a_real_word_that_nothing_reads_and_that_builds_on_the_other(name, slip):
    lines = f"{name}.init = 1 m\n{slip}.step = prior.{name} + 1 m  # misspelt-name"
    expect(model(patch=f"{lines}\nexport.size.step = {name}"))


def test_a_bare_number_fits_any_unit():
    expect(model("height.init = 1 m\nheigth.step = 0  # misspelt-name", EXPORTED))


def test_an_export_that_two_patch_types_spell_differently():
    wet = "location = here.x > 10 m\nexport.cvoer.step = 1  # misspelt-name\nexport.cover2.step = 1"
    text = model(patch="export.cover.step = 0", rest=stanza("patch", "Wet", wet))
    expect(text)
    assert fixed(text, "misspelt-name") == text.replace("cvoer", "cover")


def test_a_simulation_may_be_called_by_a_real_word():
    expect(model().replace("Main", "Rain"))


def test_an_attribute_that_an_importer_may_read_needs_a_stronger_sign():
    expect(stanza("organism", "Tree", "seed.init = 1\nseeds.step = 2"))
    expect(stanza("organism", "Tree", "seed.init = 1\nseeds.step = prior.seed  # misspelt-name"))


def test_a_slip_that_is_read_too_still_leaves_the_right_name_unchanged():
    tree = "height.init = 1 m\nheigth.step = prior.height + 1 m  # misspelt-name"
    expect(model(tree, "export.tallest.end = max(Trees.heigth)"))


@pytest.mark.parametrize("head", ["lcoation", "Location", "location.init"])
def test_a_location_that_places_nothing(head):
    text = model(patch=f"{head} = here.x > 10 m  # misspelt-name")
    expect(text)
    assert fixed(text, "misspelt-name") == text.replace(head, "location")


def test_a_stanza_that_was_meant_to_add_to_another():
    text = model(GROWING, EXPORTED, rest=stanza("organism", "Tere", "height.init = 2 m"))
    assert fixed(text, "misspelt-name") == text.replace("Tere", "Tree")


@pytest.mark.parametrize(
    ("right", "wrong", "code"),
    [
        ('start state "mature"', 'start state "matuer"', "unreachable-state"),
        ('state != "dead"', 'state != "daed"', "unknown-state"),
        ('kind == "oak"', 'kind == "oka"', "never-true"),
        ("age.init = 5 years", "age.init = 5 yeras", "unit-mismatch"),
    ],
)
def test_the_only_respelling_goes_towards_the_commoner(right, wrong, code):
    slipped = MODEL.replace(right, wrong)
    assert fixed(slipped, code) == MODEL
    assert sum(fix.safety == "unsafe" for fix in only(analyze(slipped), code).fixes) == 1


def test_both_spellings_are_offered_where_neither_is_commoner():
    slipped = MODEL.replace('start state "pioneer"', 'start state "pioner"')
    mends = {fixed(slipped, "unknown-state", index) for index in (0, 1)}
    assert mends == {MODEL, MODEL.replace("pioneer", "pioner")}


def test_a_state_that_is_spelt_rightly_more_often_gets_no_warning():
    text = model(
        'state.init = "pioneer"\nstart state "pioner"  # unreachable-state\nx.step = 1\nend state',
        'export.n.step = count(Trees.state == "pioneer")',
    )
    expect(text)
    assert fixed(text, "unreachable-state") == text.replace("pioner", "pioneer")


@pytest.mark.parametrize(
    ("unit", "rest"), [("cn", ""), ("cn", stanza("unit", "cm", "m = current / 100"))]
)
def test_a_slip_for_a_unit_of_the_same_kind_is_named(unit, rest):
    text = model(f"height.init = 1 m\nheight.step = prior.height + 20 {unit}", rest=rest)
    assert only(analyze(text), "unit-mismatch").help == "did you mean `cm`?"


def test_a_misspelt_unit_that_meets_no_other():
    expect(model(patch="export.a.step = 5 percnet  # misspelt-name"))
    expect(model(patch="export.a.step = 5 cm\nexport.b.step = 20 cn  # misspelt-name"))


@pytest.mark.parametrize(
    ("wrong", "code"),
    [("else = 2", "syntax"), ("else: 2", "syntax"), ("esle = 2", "misspelt-name")],
)
def test_a_last_branch_without_its_colon(wrong, code):
    right = model(patch="export.a.step:if(here.x > 9 m) = 1\n  :else = 2")
    slipped = right.replace(":else = 2", wrong)
    assert [found for _, found in findings(analyze(slipped))] == [code]
    assert fixed(slipped, code) == right


@pytest.mark.parametrize("word", ["elif", "if"])
def test_a_branch_without_its_colon_and_condition(word):
    text = model(patch=f"export.a.step:if(here.x > 9 m) = 1\n  {word} = 2")
    assert f"`:{word}(condition) = …`" in only(analyze(text), "syntax").help


@pytest.mark.parametrize(
    ("name", "words"),
    [("sort", "quantile"), ("sign", "if x > 0"), ("log2", "ln(2)"), ("str", "as string")],
)
def test_a_function_of_another_language_is_not_taken_for_a_slip(name, words):
    found = only(analyze(model(patch=f"a.step = {name}(2)")), "unknown-name")
    assert words in found.help
    assert found.fixes == ()
