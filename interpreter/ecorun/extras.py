"""Optional dependencies, and what to say when one is absent."""

from importlib.util import find_spec

_EXTRA_OF = {
    "netCDF4": "geo",
    "pyproj": "geo",
    "rasterio": "geo",
    "pyogrio": "geo",
    "shapely": "geo",
    "matplotlib": "plot",
    "SALib": "study",
    "scipy": "study",
    "distributed": "cluster",
    "fsspec": "cluster",
    "s3fs": "cluster",
}


class MissingExtraError(Exception):
    """The message gives the command that installs what is missing."""


def require(purpose: str, *modules: str) -> None:
    """Makes sure that the modules are installed, without paying to import them."""
    for module in modules:
        if find_spec(module) is None:
            raise MissingExtraError(
                f"{purpose} needs {module}, which is not installed; in your clone of ecolsp, "
                f'run `pip install ".[{_EXTRA_OF[module]}]"`'
            )
