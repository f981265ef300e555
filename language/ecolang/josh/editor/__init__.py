"""Fills the record that editor features read."""
