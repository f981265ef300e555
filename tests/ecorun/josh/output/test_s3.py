"""Against a local stand-in for S3, with made-up keys."""

import os

import boto3
import pytest
from moto.server import ThreadedMotoServer

from ecorun.job import UsageError
from tests.support.running import Listener, errors, model, run_fine, run_model

PATCH = "export.a.step = meta.stepCount"


@pytest.fixture(scope="module")
def endpoint():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture
def store(endpoint, monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith(("AWS_", "MINIO_", "FSSPEC_"))]:
        monkeypatch.delenv(name)
    for name, value in {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ACCESS_KEY_ID": "made-up",
        "AWS_SECRET_ACCESS_KEY": "made-up",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": str(tmp_path / "absent"),
        "AWS_SHARED_CREDENTIALS_FILE": str(tmp_path / "absent"),
        "no_proxy": "127.0.0.1",
    }.items():
        monkeypatch.setenv(name, value)
    client = boto3.client("s3", endpoint_url=endpoint)
    client.create_bucket(Bucket="results")
    return client


def content(store, key):
    return store.get_object(Bucket="results", Key=key)["Body"].read()


def test_an_object_equals_the_local_file_and_outlives_a_failed_run(tmp_path, store):
    run_fine(tmp_path, model(PATCH), output="local.csv")
    result = run_fine(tmp_path, model(PATCH), output="s3://results/run/{replicate}.csv")
    assert result.files == ["s3://results/run/0.csv"]
    failing = model("export.b.step = 1 / (2 - meta.stepCount)")
    assert not run_model(tmp_path, failing, output="s3://results/run/0.csv").ok
    assert content(store, "run/0.csv") == (tmp_path / "local.csv").read_bytes()


def test_minio_has_an_endpoint_of_its_own(tmp_path, store, endpoint, monkeypatch):
    monkeypatch.setenv("MINIO_ENDPOINT", endpoint)
    run_fine(tmp_path, model(PATCH, 'exportFiles.patch = "minio://results/out.parquet"'))
    assert content(store, "out.parquet").startswith(b"PAR1")


def test_minio_with_no_endpoint_asks_for_one(tmp_path, store, monkeypatch):
    monkeypatch.delenv("AWS_ENDPOINT_URL")
    monkeypatch.setattr("fsspec.filesystem", lambda *_, **__: pytest.fail("it tried to connect"))
    [message] = errors(
        run_model(tmp_path, model(PATCH, 'exportFiles.patch = "minio://results/a.csv"'))
    )
    assert "MINIO_ENDPOINT" in message


def test_a_missing_bucket_is_found_before_the_first_step(tmp_path, store):
    listener = Listener()
    with pytest.raises(UsageError, match=r"s3://absent/out\.csv`: there is no such bucket"):
        run_model(tmp_path, model(PATCH), listener, output="s3://absent/out.csv")
    assert listener.steps == []


def test_a_result_that_cannot_be_uploaded_is_kept(tmp_path, store, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    store.create_bucket(Bucket="fleeting")

    class Remover(Listener):
        def seeded(self, seed):
            store.delete_bucket(Bucket="fleeting")

    [message] = errors(run_model(tmp_path, model(PATCH), Remover(), output="s3://fleeting/out.csv"))
    [kept] = tmp_path.glob("ecolsp-*/*.csv")
    assert str(kept) in message and len(kept.read_text().splitlines()) == 19


def test_an_input_is_fetched_only_with_leave(tmp_path, store, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    store.put_object(Bucket="results", Key="rain.csv", Body=b"rain\n4\n")
    stanza = 'start external Rain source.location = "s3://results/rain.csv" end external'
    text = model("export.a.step = external Rain") + stanza
    refused = run_model(tmp_path, text)
    assert "--allow-network" in " ".join(f"{d.message} {d.help}" for d in refused.diagnostics)
    assert set(run_fine(tmp_path, text, allow_network=True).series[0].mean) == {4}
