"""The connection to an S3 or MinIO store, for reading and for writing."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ecolang.josh import locations

SCHEMES = ("s3", "minio")
_CONFIG = {"connect_timeout": 10, "retries": {"max_attempts": 2}}


class StoreError(Exception):
    """The message gives the cause in plain words, without the address."""


def object_of(address: str) -> str:
    """`bucket/key`."""
    return address.partition("://")[2]


@contextmanager
def connected(address: str, absent: str, *, anonymous: bool = False) -> Iterator[Any]:
    """The fsspec file system of a store. `absent` is the cause to give if it finds nothing."""
    import fsspec
    from botocore.exceptions import BotoCoreError, ClientError  # type: ignore[import-untyped]

    options: dict[str, Any] = {"anon": True} if anonymous else {}
    options |= _minio_options() if locations.scheme_of(address) == "minio" else {}
    try:
        yield fsspec.filesystem("s3", config_kwargs=_CONFIG, skip_instance_cache=True, **options)
    except FileNotFoundError as error:
        raise StoreError(absent) from error
    except (OSError, ValueError, BotoCoreError, ClientError) as error:
        raise StoreError(f"the store cannot be used ({error})") from error


def _minio_options() -> dict[str, str]:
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
        raise StoreError("set MINIO_ENDPOINT to the address of the store")
    return {option: os.environ[name] for option, name in names.items() if os.environ.get(name)}
