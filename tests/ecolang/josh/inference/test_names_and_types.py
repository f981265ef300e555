import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, only, stanza, type_of


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("x.step = hieght", "x.step = height"),
        ("x.step = pror.height", "x.step = prior.height"),
        ("x.step = prior.heigth", "x.step = prior.height"),
        ("x.step = here.rian", "x.step = here.rain"),
        ("x.step = rain", "x.step = here.rain"),
        ("x.step = prior.rain", "x.step = prior.here.rain"),
        ("x.step = here.height", "x.step = current.height"),
        ("x.step = stepCount", "x.step = meta.stepCount"),
        ("x.step = meta.stepcount", "x.step = meta.stepCount"),
        ("x.step = meta.fire.rsik", "x.step = meta.fire.risk"),
        ("x.step = maen(here.Trees.height)", "x.step = mean(here.Trees.height)"),
        ("x.step = count(Tres within 9 m radial at prior)", "count(Trees within"),
        ("x.step = { const gain = 1 return gian }", "return gain"),
        ("x.step = map 1 from [0, 1] to [0, 1] sigmiod", "sigmoid"),
        ("state.init = seedling", 'state.init = "seedling"'),
        ("Seeds.init = create Tre", "create Tree"),
    ],
)
def test_an_unknown_name_gets_one_error_and_the_likeliest_fix(line, meant):
    text = model(f"height.init = 1 m\n{line}  # unknown-name", "rain.init = 1 m", "fire.risk = 5%")
    expect(text)
    assert meant in fixed(text, "unknown-name")


def test_events_are_told_from_dotted_names():
    expect(
        model("""
        height.init = 1 m
        height.stpe = 2 m  # unknown-event
        height.grow = 2 m  # unknown-event
        age.int = 0 years  # unknown-event
        age.step = prior.age + 1 year
        export.age.yearly = age  # unknown-event
        height.max = 9 m
        tall.step = height > height.max
        growth.std = 1 m
        growth.stop = 9 m
        growth.rate.step = growth.std + growth.stop
        """)
    )


def test_phases_are_events():
    phases = "start phases with phase grow then phase burn end phases"
    expect(model("h.init = 1 m\nh.grow = prior.h\nh.step = 1 m  # unreachable-code", "", phases))


def test_reserved_names():
    expect(
        model("""
        state.init = "a"
        count.init = 1
        cover.end = 1
        limit.init = 1  # reserved-name
        evalDuration.step = 1  # reserved-name
        x.step = { const map = 1 return 2 }  # reserved-name
        """)
    )


@pytest.mark.parametrize(
    "expression",
    [
        "alive + 1",
        "-alive",
        'label + "s"',
        'label < "z"',
        "label == 3",
        "1 < 2 < 3",
        "label and alive",
        "here.Trees * 2",
        "here.Trees + 1",
        "here.Trees == here.Trees",
        "here.Trees | 1",
        "sum(here.Trees)",
        "count(here.Trees[0])",
        "count(here.Trees[here.Trees.label])",
        '1 if alive else "one"',
        "location + 1",
        "label as m",
        "create Default",
    ],
)
def test_kinds_do_not_mix(expression):
    lines = f'alive.init = true\nlabel.init = "oak"\nx.step = {expression}  # type-mismatch'
    expect(model(lines))


@pytest.mark.parametrize("call", ["abs()", "sum(1, 2)", "difference(1)"])
def test_wrong_arguments(call):
    expect(model(f"x.step = {call}  # wrong-arguments"))


@pytest.mark.parametrize(
    ("expression", "detail"),
    [
        ("Trees[Tree.h > 1 m]", "collection of Tree"),
        ("Trees[Trees.h > 1 m][Trees.h < mean(Trees.h)].h", "collection of numbers in m"),
        ("Trees + Oaks", "collection of Oak or Tree"),
        ("Trees - Oaks", "collection of Tree"),
        ("Default within 9 m radial at prior", "collection of Default"),
        ("Trees within 9 m radial at prior.h", "collection of numbers in m"),
        ("sample Trees", "collection of Tree"),
        ("sample Trees.h", "number in m"),
        ("sample 2 from Trees.h without replacement", "collection of numbers in m"),
        ("Trees.h + normal with mean of 1 m std of 1 m", "collection of numbers in m"),
        ("1 if Trees.h > 1 m else 0", "collection of numbers"),
        ("sum(Trees.h > 1 m)", "number"),
        ("sum(Trees.count)", "number"),
        ('"plot " | here.x', "text"),
        ("difference(location, Trees.location)", "collection of numbers in m"),
        ("force 1 m as bool", "true or false"),
        ("mean(Trees.h.evalDuration)", "number in milliseconds"),
        ("debug(Trees.h)", "collection of numbers in m"),
    ],
)
def test_types_flow_through_collections(expression, detail):
    oak = stanza("organism", "Oak", "h.init = 1 m")
    text = model("h.init = 1 m", f"Oaks.init = create Oak\nit.step = {expression}", rest=oak)
    assert type_of(expect(text), "it", "Default") == detail


def test_a_collection_takes_in_the_species_of_all_its_handlers():
    oak = stanza("organism", "Oak", "acorns.init = 1")
    patch = "Trees.end = prior.Trees | create Oak\nn.end = sum(Trees.acorns)  # unset-read"
    assert type_of(expect(model("", patch, rest=oak)), "Trees", "Default").endswith("Oak or Tree")


def test_only_patches_and_agents_have_a_cell():
    expect(
        model(
            "",
            "cover.init = 1%",
            """
            total.step = mean(all.cover) + mean(Default.cover)
            a.step = here.cover  # unknown-name
            b.step = create Tree  # unknown-name
            c.step = external rain  # type-mismatch
            """,
        )
    )


def test_bodies():
    expect(
        model("""
        a.step = {
          const x = 1
          if (x > 0) { const x = 2 return x }
          x = 3  # const-assignment
          y = 4  # const-assignment
          current.a = y  # const-assignment
          const x = 5  # duplicate-definition
          return x
        }
        b.step = {
          if (true) { return 1 } else { return 2 }
          return 3  # unreachable-code
        }
        c.step = {  # missing-return
          const x = 1
        }
        d.step = 1 + { if (true) { return 1 } }  # missing-return
        e.step = {
          if (true) { const inner = 1 }
          return inner  # unknown-name
        }
        """)
    )


def test_modifier_chains():
    text = model("""
        a.step :if(true) = 1
          :if(false) = 2  # bad-modifier-chain
        b.step :elif(true) = 1  # bad-modifier-chain
        c.step :if(true) = 1 :else = 2
          :elif(false) = 3  # bad-modifier-chain
        """)
    assert [each.severity for each in expect(text).diagnostics] == ["warning", "error", "error"]


def test_mixed_logic_is_bracketed_as_it_runs():
    text = model("a.init = true\nx.step = a or a and a xor a")
    assert "((a or a) and a) xor a" in fixed(text, "mixed-logic")
    assert "a or (a and a)" in fixed(text.replace(" xor a", ""), "mixed-logic", 1)


def test_a_broken_handler_still_defines_its_attribute():
    expect(
        model("""
        a.step = 1 m + * 2  # syntax
        b.step = a + 1 year
        c.step = a.anything
        d.step = b + 1 m  # unit-mismatch
        """)
    )


def test_a_missing_species_can_be_created():
    text = model("", "Oaks.init = create Oak")
    assert only(analyze(text), "unknown-name").fixes[-1].safety == "manual"
    assert findings(analyze(fixed(text, "unknown-name", -1))) == []


def test_a_clash_with_the_attributes_own_first_value_is_not_lost():
    expect(model("age.init = 0\nage.step = prior.age + here.Trees  # type-mismatch"))
