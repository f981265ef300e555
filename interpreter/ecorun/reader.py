"""The reader for runs and editors, which can also look into GeoTIFF and NetCDF files."""

from collections.abc import Mapping

from ecolang.core.disk import DiskReader
from ecolang.core.reader import LayerInfo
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

    def layer(self, path: str, variable: str | None) -> LayerInfo | None:
        """`path` may be a URL. Raises ReadError for a file that is damaged."""
        from ecorun.geodata.formats import describe  # Most models never pay for NumPy here.

        try:
            return describe(path, variable, self.allow_network)
        except MissingExtraError:
            return None
