"""Files from the web. Each is fetched once, and then read from the user's cache."""

import hashlib
import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.parse import quote, urlsplit

from ecolang.core import limits
from ecolang.core.reader import ReadError
from ecolang.josh import locations
from ecorun import s3
from ecorun.extras import require
from ecorun.staging import OutputError, Staging

_PATIENCE = 60.0
_CHUNK = 2**20
_TOO_LARGE = f"it is larger than the limit of {limits.LAYER_BYTES:,} bytes"


def is_url(location: str) -> bool:
    return locations.scheme_of(location) in ("https", "http", *s3.SCHEMES)


def is_cached(url: str) -> bool:
    return os.path.isfile(_cache_path(url))


def fetch(url: str, allow_network: bool) -> str:
    """The path of the local copy. Raises ReadError and MissingExtraError."""
    path = _cache_path(url)
    if os.path.isfile(path):
        return path
    if not allow_network:
        raise ReadError("it is on the web; run with `--allow-network` to download it")
    copy = _copy_object if locations.scheme_of(url) in s3.SCHEMES else _download
    try:
        with Staging() as staging:
            copy(url, staging.reserve(path, make_folders=True))
            staging.publish()
    except (OutputError, s3.StoreError) as error:
        raise ReadError(str(error)) from error
    return path


@contextmanager
def opening(url: str, allow_network: bool) -> Iterator[str]:
    """Gives the path of the local copy, which is kept only if the block manages to open it."""
    path = fetch(url, allow_network)
    try:
        yield path
    except ReadError as error:
        with suppress(OSError):
            os.remove(path)
        folder = os.path.dirname(path)
        raise ReadError(f"{error}; the download was not kept in `{folder}`") from error


def _cache_path(url: str) -> str:
    from platformdirs import user_cache_dir

    extension = posixpath.splitext(re.split("[?#]", url)[0])[1]
    name = hashlib.sha256(url.encode(errors="replace")).hexdigest()[:32]
    name += extension if re.fullmatch(r"\.[A-Za-z0-9]{1,10}", extension) else ""
    return os.path.join(user_cache_dir("ecolsp", appauthor=False), "downloads", name)


def _copy_object(address: str, path: str, *, anonymous: bool = False) -> None:
    require("reading from S3", "fsspec", "s3fs")
    from botocore.exceptions import NoCredentialsError  # type: ignore[import-untyped]

    with s3.connected(address, "there is no such object", anonymous=anonymous) as store:
        try:
            found = store.info(s3.object_of(address))
        except NoCredentialsError:
            if anonymous:
                raise
            _copy_object(address, path, anonymous=True)  # Public data needs no keys.
            return
        if found["type"] != "file":
            raise ReadError("it is a folder")
        if found["size"] > limits.LAYER_BYTES:
            raise ReadError(_TOO_LARGE)
        store.get_file(s3.object_of(address), path)


def _download(url: str, path: str) -> None:
    from http.client import HTTPException
    from urllib.error import HTTPError, URLError
    from urllib.request import Request, urlopen

    try:
        parts = urlsplit(url)
        address = parts._replace(path=quote(parts.path, safe="/%:@+,;=")).geturl()
        request = Request(address, headers={"User-Agent": "ecolsp"})
        with urlopen(request, timeout=_PATIENCE) as response, open(path, "wb") as file:
            promised = int(response.headers.get("Content-Length", 0))
            while max(promised, file.tell()) <= limits.LAYER_BYTES:
                if not file.write(response.read(_CHUNK)):
                    break
            else:
                raise ReadError(_TOO_LARGE)
            if file.tell() < promised:
                raise ReadError(f"the download broke off at {file.tell():,} of {promised:,} bytes")
    except HTTPError as error:
        raise ReadError(f"the server answered {error.code} {error.reason}") from error
    except URLError as error:
        raise ReadError(f"the server cannot be reached ({error.reason})") from error
    except (OSError, HTTPException, ValueError) as error:
        raise ReadError(f"the download failed ({error})") from error
