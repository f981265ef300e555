"""Reads the header of a data file of any format, and says why a variable cannot be had."""

from ecolang.core.data.header import Form, Header, plain_name
from ecolang.core.reader import Reader, ReadError
from ecolang.core.suggest import nearest
from ecolang.josh.data import jshd
from ecolang.josh.locations import scheme_of

TABLE_EXTENSIONS = (".csv", ".tsv", ".tab", ".txt")
_RASTER_EXTENSIONS = (".tif", ".tiff", ".geotiff", ".nc", ".nc4", ".asc", ".bil", ".img", ".grd")
_POLYGON_EXTENSIONS = (".shp", ".gpkg", ".geojson")
DATA_EXTENSIONS = (*jshd.EXTENSIONS, *_RASTER_EXTENSIONS, *TABLE_EXTENSIONS, *_POLYGON_EXTENSIONS)
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")


def form_by_name(path: str, stated: str | None = None) -> Form | None:
    """`stated` is `source.format`. None for the formats that are told by their first bytes."""
    names = (path.lower(), f".{stated}".lower())
    if names[0].endswith(_WORKBOOKS):
        from ecolang.josh.data.tables.table import SAVE_AS_CSV

        raise ReadError(SAVE_AS_CSV)
    if any(name.endswith(jshd.EXTENSIONS) for name in names):
        return Form.CELLS
    return Form.TABLE if any(name.endswith(TABLE_EXTENSIONS) for name in names) else None


def read_header(
    location: str, variable: str | None, stated: str | None, reader: Reader
) -> Header | None:
    """None if it takes a library or a download that the reader lacks. Raises ReadError."""
    form = form_by_name(location, stated) if scheme_of(location) == "file" else None
    if form is Form.CELLS:
        return jshd.read_header(location, reader).described(variable)
    if form is Form.TABLE:
        from ecolang.josh.data.tables.table import SMALL_BYTES, parse_small_table

        content = reader.head(location, SMALL_BYTES + 1)
        if len(content) <= SMALL_BYTES and not is_ascii_grid(content):
            return parse_small_table(content).header(variable)
    return reader.layer(location, variable)


def is_ascii_grid(content: bytes) -> bool:
    """ArcGIS saves these as `.txt` too."""
    return content[:64].lower().split()[:1] in ([b"ncols"], [b"nrows"])


def spelling(name: str) -> str:
    """How a model writes a variable's name: `Frost days` is `frostDays`."""
    name = name.rpartition("/")[2]
    first, *others = "".join(c if c.isalnum() or c == "_" else " " for c in name).split() or [""]
    if not others:
        return first.lower() if first.istitle() else first
    return first.lower() + "".join(word[0].upper() + word[1:] for word in others)


def no_such_variable(header: Header, name: str | None) -> str:
    """Why `header` has no selected variable, as a clause about the file."""
    word = header.form.value
    names = [each.name for each in header.variables if name or not each.is_coordinate]
    listed = ", ".join(f"`{each}`" for each in names[:20]) + (", …" if len(names) > 20 else "")
    if name is None and not names:
        return f"it has no {word} of data"
    if name is None:
        return (
            f"it has several {word}s ({listed}); choose one with `source.variable`, or after a dot"
        )
    if not names:
        return f"it has no named {word}s, so `{name}` cannot be picked"
    if sum(plain_name(each) == plain_name(name) for each in names) > 1:
        return f"it has more than one {word} named `{name}`"
    near = nearest(name, list(map(spelling, names)))
    return f"it has no {word} `{name}`; " + (
        f"did you mean `{near}`?" if near else f"it has {listed}"
    )
