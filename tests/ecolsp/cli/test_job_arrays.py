"""Replicates that are shared out among separate commands."""

from pathlib import Path

from tests.support.command import ecolsp
from tests.support.engine import source


def test_the_jobs_of_an_array_give_the_rows_of_one_large_run():
    Path("m.josh").write_text(source("export.a.step = sample uniform from 0 to 1"))

    def rows(*words):
        assert ecolsp("run", "m.josh", "--seed", 3, "-j", 1, "-o", "o.csv", *words).status == 0
        return Path("o.csv").read_text().splitlines()[1:]

    shared_out = rows("--replicate-index", 0) + rows("--replicate-start", 1, "--replicates", 2)
    assert shared_out + rows("--replicate-index", 3) == rows("--replicates", 4)
