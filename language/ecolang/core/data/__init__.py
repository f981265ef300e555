"""What a reader can tell of a data file without reading its values."""
