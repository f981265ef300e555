import pytest

from ecolang.core.diagnostics import Safety
from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, only, stanza, text_at, type_of

CONVERSIONS = (
    stanza("unit", "cm", "m = current / 100")
    + stanza("unit", "month", "alias months\nyear = current / 12")
    + stanza("unit", "ha", '"m * m" = current * 10000')
    + stanza("unit", "C", "K = current + 273.15")
    + stanza("unit", "inch", "foot = current / 12")
    + stanza("unit", "foot", "yard = current / 3")
    + stanza("unit", "share", "percent = current * 100")
)


@pytest.mark.parametrize(
    ("expression", "value", "unit"),
    [
        ("1 m + 50 cm", 1.5, "m"),
        ("50 cm + 1 m", 1.5, "m"),
        ("500 m + 1 km", 1.5, "km"),
        ("36 inch as yard", 1, "yard"),
        ("-3 C as K", 270.15, "K"),
        ("2 km * 3 m", 6, "km * m"),
        ('(2 km * 3 m) as "m * m"', 6000, "m^2"),
        ('250 ha as "km * km"', 2.5, "km^2"),
        ("1 km / 250 m", 4, ""),
        ("24 m / year * 6 months", 12, "m"),
        ('3 "cm / month" as "m / year"', 0.36, "m / year"),
        ("(16 m * 1 m) ^ 0.5", 4, "m"),
        ("(8 m * 1 m * 1 m) ^ (1 / 3)", 2, "m"),
        ("20% * 50 m", 10, "m"),
        ("0.25 share + 10%", 0.35, ""),
        ("force 12 m as km", 12, "km"),
        ("force 12 m as %", 0.12, ""),
        ("limit 2 km to [0, 700 m]", 700, "m"),
        ("round(-2.5 m)", -3, "m"),
        ("log10(1000 m)", 3, ""),
        ("difference(1 km, 400 m)", 600, "m"),
        ("1 degrees as km", 6371 * 3.141592653589793 / 180, "km"),
    ],
)
def test_conversions_are_made_explicit(expression, value, unit):
    program = expect(model(f"x = {expression}", rest=CONVERSIONS)).program
    attribute = program.entities["Tree"].attributes["x"]
    (returned,) = attribute.handlers["setup"][0].statements
    assert (returned.value.value, attribute.unit) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    "expression",
    [
        "1 m + 1 year",
        "1 m as cm",
        "1 m * 1 m - 1 m",
        "1 m < 1 kg",
        "1 m if true else 1 kg",
        "limit 1 m to [0 m, 2 kg]",
        "map 1 m from [0 kg, 2 kg] to [0%, 1%]",
        "map 1 m from [0 m, 2 m] to [0 kg, 1 m]",
        "sample normal with mean of 1 m std of 1 kg",
        "1 m ~= 1 m with 1 kg tolerance",
        "1 m as count",
        "(1 C / year) + (1 K / year)",
        "1 degrees + 1 m",
        "mean(1 m | 1 kg)",
        "count(Trees within 3 years radial at prior)",
    ],
)
def test_mismatches(expression):
    expect(model(f"x.step = {expression}  # unit-mismatch", rest=CONVERSIONS))


@pytest.mark.parametrize(
    ("lines", "detail"),
    [
        ("x.init = 0\nx.step = prior.x + 1 m", "number in m"),
        ("x.init = 0 m\nx.step = prior.x + 1 km", "number in km"),
        ("x.init = 1 cm\nx.step = prior.x * 2", "number in cm"),
        ("x.init = 1 m\nx.step = 0", "number in m"),
        ("x.start = 1 m  # no-effect\nx.step = prior.x * 2", "number in m"),
        ("x.init = 5%\nx.step = prior.x + 1%", "number in %"),
        ("x.step:if(meta.stepCount == 0) = 1 :else = prior.x * 2", "number"),
        ("x.init = y\nx.step = prior.y\ny.init = 1 m\ny.step = x + 1 km", "number in km"),
        ("x.step = mean(here.Trees.y) / year\ny.init = 2 m", "number in m / year"),
        ("x.step = meta.year", "number in year"),
        ("x.step = here.x", "number in m"),
        ("power = 2\nx.step = 3 m ^ power", "number in m^2"),
        ("x.init = normal with mean of 1 m std of 1 cm", "number in m"),
        ("x.init = uniform 1 m to 2 m\ny.step = sample x", "distribution of numbers in m"),
        ("x.step = here.Trees.y\ny.init = true", "collection of true-or-false values"),
    ],
)
def test_an_attribute_has_one_type(lines, detail):
    assert type_of(expect(model(lines, rest=CONVERSIONS)), "x") == detail


def test_a_long_chain_of_attributes_needs_no_recursion():
    lines = "\n".join(f"a{n}.step = a{n + 1} + 1 m" for n in range(3000))
    assert type_of(expect(model(f"{lines}\na3000.step = 1 m")), "a0") == "number in m"


def test_a_long_sum_needs_no_recursion():
    terms = " + ".join(["y"] * 5000)
    assert type_of(expect(model(f"y.init = 1 m\nx.step = {terms}")), "x") == "number in m"


def test_a_handler_that_changes_its_own_unit_is_blamed_and_not_its_readers():
    expect(
        model("""
        mass.init = 1 kg
        mass.step = prior.mass * 2 m  # unit-mismatch
        heavy.step = mass > 5 kg
        """)
    )


@pytest.mark.parametrize(
    "form", [":if(true) = 1 m :else = {}", " = {{ if (true) {{ return 1 m }} return {} }}"]
)
@pytest.mark.parametrize(("other", "code"), [("1 year", "unit-mismatch"), ('"a"', "type-mismatch")])
def test_branches_of_the_only_handler_must_agree(form, other, code):
    expect(model(f"size.step{form.format(other)}  # {code}"))


def test_plain_numbers():
    expect(
        model("""
        h.init = 1 m
        a.step = h + 0
        b.step = h + 1  # plain-number
        c.step = h + 5%  # plain-number
        d.step = meta.year > 2020 and here.x < 5
        e.init = 1 m  # plain-number
        e.step = count(here.Trees)
        f.step = h ^ e  # plain-number
        """)
    )


def test_a_mismatch_shows_where_each_side_got_its_unit():
    analysis = analyze(model("h.init = 1 m\nage.init = 1 year\nx.step = h + age"))
    found = only(analysis, "unit-mismatch")
    assert found.message == "cannot add years to metres"
    assert text_at(analysis, found.span) == "age"
    assert [text_at(analysis, each.span) for each in found.related] == ["h", "h.init", "age.init"]


def test_a_mixed_collection_converts_each_species():
    text = model(
        "h.init = 50 cm",
        "Oaks.init = create Oak\nheights.step = (Trees | Oaks).h",
        rest=CONVERSIONS + stanza("organism", "Oak", "h.init = 2 m"),
    )
    heights = expect(text).program.entities["Default"].attributes["heights"]
    assert heights.unit == "m"
    assert list(heights.handlers["step"][0].statements[0].value.conversions) == ["Tree"]


def test_a_contextual_conversion_applies_only_where_it_says():
    rest = stanza("unit", "kg", "m.Tree.h = current * 2")
    expect(model("h.init = 1 kg as m\nw.init = 1 kg as m  # unit-mismatch", rest=rest))


@pytest.mark.parametrize(
    ("expression", "added", "safety"),
    [
        ("1 m + 5 mm", "m = current / 1000", Safety.SAFE),
        ("1 year + 2 yrs", "alias yrs", Safety.SAFE),
        ("1 seed + 2 seeds", "alias seed", Safety.SAFE),
        ("1 year + 30 days", "year = current / 365.25", Safety.UNSAFE),
        ("1 m + 2 meteers", "2 meters", Safety.UNSAFE),
    ],
)
def test_fixes_mend_the_mismatch(expression, added, safety):
    text = model(f"x.init = {expression}")
    assert only(analyze(text), "unit-mismatch").fixes[0].safety is safety
    mended = fixed(text, "unit-mismatch")
    assert added in mended
    assert findings(analyze(mended)) == []


@pytest.mark.parametrize(
    ("unit", "line", "is_suspect"),
    [
        ("C", "K = current + 273", False),
        ("C", "K = current + 272.15", True),
        ("F", "C = (current - 32) * 5 / 9", False),
        ("F", "C = current * 5 / 9 - 32", True),
        ("cm", "m = current * 100", True),
        ("ft", "m = current * 0.305", False),
        ("day", "year = current / 365", False),
        ("month", "days = current * 30", False),
        ("mm", "kg = current * 3", False),
    ],
)
def test_conversions_against_the_real_world(unit, line, is_suspect):
    expect(model(rest=stanza("unit", unit, line + "  # suspect-conversion" * is_suspect)))


def test_a_conversion_is_a_formula_of_current():
    expect(
        model(
            "x.init = 1 a as b",
            rest=stanza(
                "unit",
                "a",
                """
                b = curent * 2  # unknown-name
                c = sample uniform from 0 to current  # type-mismatch
                d = { const half = current / 2  return half }
                e.Tre.x = current  # unknown-name
                """,
            ),
        )
    )
