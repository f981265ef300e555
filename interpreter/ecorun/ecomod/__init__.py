"""Runs EcoMod."""
