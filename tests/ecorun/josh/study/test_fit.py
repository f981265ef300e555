from pathlib import Path

import pytest

import ecolsp
from tests.support.command import ecolsp as command

LOGISTIC = """
    n.init = 10
    n.step = prior.n + config site.r * prior.n * (1 - prior.n / config site.k)
    export.n.step = n
"""
SITE = "# Rates\nr = 1  # a year\nother = 7 m\nk = 1\n"


def observed(step, start, count):
    return "step,n\n" + "".join(f"{at},{(start := step(start))}\n" for at in range(1, count + 1))


GROWTH = observed(lambda n: n + 0.4 * n * (1 - n / 250), 10, 15)


def test_it_recovers_the_rates_of_a_deterministic_model_and_writes_them(model):
    path = model(LOGISTIC, 15, site_jshc=SITE, seen_csv=GROWTH)
    varied = ("--vary", "site.r=0..1", "--vary", "site.k=50..900")
    done = command("fit", path, *varied, "--to", "seen.csv", "--write", "f.jshc", "--plot", "f.png")
    assert done.status == 0
    assert "warning" not in done.err
    comment, r, other, k = Path("f.jshc").read_text(encoding="utf-8").splitlines()
    assert (comment, other) == ("# Rates", "other = 7 m")
    assert [float(line.split()[2]) for line in (r, k)] == pytest.approx([0.4, 250], rel=1e-4)


def test_it_recovers_the_rate_of_a_random_model(model):
    patch = """
        p = 50%
        n.init = 2000
        n.step = sample binomial with n of prior.n p of p
        export.n.step = n
    """
    path = model(patch, 10, seen_csv=observed(lambda n: 0.8 * n, 2000, 10))
    found = ecolsp.fit(path, vary={"Default.p": "30%..99%"}, to="seen.csv", replicates=10, seed=1)
    assert found.best == {"Default.p": pytest.approx(0.8, abs=0.005)}
    assert found.remarks == []


@pytest.mark.parametrize(
    ("value", "vary", "words"),
    [
        ("a", {"Default.a": (0, 2)}, "on its upper bound"),
        (
            "a * b",
            {"Default.a": (1, 5), "Default.b": (1, 5)},
            "cannot tell `Default.a` and `Default.b` apart",
        ),
        ("a + 0 * b", {"Default.a": (1, 9), "Default.b": (1, 5)}, "do not depend on `Default.b`"),
    ],
)
def test_it_warns_of_a_fit_that_cannot_be_trusted(model, value, vary, words):
    patch = f"a = 1\nb = 1\nexport.n.step = ({value}) * (meta.stepCount + 1)"
    path = model(patch, 3, seen_csv="step,n\n1,6\n2,12\n3,18\n")
    with pytest.warns(UserWarning, match=words):
        ecolsp.fit(path, vary=vary, to="seen.csv")


def test_the_unit_of_a_column_is_converted(model):
    path = model("h = 1 m\nexport.h.step = h", 2, seen_csv="Year;H (cm)\n1;250,0\n2;NA\n")
    found = ecolsp.fit(path, vary={"Default.h": "0 m..9 m"}, to="seen.csv")
    assert found.best == {"Default.h": pytest.approx(2.5)}


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("day,n\n1,2\n", "a column `step` or `year`"),
        ("step,n\n1,2\n99,3\n", "row 3 is for step 99, but the run covers 1 to 15"),
        ("step,deer\n1,2\n", "the model has `n`"),
        ("step,n (kg)\n1,2\n", "is in kg"),
    ],
)
def test_observations_that_do_not_suit_are_refused(model, table, words):
    path = model(LOGISTIC, 15, site_jshc=SITE, seen_csv=table)
    done = command("fit", path, "--vary", "site.r=0..1", "--to", "seen.csv")
    assert done.status == 2
    assert words in done.err


@pytest.mark.parametrize(
    "table", ["date,n\n2030-02-14,6\n2030-05-31,15\n", "year,month,n\n2030,2,6\n2030,5,15\n"]
)
def test_dated_observations_fall_in_the_steps_of_a_calendar(tmp_path, table):
    (tmp_path / "seen.csv").write_text(table)
    (tmp_path / "m.josh").write_text("""
        start simulation Main
          time.type = "ISO"  time.low = "2030-01-01"  time.high = "2030-06-01"
          time.interval = "P1M"
        end simulation
        start patch Default  gain = 1  export.n.step = gain * (meta.stepCount + 1)  end patch
    """)
    found = ecolsp.fit(tmp_path / "m.josh", vary={"Default.gain": "0..9"}, to=tmp_path / "seen.csv")
    assert found.best == {"Default.gain": pytest.approx(3)}
