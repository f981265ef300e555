"""Runs TBSL."""
