import pytest

from tests.support.josh_models import assert_fixes_are_clean, expect, model

PATCH = "n.init = 1  n.step = prior.n + 1  b.init = 1  age.init = 2 years\n"
NEAR = "within 5 m radial at prior"


@pytest.mark.parametrize(
    ("value", "code", "fixes"),
    [
        ("prior.meta.year", "same-as-prior", 2),
        ("prior.meta.stepCount * 2", "same-as-prior", 2),
        (f"sum(current.n {NEAR})", "stale-neighbours", None),
        ("sum(sample 3 from discrete uniform from 1 to 5 without replacement)", "no-effect", 0),
        ("year", "unknown-name", 2),
        ("year - 2000 years", "unknown-name", 2),
        ("1 if count > 3 else 0", "unknown-name", 1),
        ("sample binomial with n of 2.5 p of 0.5", "rounded-down", 3),
        ("count(poisson with mean of 3)", "implicit-draw", 2),
        ("{ const u = uniform from 0 to 1  return u * (1 - u) - mean(u) }", "redrawn", 1),
    ],
)
def test_words_that_mislead(value, code, fixes):
    if fixes is None:
        expect(model("", f"{PATCH}a.step = {value}  # {code}"))
    else:
        assert_fixes_are_clean(model("", f"{PATCH}a.step = {value}"), code, fixes)


@pytest.mark.parametrize(
    "value",
    [
        f"sum(current.b {NEAR})",
        "sum(sample 3 from uniform from 1 to 5 without replacement)",
        "sum(sample 2 from (1 | 2 | 3) without replacement)",
        "15% / year",
        "age + year",
        "{ const u = uniform from 0 to 1  return u - mean(u) }",
        "{ const u = uniform from 0 to 1  return sum(u) / count(u) }",
    ],
)
def test_words_that_do_what_they_say(value):
    expect(model("", f"{PATCH}a.step = {value}"))


def test_a_spin_up_that_can_never_draw_its_last_year():
    year = "year = sample uniform from 1 year to 4 years"
    spin = f"start spinup  duration = 3 years  {year}  end spinup"
    assert_fixes_are_clean(model(simulation=spin), "rounded-down", 1)
    expect(model(simulation=year))
