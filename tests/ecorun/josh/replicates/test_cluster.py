"""Against a real scheduler and real workers, all on 127.0.0.1."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np
import pytest
from distributed import Client

from ecorun.job import UsageError
from tests.support.geodata import write_geotiff, write_jshd
from tests.support.processes import wait_until
from tests.support.running import Listener, errors, flat_grid, model, run_fine, run_model


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(role, *words):
            words = [sys.executable, "-m", f"distributed.cli.dask_{role}", *words]
            words += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = stack.enter_context(
                subprocess.Popen(words, cwd=folder, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        announcement = folder / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", announcement)
        wait_until(lambda: announcement.exists() and announcement.read_text().strip().endswith("}"))
        address = json.loads(announcement.read_text())["address"]
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", folder]
        workers = [start("worker", address, *options) for _ in range(2)]
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, workers=workers, client=client)


def busy_workers(cluster):
    counts = cluster.client.run(lambda dask_worker: len(dask_worker.state.executing))
    return sum(counts.values())


def test_workers_get_their_data_from_the_client(tmp_path, cluster):
    write_jshd(tmp_path / "rain.jshd", np.arange(18).reshape(3, 2, 3))
    write_geotiff(tmp_path / "soil.tif", np.arange(24.0).reshape(4, 6), 0, 20, 5, "EPSG:32614")
    patch = """export.a.step = debug(external rain * sample uniform from 0 to 1)
        export.b.step = sum(here.Soil)"""
    text = model(patch, rest='start external Soil  source.location = "soil.tif"  end external')
    here, there = Listener(), Listener()
    local = run_fine(tmp_path, text, here, replicates=5, output="local.csv")
    options = {"scheduler": cluster.address, "jobs": None}
    remote = run_fine(tmp_path, text, there, replicates=5, output="remote.csv", **options)
    assert (tmp_path / "remote.csv").read_bytes() == (tmp_path / "local.csv").read_bytes()
    assert (remote.series, remote.maps, there.printed) == (local.series, local.maps, here.printed)
    assert there.steps[-1] == (15, 15)
    assert not any(cluster.client.run(lambda: "rasterio" in __import__("sys").modules).values())


def test_a_fault_on_a_worker_reads_as_it_does_here(tmp_path, cluster):
    write_jshd(tmp_path / "rain.jshd", np.ones((3, 2, 3)))
    text = model("export.a.step = external rain at (meta.stepCount * 2)")
    [message] = errors(run_model(tmp_path, text, scheduler=cluster.address))
    assert [message] == errors(run_model(tmp_path, text))
    assert "no step 4" in message


def test_output_larger_than_one_message_arrives_whole(tmp_path, cluster):
    text = model("export.a.step = sample uniform from 0 to 1", grid=flat_grid(1, 500, 400))
    run_fine(tmp_path, text, output="local.csv")
    run_fine(tmp_path, text, output="remote.csv", scheduler=cluster.address)
    assert (tmp_path / "local.csv").stat().st_size > 2**24
    assert (tmp_path / "remote.csv").read_bytes() == (tmp_path / "local.csv").read_bytes()


def test_a_run_that_is_stopped_frees_the_workers(tmp_path, cluster):
    class Interrupter(Listener):
        def progress(self, done, total):
            if done:
                assert busy_workers(cluster)
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        text = model("a.step = 1", steps=(0, 9_000_000))
        run_model(tmp_path, text, Interrupter(), scheduler=cluster.address, replicates=2, jobs=None)
    wait_until(lambda: not busy_workers(cluster), seconds=30)


def test_a_worker_killed_in_the_middle_changes_nothing(tmp_path, cluster):
    write_jshd(tmp_path / "rain.jshd", np.arange(240).reshape(40, 2, 3))
    text = model("export.a.step = external rain * sample uniform from 0 to 1", steps=(0, 39))
    victim = cluster.workers[0]

    class Killer(Listener):
        def progress(self, done, total):
            # A worker cannot get past its next layer while the client is held up here.
            if done and victim.poll() is None and busy_workers(cluster) == 2:
                victim.kill()
                victim.wait()

    run_fine(tmp_path, text, replicates=6, output="local.csv")
    options = {"scheduler": cluster.address, "jobs": None}
    run_fine(tmp_path, text, Killer(), replicates=6, output="remote.csv", **options)
    assert victim.poll() is not None
    assert (tmp_path / "remote.csv").read_bytes() == (tmp_path / "local.csv").read_bytes()


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("ecorun.josh.replicates.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(UsageError, match=f"no Dask scheduler answers at `{address}`"):
            run_model(tmp_path, model(""), scheduler=address)
