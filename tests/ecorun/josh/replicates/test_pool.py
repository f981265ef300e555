import os
import signal
import subprocess
from contextlib import contextmanager

import numpy as np
import psutil
import pytest

from tests.support.geodata import write_jshd
from tests.support.processes import has_ended, wait_until
from tests.support.running import (
    ECOLSP,
    Listener,
    errors,
    model,
    names_in,
    run_fine,
    run_model,
)

RANDOM = "export.a.step = debug(external rain * sample uniform from 0 to 1)"
ENDLESS = model("export.a.step = sample uniform from 0 to 1", steps=(0, 5_000_000))


@pytest.mark.parametrize("name", ["out.csv", "out.parquet", "out.tif"])
def test_the_output_is_the_same_on_any_number_of_workers(tmp_path, name):
    write_jshd(tmp_path / "rain.jshd", np.arange(1, 19).reshape(3, 2, 3))
    runs = []
    for jobs in (1, 3):
        listener = Listener()
        result = run_fine(tmp_path, model(RANDOM), listener, output=name, replicates=7, jobs=jobs)
        runs.append(((tmp_path / name).read_bytes(), listener.printed, result.series, result.maps))
        assert listener.steps == sorted(listener.steps) and listener.steps[-1] == (21, 21)
    assert runs[0] == runs[1]
    assert result.series[0].low != result.series[0].high


def test_the_same_fault_is_reported_however_replicates_are_run(tmp_path):
    text = model("", "luck.init = sample uniform from 0 to 1  assert.lucky.step = luck < 0.7")
    serial, pooled = (
        errors(run_model(tmp_path, text, replicates=40, jobs=jobs)) for jobs in (1, 2)
    )
    assert serial == pooled and "(replicate " in serial[0]


def test_a_long_flat_sum_reaches_the_workers(tmp_path):
    text = model("export.a.step = " + " + ".join(["meta.stepCount"] * 3000))
    assert run_fine(tmp_path, text, replicates=2, jobs=2).series[0].mean == [0, 3000, 6000]


def test_workers_import_nothing_from_the_models_folder(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    assert run_fine(tmp_path, model("export.a.step = 1"), replicates=2, jobs=2).series


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_timeout_ends_the_run(tmp_path, jobs):
    [message] = errors(run_model(tmp_path, ENDLESS, timeout=0.3, replicates=2, jobs=jobs))
    assert "time limit of 0.3 s" in message


def test_a_model_with_an_error_leaves_no_workers(tmp_path):
    before = set(psutil.Process().children())
    assert errors(run_model(tmp_path, model("export.a.step = nothing"), replicates=2, jobs=2))
    assert set(psutil.Process().children()) <= before


@contextmanager
def busy_pool(folder):
    """A run with both its workers in the middle of a replicate."""
    (folder / "model.josh").write_text(ENDLESS)
    (folder / "out.csv").write_text("earlier")
    (folder / "scratch").mkdir()
    words = [*ECOLSP, "run", "model.josh", "--replicates", "4", "-j", "2", "-o", "out.csv"]
    environment = os.environ | {"TMPDIR": str(folder / "scratch")}
    with subprocess.Popen(
        words,
        cwd=folder,
        env=environment,
        stderr=subprocess.PIPE,
        text=True,
        # Whatever a shell starts in the background ignores Ctrl-C, and so would the run.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        try:
            wait_until(lambda: len(list(folder.glob("scratch/*/*"))) == 2)
            workers = psutil.Process(run.pid).children()
            assert len(workers) == 2
            yield run, workers
            wait_until(lambda: all(map(has_ended, workers)))
        finally:
            run.kill()
    assert (folder / "out.csv").read_text() == "earlier"
    assert names_in(folder) == ["model.josh", "out.csv", "scratch"]


@pytest.mark.skipif(os.name == "nt", reason="sends signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_stopped_run_leaves_no_workers_and_no_files(tmp_path, name, status):
    with busy_pool(tmp_path) as (run, _):
        run.send_signal(getattr(signal, name))
        assert "Traceback" not in run.stderr.read()
        assert run.wait() == status


@pytest.mark.skipif(os.name == "nt", reason="sets TMPDIR")
def test_a_worker_that_dies_ends_the_run_with_a_message(tmp_path):
    with busy_pool(tmp_path) as (run, workers):
        workers[1].kill()
        assert "ended without a result" in run.stderr.read()
        assert run.wait() == 1
