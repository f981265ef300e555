"""Runs a model for an editor. The server never simulates: a child process does."""
