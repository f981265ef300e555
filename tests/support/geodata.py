"""Writes small data files."""

import lzma
import struct

import netCDF4
import numpy as np
import rasterio


def write_geotiff(path, values, left, top, pixel, crs="EPSG:4326", **options):
    bands = np.array(values, ndmin=3)
    count, height, width = bands.shape
    transform = rasterio.Affine(pixel, 0, left, 0, -pixel, top)
    shape = {"count": count, "height": height, "width": width, "dtype": bands.dtype}
    with rasterio.open(
        path, "w", "GTiff", crs=crs, transform=transform, **shape, **options
    ) as file:
        file.write(bands)
    return path


def write_netcdf(path, axes, variables, attributes=None, format="NETCDF4"):
    """Every variable lies along all `axes`, in their order, and is stored just as it is given."""
    attributes = attributes or {}
    with netCDF4.Dataset(path, "w", format=format) as file:
        for name, values in axes.items():
            file.createDimension(name, len(values))
        for name, given in {**axes, **variables}.items():
            values, own = np.asarray(given), dict(attributes.get(name, {}))
            over = (name,) if name in axes else tuple(axes) if values.ndim else ()
            fill = own.pop("_FillValue", None)
            variable = file.createVariable(name, values.dtype, over, fill_value=fill)
            variable[...] = values
            variable.setncatts(own)
    return path


def write_jshd(path, values, first_step=0, unit="m", corner=(0, 0), version=1):
    steps, rows, columns = np.shape(values)
    x, y = corner
    bounds = (x, x + columns - 1, y, y + rows - 1, first_step, first_step + steps - 1)
    data = struct.pack(">i6qi", version, *bounds, len(unit)) + unit.encode()
    data += np.asarray(values, ">f8").tobytes()
    path.write_bytes(lzma.compress(data) if path.suffix == ".jshdz" else data)
    return path
