from tests.support.josh_models import expect, model, only, stanza, text_at

MIXED = "Trees.init = (create 1 of Tree) | create 1 of Fern"
FERN = stanza("organism", "Fern", "woody.init = false")
TREE = "woody.init = true\nacorns.init = 3"


def test_one_species_of_a_mixed_collection_lacks_the_attribute():
    patch = "export.a.step = sum(Trees.acorns)  # unset-read"
    analysis = expect(model(TREE, patch, rest=FERN, trees=MIXED))
    found = only(analysis, "unset-read")
    assert found.message.startswith("Fern has no `acorns`")
    assert text_at(analysis, found.related[0].span) == "create 1 of Fern"


def test_a_filter_or_a_condition_may_rule_that_species_out():
    patch = """
        export.a.step = sum(Trees[Trees.woody].acorns)
        export.b.step = count(Trees[Trees.woody and Trees.acorns > 1])
        oaks.step = Trees[Trees.woody]
        export.c.step = sum(oaks.acorns)
        export.d.step = sum(Trees.count)
    """
    expect(model(TREE, patch, rest=FERN, trees=MIXED))


def test_the_patch_type_that_creates_an_agent_lacks_what_it_reads():
    bog = stanza("patch", "Bog", "location = here.x < 10 m\npeat.init = 1 m")
    expect(model("roots.step = here.peat  # unset-read", rest=bog))
    expect(model("roots.step:if(here.x < 10 m) = here.peat", rest=bog))
