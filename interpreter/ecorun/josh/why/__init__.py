"""Explains one value of a run as a tree of the values that it came from."""
