"""S3 and MinIO stores. An object appears whole or not at all, so it needs no temporary name."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ecorun.extras import require
from ecorun.s3 import StoreError, connected, object_of
from ecorun.staging import OutputError


def check(address: str) -> None:
    """Raises OutputError unless the bucket answers, and MissingExtraError."""
    require("writing to S3", "fsspec", "s3fs")
    bucket, _, key = object_of(address).partition("/")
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
        store.put_file(path, object_of(address))


def _code(error: BaseException) -> str:
    code: str = getattr(error.__cause__, "response", {}).get("Error", {}).get("Code", "")
    return code


@contextmanager
def _store(address: str) -> Iterator[Any]:
    try:
        with connected(address, "there is no such bucket") as store:
            yield store
    except StoreError as error:
        raise OutputError(address, str(error)) from error
