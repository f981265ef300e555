"""Runs one event: which handler is called for which rows, in what order, and with what effect."""
