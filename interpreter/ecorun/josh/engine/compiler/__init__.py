"""Turns each checked handler into closures, once. They hold nothing that a run changes."""
