"""Reading GeoTIFF and NetCDF files, from disk or from the web. Nothing here knows of a model."""
