"""Files from the web. Each is fetched once, and then read from the user's cache."""

import hashlib
import os
import posixpath
import re
from urllib.parse import quote, urlsplit

from ecolang.core import limits
from ecolang.core.reader import ReadError
from ecorun.staging import OutputError, Staging

_PATIENCE = 60.0
_CHUNK = 2**20


def is_url(location: str) -> bool:
    return location.lower().startswith(("https://", "http://"))


def is_cached(url: str) -> bool:
    return os.path.isfile(_cache_path(url))


def fetch(url: str, allow_network: bool) -> str:
    """The path of the local copy. Raises ReadError."""
    path = _cache_path(url)
    if os.path.isfile(path):
        return path
    if not allow_network:
        raise ReadError("it is on the web; run with `--allow-network` to download it")
    try:
        with Staging() as staging:
            _download(url, staging.reserve(path, make_folders=True))
            staging.publish()
    except OutputError as error:
        raise ReadError(str(error)) from error
    return path


def _cache_path(url: str) -> str:
    from platformdirs import user_cache_dir

    extension = posixpath.splitext(re.split("[?#]", url)[0])[1]
    name = hashlib.sha256(url.encode(errors="replace")).hexdigest()[:32]
    name += extension if re.fullmatch(r"\.[A-Za-z0-9]{1,10}", extension) else ""
    return os.path.join(user_cache_dir("ecolsp", appauthor=False), "downloads", name)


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
                raise ReadError(f"it is larger than the limit of {limits.LAYER_BYTES:,} bytes")
            if file.tell() < promised:
                raise ReadError(f"the download broke off at {file.tell():,} of {promised:,} bytes")
    except HTTPError as error:
        raise ReadError(f"the server answered {error.code} {error.reason}") from error
    except URLError as error:
        raise ReadError(f"the server cannot be reached ({error.reason})") from error
    except (OSError, HTTPException, ValueError) as error:
        raise ReadError(f"the download failed ({error})") from error
