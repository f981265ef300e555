"""The reader for checks, runs and editors, which can also look into rasters and polygons."""

from collections.abc import Mapping

from ecolang.core.data.header import Header
from ecolang.core.disk import DiskReader
from ecolang.core.reader import ReadError
from ecorun.extras import MissingExtraError


class DataReader(DiskReader):
    def __init__(
        self,
        unsaved: Mapping[str, str] | None = None,
        working_folder: str | None = None,
        *,
        allow_network: bool = False,
    ) -> None:
        super().__init__(unsaved, working_folder)
        self.allow_network = allow_network

    def kept_copy(self, url: str) -> str | None:
        from ecorun.geodata import download

        if not (self.allow_network or download.is_cached(url)):
            return None
        with download.opening(url, self.allow_network) as path:
            if self.head(path, 256).lstrip()[:1] in (b"", b"<"):
                raise ReadError("it is empty, or a web page; link to the raw file")
        return path

    def layer(self, path: str, variable: str | None) -> Header | None:
        """`path` may be a URL. Raises ReadError for a file that is damaged."""
        from ecorun.geodata.formats import describe  # Most models never pay for NumPy here.

        try:
            return describe(path, variable, self.allow_network)
        except MissingExtraError:
            return None
