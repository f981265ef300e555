"""S3 and MinIO stores. An object appears whole or not at all, so it needs no temporary name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ecolang.josh import locations
from ecorun.extras import require
from ecorun.staging import OutputError

_CONFIG = {"connect_timeout": 10, "retries": {"max_attempts": 2}}


def check(address: str) -> None:
    """Raises OutputError unless the bucket answers, and MissingExtraError."""
    require("writing to S3", "fsspec", "s3fs")
    bucket, _, key = _object(address).partition("/")
    if not (bucket and key):
        raise OutputError(address, "it should name a bucket and a key, as in `s3://bucket/out.csv`")
    with _store(address) as store:
        try:
            store.call_s3("list_objects_v2", Bucket=bucket, Prefix=key, MaxKeys=1)
        except PermissionError as error:
            # Keys that may write need not be allowed to list.
            if _code(error) != "AccessDenied":
                raise


def upload(path: str, address: str) -> None:
    with _store(address) as store:
        store.put_file(path, _object(address))


def _object(address: str) -> str:
    return address.partition("://")[2]


def _code(error: BaseException) -> str:
    code: str = getattr(error.__cause__, "response", {}).get("Error", {}).get("Code", "")
    return code


@contextmanager
def _store(address: str) -> Iterator[Any]:
    import fsspec
    from botocore.exceptions import BotoCoreError, ClientError  # type: ignore[import-untyped]

    options = _minio_options(address) if locations.scheme_of(address) == "minio" else {}
    try:
        yield fsspec.filesystem("s3", config_kwargs=_CONFIG, skip_instance_cache=True, **options)
    except FileNotFoundError as error:
        raise OutputError(address, "there is no such bucket") from error
    except (OSError, ValueError, BotoCoreError, ClientError) as error:
        raise OutputError(address, f"the store cannot be used ({error})") from error


def _minio_options(address: str) -> dict[str, str]:
    """The variables that the Java engine reads, over those of AWS."""
    names = {
        "endpoint_url": "MINIO_ENDPOINT",
        "key": "MINIO_ACCESS_KEY",
        "secret": "MINIO_SECRET_KEY",
    }
    endpoints = (
        "MINIO_ENDPOINT",
        "AWS_ENDPOINT_URL",
        "AWS_ENDPOINT_URL_S3",
        "FSSPEC_S3_ENDPOINT_URL",
    )
    if not any(map(os.environ.get, endpoints)):
        raise OutputError(address, "set MINIO_ENDPOINT to the address of the store")
    return {option: os.environ[name] for option, name in names.items() if os.environ.get(name)}
