"""Data out: where exports go, and in what form."""
