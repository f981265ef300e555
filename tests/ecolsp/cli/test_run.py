import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from ecolang.templates import template
from ecolsp.cli.run.summary import number
from tests.support.command import ecolsp, process, write_files
from tests.support.geodata import write_jshd
from tests.support.running import model, rows_of

GROWING = model("height.init = 0 m  height.step = prior.height + 2 m  export.height.step = height")


def run(text, *words, **options):
    write_files({"oak.josh": text})
    return ecolsp("run", "oak.josh", *words, **options)


def test_the_summary_gives_each_export_and_the_files():
    status, printed, err = run(GROWING, "--seed", 7, "-o", "oak.csv")
    assert (status, printed) == (0, b"")
    assert re.sub(r"in [\d.]+ s", "in 0.1 s", err).splitlines() == [
        "Ran Main in 0.1 s: 3 steps, seed 7",
        "  mean of     step 0  step 2",
        "  height   m       2       6  ▁▅█",
        "Wrote oak.csv",
    ]
    assert run(GROWING, "--seed", 7, "--quiet") == (0, b"", "")
    assert run(GROWING, "--seed", 7, encoding="ascii").err.endswith("2       6\n")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, "-"),
        (-0.0, "0"),
        (2 / 3, "0.6667"),
        (2050, "2050"),
        (123456.7, "123,457"),
        (2.5e-9, "2.5e-09"),
    ],
)
def test_numbers_in_the_summary(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("patch", "steps", "sentence"),
    [
        ('export.kind.step:if(here.x < 0) = "oak"', 2, "`kind` is missing at every step."),
        ('export.kind.step = "n" | meta.stepCount', 20, "`kind` has over 12 different texts"),
    ],
)
def test_the_summary_says_why_a_text_is_not_in_it(patch, steps, sentence):
    done = run(model(patch, steps=(0, steps)))
    assert sentence in done.err
    assert "exports no numbers" not in done.err


def test_the_summary_counts_the_replicates_that_a_mean_leaves_out():
    text = model("export.h.step:if(meta.luck > 0.5) = 1", "luck = sample uniform from 0 to 1")
    done = run(text, "--seed", 1, "--replicates", 20, "-j", 1, "-o", "oak.csv")
    lacking = {row["replicate"] for row in rows_of("oak.csv") if not row["h"]}
    assert f"`h` ends with no value in {len(lacking)} of the 20 replicates" in done.err


def test_a_drawn_seed_is_printed_and_repeats_the_run():
    text = model("export.a.step = sample uniform from 0 to 1")
    [seed] = re.findall(r"`--seed (\d+)` repeats", run(text, "-o", "first.csv").err)
    run(text, "-o", "second.csv", "--seed", seed)
    assert rows_of("first.csv") == rows_of("second.csv")


def test_a_model_with_errors_is_not_run_even_if_they_are_silenced():
    write_files({"ecolsp.toml": 'ignore = ["unknown-name"]'})
    status, _, err = run(model("export.a.step = nothing"), "-o", "oak.csv", "--format", "concise")
    assert status == 1
    assert re.fullmatch(
        r"oak\.josh:8:17: error\[unknown-name\].*\nNot run: the model has 1 error\.\n", err
    )
    assert os.path.exists("oak.csv") is False


def test_warnings_are_shown_unless_ignored_and_hints_never():
    text = model("idle.init = 1  export.a.step = 1 m + 2")
    assert re.findall(r"(\w+)\[", run(text, "--format", "concise").err) == ["warning"]
    write_files({"ecolsp.toml": 'ignore = ["plain-number"]'})
    assert "warning" not in run(text).err


def test_a_failed_assertion_ends_the_run_unless_it_is_to_keep_going():
    text = model("export.a.step = 1  assert.young.step = meta.stepCount < 1 count")
    for words, is_kept in [((), False), (("--keep-going",), True)]:
        status, _, err = run(text, "-o", "oak.csv", "--format", "concise", *words)
        assert (status, err.count("error[assertion-failed] assert.young")) == (1, 1)
        assert os.path.exists("oak.csv") == is_kept


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["Mian"], "did you mean `Main`"),
        (["--replicates", "0"], "whole number from 1"),
        (["--seed", "1.5"], "whole number"),
        (["--timeout", "nan"], "number of seconds"),
        (["--output-steps", "5-1"], "rising ranges"),
        (["--custom-tag", "north"], "site=north"),
        (["--custom-tag", "step=1"], "filled in by the run"),
        (["-o", "oak.xlsx"], "must end in .csv"),
        (["-o", ""], "must end in .csv"),
        (["-o", "absent/oak.csv"], "folder does not exist"),
        (["--plot", "absent/oak.png"], "folder does not exist"),
        (["--plot", "oak.josh"], "must end in .png"),
        (["--trace", "oak.csv"], "for EcoMod and TBSL"),
        (["--data", "absent"], "no folder absent"),
    ],
)
def test_a_wrong_call_exits_with_two(words, message):
    status, _, err = run(GROWING, *words)
    assert (status, os.listdir()) == (2, ["oak.josh"])
    assert message in err


def test_a_missing_model_exits_with_two():
    status, _, err = ecolsp("run", "absent.josh")
    assert status == 2 and "absent.josh" in err


def test_settings_tags_and_steps_reach_the_run():
    write_files({"site.jshc": "a = 2 m\nb = 1 m"})
    text = model("export.a.step = config site.a  export.b.step = config site.b", steps=(0, 9))
    words = ["--set", "site.b=3 m", "--custom-tag", "site=north", "--output-steps", "0,7-8"]
    assert run(text, *words, "-o", "{site}.csv").status == 0
    found = [(row["a"], row["b"], row["step"]) for row in rows_of("north.csv")[::6]]
    assert found == [("2", "3", step) for step in "078"]


def test_profile_lists_handlers():
    assert re.search(r"handler +ms +share\n(.*\n)*.*height.* \d+%", run(GROWING, "--profile").err)


def test_plot_draws_a_picture_in_josh_and_in_tbsl():
    write_files({"pond.tbsl": template("tbsl")})
    assert run(GROWING, "--plot", "oak.png").err.endswith("Wrote oak.png\n")
    assert ecolsp("run", "pond.tbsl", "--plot", "pond.png").status == 0
    assert all(Path(name).read_bytes().startswith(b"\x89PNG") for name in ("oak.png", "pond.png"))


def test_only_what_the_program_prints_goes_to_stdout():
    text = model("", 'said.step = debug("hello")', steps=(0, 1))
    lines = run(text).out.splitlines()
    assert len(lines) == 2 and all(line.endswith("hello") for line in lines)


def test_a_plain_run_imports_only_what_it_needs():
    write_files({"oak.josh": GROWING})
    script = "import sys; from ecolsp.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    words = [sys.executable, "-c", script, "run", "oak.josh", "-o", "oak.csv"]
    loaded = set(subprocess.check_output(words, text=True).split())
    assert "pyarrow" in loaded
    assert not loaded & {
        "rich",
        "pandas",
        "rasterio",
        "netCDF4",
        "matplotlib",
        "distributed",
        "pygls",
    }


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar_and_no_control_characters_from_the_model(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    write_files({"oak.josh": model("", 'said.init = debug("\x1b]0;title")', steps=(0, 9_000_000))})
    ours, theirs = os.openpty()
    with process("run", "oak.josh", stdout=theirs, stderr=theirs) as running:
        os.close(theirs)
        shown = b""
        try:
            while not (b"left" in shown and b"title" in shown):
                shown += os.read(ours, 4096)
        finally:
            running.kill()
            os.close(ours)
    assert b"/9000001" in shown
    assert b"\x1b]0;" not in shown


@pytest.mark.parametrize(
    ("entry", "advice"),
    [
        ("rian=other.jshd", "did you mean `rain`?"),
        ("stie=other.jshc", "did you mean `site`?"),
        ("other.jshd", "it reads `rain`, `site`"),
        ("rain=other.jshd;site.jshc=other.jshc", None),
    ],
)
def test_data_that_the_model_does_not_read_is_pointed_out_before_the_run(entry, advice):
    for name in ("rain.jshd", "other.jshd"):
        write_jshd(Path(name), [[[1, 2, 3], [4, 5, 6]]] * 3)
    write_files({"other.jshc": "factor = 2", "ecolsp.toml": 'data = ["snow=other.jshd"]'})
    text = model("export.a.step = external rain * config site.factor else 1")
    status, _, err = run(text, "--data", entry)
    assert status == 0
    assert err.count("does not read") == bool(advice)
    assert advice is None or advice in err.partition("Using seed")[0]
