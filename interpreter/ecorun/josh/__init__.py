"""Runs Josh models by columns."""
